// A folder as a ZIP download that can resume, with Range, If-Range and ETag (RFC 9110, sections 13 and 14).
// Nothing is kept between requests: the same files give the same bytes, so any part can be made again.

import { createHash } from 'node:crypto';
import { ZipwrightError, zipSize, zipStream } from 'zipwright';

/**
 * @typedef {{ range?: string | undefined, 'if-range'?: string | string[] | undefined }} RequestHeaders
 * @typedef {{ status: 200 | 206 | 404 | 416 | 500, headers: Record<string, string>, body?: import('node:stream').Readable }} Answer
 */

/** @param {import('zipwright').EntryInfo} entry */
const stampOf = ({ name, type, size, mtime, mode }) => JSON.stringify([name, type, size, mtime, mode]);

/**
 * The one range that the header asks for. A server may ignore anything else, and send the whole.
 * @param {string} header
 * @param {number} size
 */
function rangeOf(header, size) {
  const [, first, last] = /^bytes=(\d{0,15})-(\d{0,15})$/.exec(header) ?? [];
  if (!first) return last ? { start: Math.max(size - Number(last), 0), end: size - 1 } : undefined;
  if (last && Number(last) < Number(first)) return undefined;
  return { start: Number(first), end: Math.min(last ? Number(last) : size, size - 1) };
}

/**
 * @param {string} folder
 * @param {string} filename
 * @param {RequestHeaders} request
 * @returns {Promise<Answer>}
 */
async function answer(folder, filename, request) {
  /** @type {string[]} */
  const stamps = [];
  // With no name, the entry stands for what the folder holds, and a file in its place is ENOTDIR.
  const source = [{ name: '', path: folder }];
  const size = await zipSize(source, { method: 'store', filter: (entry) => stamps.push(stampOf(entry)) });
  // A ZIP holds local times, so servers in different time zones make different bytes.
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  const etag = `"${createHash('sha256')
    .update([size, timeZone, ...stamps].join())
    .digest('base64url')}"`;

  const isSameVersion = (request['if-range'] ?? etag) === etag;
  const range = isSameVersion ? rangeOf(request.range ?? '', size) : undefined;
  if (range && range.start >= size) return { status: 416, headers: { 'Content-Range': `bytes */${size}` } };
  const length = range ? range.end - range.start + 1 : size;

  // A folder that changes after it was measured must break the download, not spoil it in silence.
  const changed = () => new Error(`${filename} changed while it was being sent`);
  let seen = 0;
  const body = zipStream(source, {
    method: 'store',
    ...range,
    filter(entry) {
      if (stampOf(entry) !== stamps[seen++]) throw changed();
      return true;
    },
  });
  body.on('summary', ({ bytesOut }) => bytesOut === length || body.destroy(changed()));

  const headers = {
    'Content-Type': 'application/zip',
    'Content-Disposition': `attachment; filename="${filename}"`,
    'Content-Length': String(length),
    'Accept-Ranges': 'bytes',
    ETag: etag,
    ...(range && { 'Content-Range': `bytes ${range.start}-${range.end}/${size}` }),
  };
  return { status: range ? 206 : 200, headers, body };
}

/**
 * Measuring the folder first also finds a missing source while there is still time to answer with an error.
 * @param {string} folder
 * @param {string} filename What the browser saves it as.
 * @param {RequestHeaders} request
 * @returns {Promise<Answer>}
 */
export async function resumableDownload(folder, filename, request) {
  try {
    return await answer(folder, filename, request);
  } catch (error) {
    const isMissing = error instanceof ZipwrightError && ['ENOENT', 'ENOTDIR'].includes(error.code);
    return { status: isMissing ? 404 : 500, headers: {} };
  }
}
