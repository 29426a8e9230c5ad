// Checks that a reply holds the range that was asked for, of the version that was opened (RFC 9110, 13 and 14).

import { HttpFailure, networkFailure, statusFailure } from './http-failures';
import { collect } from './range-sources';
import { asChunks } from './web-streams';

// Object stores repeat whatever an uploader gave, such as `aws-chunked` or `utf-8`, which changes no byte.
const COMPRESSED = /(^|,)\s*((x-)?(gzip|compress)|deflate|br|zstd|dc[bz])\s*(,|$)/i;

/** What tells one version of an object from another. */
export interface Version {
  size: number;
  etag: string | null;
  modified: string | null;
}

export interface Reply {
  version: Version;
  offset: number;
  bytes: Buffer;
}

/** `offset` is undefined for the object's last bytes. */
export interface WantedRange {
  offset: number | undefined;
  length: number;
}

const changed = (): HttpFailure => new HttpFailure('ESTALE', 'the object changed after it was opened');

/** The headers that make a server refuse a request for any other version. */
export function conditionsFor({ etag, modified }: Version): Record<string, string> {
  // If-Match never holds for a weak tag.
  if (etag && !etag.startsWith('W/')) return { 'if-match': etag };
  return modified ? { 'if-unmodified-since': modified } : {};
}

// Some servers ignore conditional headers. Copies of one object may differ in their time, so the ETag decides if there is one.
function checkSameVersion(pinned: Version, found: Version): void {
  const key = pinned.etag && found.etag ? 'etag' : 'modified';
  const differs = pinned[key] && found[key] && pinned[key] !== found[key];
  if (differs || found.size !== pinned.size) throw changed();
}

export function isEmptyObject({ status, headers }: Response): boolean {
  if (status === 416) return headers.get('content-range') === 'bytes */0';
  return status === 200 && headers.get('content-length') === '0';
}

/** Checks all that the headers can tell, and gives the range that the body must hold. */
export function checkHeaders(
  response: Response,
  wanted: WantedRange,
  pinned: Version | undefined,
): Omit<Reply, 'bytes'> & WantedRange {
  const { status, headers } = response;
  const validators = { etag: headers.get('etag'), modified: headers.get('last-modified') };
  if (pinned && (status === 412 || status === 416)) throw changed();
  if (status === 200) {
    if (pinned) checkSameVersion(pinned, { ...validators, size: pinned.size });
    throw new HttpFailure(
      'UNSUPPORTED',
      'the server ignores Range: give the whole response to unzip or readArchive',
    );
  }
  if (status !== 206) throw statusFailure(response);
  if (COMPRESSED.test(headers.get('content-encoding') ?? ''))
    throw new HttpFailure(
      'UNSUPPORTED',
      'the reply is compressed by its Content-Encoding, so its range is not of the archive',
    );
  const given = /^bytes[ =](\d{1,15})-(\d{1,15})\/(\d{1,15})$/i.exec(headers.get('content-range') ?? '');
  if (!given) throw new HttpFailure('EIO', "the reply has no Content-Range with the object's size");
  const [first, last, size] = given.slice(1).map(Number) as [number, number, number];
  const version = { ...validators, size };
  if (pinned) checkSameVersion(pinned, version);
  const length = Math.min(wanted.length, size);
  const offset = wanted.offset ?? size - length;
  if (first === offset && last === offset + length - 1) return { version, offset, length };
  const how =
    first === offset && last < offset + length - 1 ? 'is short' : 'is not the range that was asked for';
  throw new HttpFailure(
    'EIO',
    `the reply ${how}: expected bytes ${offset}-${offset + length - 1}, found ${first}-${last}`,
  );
}

/** Calls `onBytes` whenever some arrive. */
export async function readBody(
  response: Response,
  length: number,
  signal: AbortSignal,
  onBytes: () => void,
): Promise<Buffer> {
  const { bytes, found } = await collect(
    asChunks(response) as AsyncIterable<unknown>,
    length,
    signal,
    onBytes,
  ).catch((error: unknown) =>
    Promise.reject(networkFailure(error, 'the reply is short, since its connection failed')),
  );
  if (found > length)
    throw new HttpFailure('EIO', `the reply is longer than the ${length} bytes that were asked for`);
  if (found < length)
    throw new HttpFailure('EIO', `the reply is short: expected ${length} bytes, found ${found}`, 0);
  return bytes;
}
