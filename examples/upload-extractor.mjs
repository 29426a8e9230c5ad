// Extracts each ZIP archive that is posted to it into a new folder, within limits.
// Usage: node examples/upload-extractor.mjs FOLDER [PORT]

import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { unzip, ZipwrightError } from 'zipwright';

const [uploads = '.', port = '8080'] = process.argv.slice(2);

const LARGEST_UPLOAD = 20e6;
const limits = { maxEntries: 1000, maxEntrySize: 10e6, maxTotalSize: 100e6 };

/** @param {unknown} error */
function statusOf(error) {
  // The system's codes begin with E, and are the server's own trouble.
  if (!(error instanceof ZipwrightError) || error.code.startsWith('E')) return 500;
  return error.code === 'LIMIT_EXCEEDED' ? 413 : 400;
}

const server = createServer(async (request, response) => {
  if (!(Number(request.headers['content-length']) <= LARGEST_UPLOAD)) {
    response.writeHead(413, { Connection: 'close' }).end();
    return;
  }
  const folder = await mkdtemp(join(uploads, 'upload-'));
  try {
    const options = { limits, signal: AbortSignal.timeout(30_000) };
    const { entries, skipped } = await unzip(await buffer(request), folder, options);
    response.writeHead(201).end(JSON.stringify({ folder: basename(folder), entries, skipped }));
  } catch (error) {
    await rm(folder, { recursive: true, force: true });
    const { code, entry } = /** @type {ZipwrightError} */ (error);
    response.writeHead(statusOf(error)).end(JSON.stringify({ code, entry }));
  }
});

server.listen(Number(port), '127.0.0.1', () => {
  const address = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`http://127.0.0.1:${address.port}/`);
});
