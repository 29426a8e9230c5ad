// POST /uploads extracts a ZIP archive into a new folder, and GET /downloads/NAME sends a folder as one.
// Usage: node examples/express-server.mjs FOLDER [PORT]

import { pipeline } from 'node:stream/promises';
import express from 'express';
import { announce, prepareDownload, receiveUpload } from './routes.mjs';

const [folder = '.', port = '8080'] = process.argv.slice(2);
const app = express();

app.post('/uploads', async (request, response) => {
  const { status, json } = await receiveUpload(request, folder);
  response.status(status).json(json);
});

app.get('/downloads/:name', async (request, response) => {
  const { status, headers, body } = await prepareDownload(folder, request.params.name, request.headers);
  // Node then refuses to send more or fewer bytes than Content-Length says.
  response.strictContentLength = true;
  response.status(status).set(headers);
  if (!body) response.end();
  else await pipeline(body, response).catch((error) => console.error(`Download ended early: ${error}`));
});

const server = app.listen(Number(port), '127.0.0.1', () => announce(server));
