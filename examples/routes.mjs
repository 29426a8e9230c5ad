// An upload and a download, apart from any framework. The servers beside this file mount them.

import { mkdtemp, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { unzip, ZipwrightError } from 'zipwright';
import { resumableDownload } from './resumable-download.mjs';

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
 * The folder `name` in `root` as an archive of known length, so that the browser can show its progress and resume.
 * @param {string} root
 * @param {string} name
 * @param {import('./resumable-download.mjs').RequestHeaders} [headers]
 * @returns {Promise<import('./resumable-download.mjs').Answer>}
 */
export async function prepareDownload(root, name, headers = {}) {
  if (!/^\w[\w.-]*$/.test(name)) return { status: 404, headers: {} };
  return resumableDownload(join(root, name), `${name}.zip`, headers);
}

/**
 * Prints where a server is listening.
 * @param {import('node:net').Server} server
 */
export function announce(server) {
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`http://127.0.0.1:${port}/`);
}
