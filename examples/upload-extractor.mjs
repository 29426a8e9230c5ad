// Extracts each ZIP archive that is posted to it into a new folder, within limits, with node:http alone.
// Usage: node examples/upload-extractor.mjs FOLDER [PORT]

import { createServer } from 'node:http';
import { announce, receiveUpload } from './routes.mjs';

const [uploads = '.', port = '8080'] = process.argv.slice(2);

const server = createServer(async (request, response) => {
  const { status, json } = await receiveUpload(request, uploads);
  response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(json));
});

server.listen(Number(port), '127.0.0.1', () => announce(server));
