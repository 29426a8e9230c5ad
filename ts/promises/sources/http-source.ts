// One version of an object on a server, read by range (RFC 9110, sections 13 and 14). Only GET is used,
// since a presigned URL allows nothing else.

import { unescape as percentDecoded } from 'node:querystring';
import { setTimeout as sleep } from 'node:timers/promises';
import { onAbort } from '../../engine/abort';
import { TAIL_SIZE } from '../../engine/zip/remote';
import { abortedError, ZipwrightError } from '../../error';
import type { RangeSource } from '../api/source-types';
import { PromiseCall } from '../call/promise-call';
import * as check from '../options/check';
import { KNOWN } from '../options/known-options';
import { HttpFailure, networkFailure, statusFailure } from './http-failures';
import { discard } from './inflow';
import { collect, labelled } from './range-sources';
import { asChunks } from './web-streams';

const MOST_ATTEMPTS = 4;
const FIRST_DELAY_MS = 100;
const LONGEST_DELAY_MS = 5000;
// How servers that have no suffix ranges, such as Azure's, answer one.
const SUFFIX_REFUSALS = [200, 400, 416, 501];

interface Version {
  size: number;
  etag: string | null;
  modified: string | null;
}

interface Reply {
  version: Version;
  offset: number;
  bytes: Buffer;
}

/** `offset` is undefined for the object's last bytes. */
interface Wanted {
  offset: number | undefined;
  length: number;
}

const changed = (): HttpFailure => new HttpFailure('ESTALE', 'the object changed after it was opened');

function conditionsFor({ etag, modified }: Version): Record<string, string> {
  // If-Match never holds for a weak tag.
  if (etag && !etag.startsWith('W/')) return { 'if-match': etag };
  return modified ? { 'if-unmodified-since': modified } : {};
}

// Not every server heeds a condition. Copies of one object may differ in their time, so a tag comes first.
function checkSameVersion(pinned: Version, found: Version): void {
  const key = pinned.etag && found.etag ? 'etag' : 'modified';
  const differs = pinned[key] && found[key] && pinned[key] !== found[key];
  if (differs || found.size !== pinned.size) throw changed();
}

function isEmptyObject({ status, headers }: Response): boolean {
  if (status === 416) return headers.get('content-range') === 'bytes */0';
  return status === 200 && headers.get('content-length') === '0';
}

