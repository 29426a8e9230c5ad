// An upload and a download, apart from any framework. The servers beside this file mount them.

import { mkdtemp, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { unzip, ZipwrightError, zipSize, zipStream } from 'zipwright';

// They also bound how much of the upload itself is taken in.
const limits = { maxEntries: 1000, maxEntrySize: 10e6, maxTotalSize: 100e6 };

/** @param {unknown} error */
function statusOfUpload(error) {
  // The system's codes begin with E, and are the server's own trouble.
  if (!(error instanceof ZipwrightError) || error.code.startsWith('E')) return 500;
  return error.code === 'LIMIT_EXCEEDED' ? 413 : 400;
}

/**
 * Extracts a ZIP archive into a new folder below `uploads`, or leaves nothing.
 * @param {Parameters<typeof unzip>[0]} upload The request, its body, or a file of a form.
 * @param {string} uploads
 * @returns {Promise<{ status: 201 | 400 | 413 | 500, json: object }>}
 */
export async function receiveUpload(upload, uploads) {
  const folder = await mkdtemp(join(uploads, 'upload-'));
  try {
    const { entries, skipped, warnings } = await unzip(upload, folder, {
      limits,
      signal: AbortSignal.timeout(30_000),
    });
    return { status: 201, json: { folder: basename(folder), entries, skipped, warnings } };
  } catch (error) {
    await rm(folder, { recursive: true, force: true });
    // The message is left out, since it may name the server's own paths.
    const { code, entry } = /** @type {ZipwrightError} */ (error);
    return { status: statusOfUpload(error), json: { code, entry } };
  }
}

/**
 * The folder `name` in `root` as an archive of known length, so that the browser can show its progress.
 * Measuring it also finds a missing source while there is still time to answer with an error.
 * @param {string} root
 * @param {string} name
 * @returns {Promise<{ status: 200 | 404 | 500, headers: Record<string, string>, body?: import('node:stream').Readable }>}
 */
export async function prepareDownload(root, name) {
  if (!/^\w[\w.-]*$/.test(name)) return { status: 404, headers: {} };
  const folder = join(root, name);
  const options = /** @type {const} */ ({ method: 'store' });
  try {
    const size = await zipSize(folder, options);
    const body = zipStream(folder, options);
    // A folder that changes after it was measured must break the download, not cut it in silence.
    body.on('summary', ({ bytesOut }) => {
      if (bytesOut !== size) body.destroy(new Error(`${name} changed while it was being sent`));
    });
    const headers = {
      'Content-Type': 'application/zip',
      'Content-Length': String(size),
      'Content-Disposition': `attachment; filename="${name}.zip"`,
    };
    return { status: 200, headers, body };
  } catch (error) {
    const isMissing = error instanceof ZipwrightError && ['ENOENT', 'ENOTDIR'].includes(error.code);
    return { status: isMissing ? 404 : 500, headers: {} };
  }
}

/**
 * Prints where a server is listening.
 * @param {import('node:net').Server} server
 */
export function announce(server) {
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`http://127.0.0.1:${port}/`);
}
