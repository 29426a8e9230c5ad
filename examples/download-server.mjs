// Serves a folder as a compressed ZIP archive, made as fast as each client reads it, with node:http alone.
// Its length is not known beforehand; routes.mjs has a download whose length is.
// Usage: node examples/download-server.mjs FOLDER [PORT]

import { once } from 'node:events';
import { createServer } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { ZipwrightError, zipStream } from 'zipwright';
import { announce } from './routes.mjs';

const [folder = '.', port = '8080'] = process.argv.slice(2);

const server = createServer(async (_request, response) => {
  try {
    const archive = zipStream(folder);
    // Until the first bytes are ready, a failure can still be answered.
    await once(archive, 'readable');
    response.writeHead(200, {
      'Content-Type': 'application/zip',
      'Content-Disposition': 'attachment; filename="folder.zip"',
    });
    // If the client goes away, pipeline destroys the archive, which stops the work and closes its files.
    await pipeline(archive, response);
  } catch (error) {
    console.error(`Download failed: ${error}`);
    if (!response.headersSent)
      response.writeHead(error instanceof ZipwrightError && error.code === 'ENOENT' ? 404 : 500).end();
  }
});

server.listen(Number(port), '127.0.0.1', () => announce(server));