/** Checks all that the headers can tell, and gives the range that the body must hold. */
function checkHeaders(
  response: Response,
  wanted: Wanted,
  pinned: Version | undefined,
): Omit<Reply, 'bytes'> & Wanted {
  const { status, headers } = response;
  const marks = { etag: headers.get('etag'), modified: headers.get('last-modified') };
  if (pinned && (status === 412 || status === 416)) throw changed();
  if (status === 200) {
    if (pinned) checkSameVersion(pinned, { ...marks, size: pinned.size });
    throw new HttpFailure(
      'UNSUPPORTED',
      'the server ignores Range: give the whole response to unzip or readArchive',
    );
  }
  if (status !== 206) throw statusFailure(response);
  if ((headers.get('content-encoding') || 'identity').toLowerCase() !== 'identity')
    throw new HttpFailure(
      'UNSUPPORTED',
      'the reply has a Content-Encoding, so its range is not of the archive',
    );
  const given = /^bytes[ =](\d{1,15})-(\d{1,15})\/(\d{1,15})$/i.exec(headers.get('content-range') ?? '');
  if (!given) throw new HttpFailure('EIO', "the reply has no Content-Range with the object's size");
  const [first, last, size] = given.slice(1).map(Number) as [number, number, number];
  const version = { ...marks, size };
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

async function readBody(
  response: Response,
  length: number,
  signal: AbortSignal | undefined,
): Promise<Buffer> {
  const { bytes, found } = await collect(asChunks(response) as AsyncIterable<unknown>, length, signal).catch(
    (error: unknown) =>
      Promise.reject(networkFailure(error, 'the reply is short, since its connection failed')),
  );
  if (found > length)
    throw new HttpFailure('EIO', `the reply is longer than the ${length} bytes that were asked for`);
  if (found < length)
    throw new HttpFailure('EIO', `the reply is short: expected ${length} bytes, found ${found}`, 0);
  return bytes;
}

class HttpObject {
  /** The URL with nothing that could be a credential. */
  readonly label: string;
  #version: Version | undefined;

  constructor(
    private readonly url: URL,
    private readonly headers: Record<string, string>,
    private readonly fetcher: typeof fetch,
  ) {
    this.label = url.origin + url.pathname;
  }

  /** One request finds the size and the version, and brings the bytes that a ZIP is opened by. */
  async open(signal: AbortSignal): Promise<Reply> {
    const reply =
      (await this.get({ offset: undefined, length: TAIL_SIZE }, signal)) ??
      ((await this.get({ offset: 0, length: 1 }, signal)) as Reply);
    this.#version = reply.version;
    return reply;
  }

  /** Undefined when a suffix range was refused. */
  async get(wanted: Wanted, signal: AbortSignal | undefined): Promise<Reply | undefined> {
    for (let attempt = 1; ; attempt++) {
      try {
        signal?.throwIfAborted();
        return await this.#attempt(wanted, signal);
      } catch (error) {
        if (signal?.aborted) throw abortedError(signal.reason);
        const { code, message, retryAfterMs } =
          error instanceof HttpFailure ? error : networkFailure(error, 'the request failed');
        if (retryAfterMs === undefined || attempt === MOST_ATTEMPTS) {
          const tries = attempt > 1 ? `, after ${attempt} attempts` : '';
          throw new ZipwrightError(code, message + tries, { path: this.label });
        }
        // At random, so that requests which failed together do not return together.
        const delayMs = Math.max(retryAfterMs, FIRST_DELAY_MS * 2 ** (attempt - 1) * (0.5 + Math.random()));
        await sleep(Math.min(delayMs, LONGEST_DELAY_MS), undefined, { signal }).catch(() => {});
      }
    }
  }

  async #attempt(wanted: Wanted, signal: AbortSignal | undefined): Promise<Reply | undefined> {
    const pinned = this.#version;
    const range =
      wanted.offset === undefined
        ? `-${wanted.length}`
        : `${wanted.offset}-${wanted.offset + wanted.length - 1}`;
    const headers = { ...this.headers, ...(pinned && conditionsFor(pinned)), range: `bytes=${range}` };
    // `fetch` leaves a listener on its signal until the request is collected, so each request has its own.
    const stopper = new AbortController();
    const stopListening = onAbort(signal, () => stopper.abort());
    const { fetcher } = this;
    try {
      const response = await fetcher(this.url.href, { method: 'GET', headers, signal: stopper.signal });
      try {
        if (!pinned && isEmptyObject(response))
          return { version: { size: 0, etag: null, modified: null }, offset: 0, bytes: Buffer.alloc(0) };
        if (wanted.offset === undefined && SUFFIX_REFUSALS.includes(response.status)) return undefined;
        const { version, offset, length } = checkHeaders(response, wanted, pinned);
        return { version, offset, bytes: await readBody(response, length, signal) };
      } finally {
        if (!response.bodyUsed) discard(asChunks(response));
      }
    } finally {
      stopListening();
    }
  }
}

// Neither check passes on the platform's own error, which would quote the value.
function httpUrl(value: unknown): URL {
  if (!check.isPath(value)) throw check.mismatch('url', 'a string or a URL', value);
  const url = URL.canParse(String(value)) ? new URL(value) : undefined;
  if (url && /^https?:$/.test(url.protocol)) return url;
  throw new TypeError('url must be an http: or https: URL');
}

const headerList: check.Check<Record<string, string>> = (value, name) => {
  try {
    return Object.fromEntries(new Headers(value as Headers));
  } catch {
    throw new TypeError(`${name} must hold valid header names and values`);
  }
};

export async function httpSource(address: unknown, given: unknown): Promise<RangeSource> {
  const url = httpUrl(address);
  const options = check.options(given, KNOWN.httpSource);
  const headers = options.get('headers', headerList) ?? {};
  // `fetch` refuses a URL that has them.
  if (url.username || url.password) {
    headers.authorization ??= `Basic ${Buffer.from(percentDecoded(`${url.username}:${url.password}`)).toString('base64')}`;
    url.username = '';
    url.password = '';
  }
  const object = new HttpObject(url, headers, options.callback<typeof fetch>('fetch') ?? fetch);
  const { signal } = options.common;
  const first = await PromiseCall.make({ signal }, (call) => object.open(call.signal));
  const { size } = first.version;

  async function read(offset: number, length: number, signal?: AbortSignal): Promise<Buffer> {
    check.integer(0, size - check.integer(0, size)(offset, 'offset'))(length, 'length');
    const start = offset - first.offset;
    if (length === 0 || (start >= 0 && start + length <= first.bytes.length))
      return Buffer.from(first.bytes.subarray(start, start + length));
    return ((await object.get({ offset, length }, signal)) as Reply).bytes;
  }
  return labelled({ size, read }, object.label);
}
