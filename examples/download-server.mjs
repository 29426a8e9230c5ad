// Serves a folder as a ZIP archive, made as fast as each client reads it, with node:http alone.
// A download that breaks off can resume: try curl -C - -o folder.zip http://127.0.0.1:8080/
// Usage: node examples/download-server.mjs FOLDER [PORT]

import { createServer } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { resumableDownload } from './resumable-download.mjs';
import { announce } from './routes.mjs';

const [folder = '.', port = '8080'] = process.argv.slice(2);

const server = createServer(async (request, response) => {
  const { status, headers, body } = await resumableDownload(folder, 'folder.zip', request.headers);
  response.writeHead(status, headers);
  if (!body || request.method === 'HEAD') {
    body?.destroy();
    response.end();
    return;
  }
  // If the client goes away, pipeline destroys the archive, which stops the work and closes its files.
  await pipeline(body, response).catch((error) => console.error(`Download ended early: ${error}`));
});

server.listen(Number(port), '127.0.0.1', () => announce(server));
