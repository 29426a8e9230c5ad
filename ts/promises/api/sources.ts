import { functions } from './load';
import type { HttpSourceOptions, RangeSource } from './source-types';

/**
 * Opens an object on a server, to be read by range. It uses only GET, so the URL may be presigned.
 * Errors name the URL without its query or user, and carry no header, body or cause.
 * @remarks
 * - It pins one version of the object by its `ETag`, or else by `Last-Modified`, and checks every reply against that
 *   and the size.
 * - A failed connection, a short body, a timeout and the statuses 408, 425, 429, 500, 502, 503 and 504 are tried
 *   four times in all. `Retry-After` is obeyed up to two minutes; a longer one fails the call at once.
 * - After a 429 or a 503, fewer requests run at once, down to one.
 * @param url An `http:` or `https:` URL. A redirect is followed once, and again when its target expires.
 * @param options Headers, a timeout, or a `fetch` of your own.
 * @returns A source for any function that reads an archive.
 * @throws ENOENT when the server answers 404 or 410.
 * @throws EACCES when it answers 401 or 403.
 * @throws ESTALE when the object changes after it was opened.
 * @throws UNSUPPORTED when the server ignores `Range`, or compresses the reply.
 * @throws ETIMEDOUT when it stalls on every attempt. A failed connection keeps its own code, such as `ECONNREFUSED`.
 * @throws EIO when a reply is short, long or of another range, or has any other status.
 * @example
 * ```js
 * import { httpSource, unzip } from 'zipwright';
 *
 * export async function fetchNotes(url, token) {
 *   const source = await httpSource(url, { headers: { authorization: `Bearer ${token}` } });
 *   await unzip(source, 'notes', { include: '*.txt' });
 * }
 * ```
 */
export function httpSource(url: string | URL, options?: HttpSourceOptions): Promise<RangeSource> {
  return functions().httpSource(url, options);
}
