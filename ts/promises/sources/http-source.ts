// One version of an object on a server, read by range. Only GET is used, since a presigned URL allows nothing else.

import { unescape as percentDecoded } from 'node:querystring';
import { setTimeout as sleep } from 'node:timers/promises';
import { onAbort } from '../../engine/abort';
import { TAIL_SIZE } from '../../engine/zip/remote';
import { abortedError, ZipwrightError } from '../../error';
import type { RangeSource } from '../api/source-types';
import { PromiseCall } from '../call/promise-call';
import * as check from '../options/check';
import { KNOWN } from '../options/known-options';
import { HttpAddress } from './http-address';
import { HttpFailure, networkFailure } from './http-failures';
import {
  checkHeaders,
  conditionsFor,
  isEmptyObject,
  type Reply,
  readBody,
  type Version,
  type WantedRange,
} from './http-replies';
import { RequestThrottle, type Slot } from './http-throttle';
import { discard } from './inflow';
import { labelled } from './range-sources';
import { asChunks } from './web-streams';

const MOST_ATTEMPTS = 4;
const FIRST_DELAY_MS = 100;
const LONGEST_RETRY_AFTER_MS = 120_000;
const DEFAULT_TIMEOUT_MS = 30_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
// How servers that have no suffix ranges, such as Azure's, answer one.
const SUFFIX_REFUSALS = [200, 400, 416, 501];

// Partly random, so that requests which failed together do not return together.
const backoffMs = (attempt: number): number => FIRST_DELAY_MS * 2 ** (attempt - 1) * (0.5 + Math.random());

class HttpObject {
  readonly #throttle = new RequestThrottle();
  #version: Version | undefined;

  constructor(
    private readonly address: HttpAddress,
    private readonly timeoutMs: number,
  ) {}

  /** One request finds the size and the version, and brings the end of the object, where a ZIP's end record is. */
  async open(signal: AbortSignal): Promise<Reply> {
    const reply =
      (await this.get({ offset: undefined, length: TAIL_SIZE }, signal)) ??
      ((await this.get({ offset: 0, length: 1 }, signal)) as Reply);
    this.#version = reply.version;
    return reply;
  }

  /** Retries what may succeed later. Gives undefined when a suffix range was refused. */
  async get(wanted: WantedRange, signal: AbortSignal | undefined): Promise<Reply | undefined> {
    for (let attempt = 1; ; ) {
      const slot = await this.#throttle.acquire(signal, attempt > 1);
      try {
        const reply = await this.#attemptUnlessStalled(wanted, signal);
        slot.succeeded();
        return reply;
      } catch (error) {
        if (signal?.aborted) throw abortedError(signal.reason);
        const failure = error instanceof HttpFailure ? error : networkFailure(error, 'the request failed');
        const delayMs = this.#retryDelayMs(failure, attempt, slot);
        if (delayMs === undefined) continue;
        // The mirror that a redirect chose may have gone.
        if (attempt++ > 1 && !failure.isOverload) this.address.forgetRedirect();
        await sleep(delayMs, undefined, { signal }).catch(() => {});
      } finally {
        slot.release();
      }
    }
  }

  /** Throws if there is to be no retry. Undefined means that our own other requests were the cause, so the attempt does not count. */
  #retryDelayMs(
    { code, message, retryAfterMs, isOverload }: HttpFailure,
    attempt: number,
    slot: Slot,
  ): number | undefined {
    const giveUp = (why: string): never => {
      throw new ZipwrightError(code, message + why, { path: this.address.label });
    };
    const tries = attempt > 1 ? `, after ${attempt} attempts` : '';
    if (retryAfterMs === undefined) return giveUp(tries);
    if (retryAfterMs > LONGEST_RETRY_AFTER_MS)
      return giveUp(`, and asks for a wait of ${Math.round(retryAfterMs / 1000)} seconds`);
    this.#throttle.pause(retryAfterMs);
    if (isOverload && slot.narrowIfShared()) return undefined;
    return attempt === MOST_ATTEMPTS ? giveUp(tries) : backoffMs(attempt);
  }

  /** Ends with the abort or the timeout even if the caller's own `fetch` ignores its signal. */
  #attemptUnlessStalled(wanted: WantedRange, signal: AbortSignal | undefined): Promise<Reply | undefined> {
    return new Promise((resolve, reject) => {
      // `fetch` leaves a listener on its signal until the request is collected, so each request has its own.
      const stopper = new AbortController();
      const cleanUp = (): void => {
        clearTimeout(timer);
        stopListening();
      };
      const stop = (error: unknown): void => {
        reject(error);
        cleanUp();
        stopper.abort();
      };
      const stalled = (): void =>
        stop(new HttpFailure('ETIMEDOUT', `the server sent nothing for ${this.timeoutMs} ms`, 0));
      const timer = setTimeout(stalled, this.timeoutMs);
      const stopListening = onAbort(signal, () => stop(signal?.reason));
      if (signal?.aborted) return stop(signal.reason);
      this.#attempt(wanted, stopper.signal, () => timer.refresh())
        .then(resolve, reject)
        .finally(cleanUp);
    });
  }

  async #attempt(
    wanted: WantedRange,
    signal: AbortSignal,
    onActivity: () => void,
  ): Promise<Reply | undefined> {
    const pinned = this.#version;
    const { offset: first, length: count } = wanted;
    const headers = {
      ...(pinned && conditionsFor(pinned)),
      range: first === undefined ? `bytes=-${count}` : `bytes=${first}-${first + count - 1}`,
      // Node's `fetch` adds this to a request for a range, but Bun's does not.
      'accept-encoding': 'identity',
    };
    const response = await this.address.get(headers, signal);
    onActivity();
    try {
      if (!pinned && isEmptyObject(response))
        return { version: { size: 0, etag: null, modified: null }, offset: 0, bytes: Buffer.alloc(0) };
      if (first === undefined && SUFFIX_REFUSALS.includes(response.status)) return undefined;
      const { version, offset, length } = checkHeaders(response, wanted, pinned);
      return { version, offset, bytes: await readBody(response, length, signal, onActivity) };
    } finally {
      if (!response.bodyUsed) discard(asChunks(response));
    }
  }
}

// These two checks throw their own errors, since Node's would quote a value that may hold a credential.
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

export async function httpSource(where: unknown, given: unknown): Promise<RangeSource> {
  const url = httpUrl(where);
  const options = check.options(given, KNOWN.httpSource);
  let headers = options.get('headers', headerList);
  // `fetch` refuses a URL that holds a user name or a password.
  if (url.username || url.password) {
    headers ??= {};
    headers.authorization ??= `Basic ${Buffer.from(percentDecoded(`${url.username}:${url.password}`)).toString('base64')}`;
    url.username = '';
    url.password = '';
  }
  const address = new HttpAddress(url, headers, options.callback<typeof fetch>('fetch'));
  const timeoutMs = options.get('timeout', check.integer(1, LONGEST_TIMER_MS)) ?? DEFAULT_TIMEOUT_MS;
  const object = new HttpObject(address, timeoutMs);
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
  return labelled({ size, read }, address.label);
}
