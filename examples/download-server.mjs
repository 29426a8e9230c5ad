// Serves a folder as a ZIP archive, made as fast as each client reads it.
// Usage: node examples/download-server.mjs FOLDER [PORT]

import { createServer } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { zipStream } from 'zipwright';

const [folder = '.', port = '8080'] = process.argv.slice(2);

const server = createServer(async (_request, response) => {
  response.setHeader('Content-Type', 'application/zip');
  response.setHeader('Content-Disposition', 'attachment; filename="folder.zip"');
  try {
    // If the client goes away, pipeline destroys the archive, which stops the work and closes its files.
    await pipeline(zipStream(folder), response);
  } catch (error) {
    console.error(`Download ended early: ${error}`);
  }
});

server.listen(Number(port), '127.0.0.1', () => {
  const address = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`http://127.0.0.1:${address.port}/`);
});
