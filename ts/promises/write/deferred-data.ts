// An entry's data that is read only when its turn comes: a stream, a Blob, a Response, or a function that gives any data.

import { Readable } from 'node:stream';
import { bytesGone } from '../../engine/attached';
import { ZipwrightError } from '../../error';
import { type PromiseCall, sourceFailure } from '../call/promise-call';
import * as check from '../options/check';
import { discard, holdErrors } from '../sources/inflow';
import { asChunks, isBody, isWebStream } from '../sources/web-streams';

const EXPECTED = 'a string, bytes, a stream, a Blob, a Response or a function';

/** Streams that an entry of any call has begun to read. */
const taken = new WeakSet<object>();

const isBlob = (value: object): value is Blob =>
  typeof (value as Partial<Blob>).stream === 'function' && typeof (value as Partial<Blob>).size === 'number';

/** An iterable may give its bytes again, but an iterator or a stream cannot. */
const readsOnce = (data: object): boolean =>
  'next' in data || 'pipe' in data || isWebStream(data) || isBody(data);

function declaredSize(data: object): number | undefined {
  if (isBlob(data)) return data.size;
  // With an encoding, the length is that of the bytes before they were decoded.
  const length =
    isBody(data) && !data.headers.has('content-encoding') ? data.headers.get('content-length') : null;
  return length && /^\d{1,15}$/.test(length) ? Number(length) : undefined;
}

/** The bytes of a string or a view. A view that has lost its memory looks empty, but refuses to be read. */
export function bytesOf(data: unknown, entry: string): Uint8Array {
  if (typeof data === 'string') return Buffer.from(data);
  let bytes: Uint8Array | undefined;
  try {
    bytes = check.asBytes(data);
    if (bytes?.length === 0) (data as Partial<Uint8Array>).at?.(0);
  } catch {
    throw bytesGone(entry);
  }
  if (!bytes) throw check.mismatch('entry.data', EXPECTED, data);
  return bytes;
}

export interface OpenData {
  chunks: AsyncIterable<unknown>;
  size: number | undefined;
  /** Set for a stream that had been read from before the call, and thrown if that stream turns out empty. */
  ifEmpty: ZipwrightError | undefined;
}

export class DeferredData {
  readonly size: number | undefined;
  readonly #hadBeenRead: unknown;
  #chunks: AsyncIterable<unknown> | undefined;
  #answer: DeferredData | undefined;
  #isDiscarded = false;

  private constructor(private readonly data: object) {
    this.size = declaredSize(data);
    this.#chunks = asChunks(data);
    this.#hadBeenRead = (data as Partial<Readable>).readableDidRead;
    holdErrors(this.#chunks);
  }

  static of(data: unknown): DeferredData | undefined {
    if (typeof data === 'function') return new DeferredData(data);
    if (typeof data !== 'object' || data === null || ArrayBuffer.isView(data)) return undefined;
    return isBlob(data) || asChunks(data) ? new DeferredData(data) : undefined;
  }

  /** Called when the writer reaches the entry. */
  async open(call: PromiseCall, entry: string): Promise<Uint8Array | OpenData> {
    const { data, size } = this;
    if (typeof data === 'function') return this.#callFunction(data as () => unknown, call, entry);
    const unusable = (how: string): ZipwrightError =>
      new ZipwrightError('EINVAL', `the stream ${how}`, { entry });
    const { readableEnded, readableDidRead, locked, bodyUsed } = data as Partial<
      Readable & ReadableStream & Response
    >;
    if (taken.has(data)) throw unusable('was given for another entry, and can be read only once');
    if (readableEnded || bodyUsed) throw unusable('has already been read');
    if (locked || (readableDidRead && !this.#hadBeenRead)) throw unusable('is being read by something else');
    if (readsOnce(data)) taken.add(data);
    const isDisturbed = readableDidRead ?? (isWebStream(data) && Readable.isDisturbed?.(data as never));
    this.#chunks ??= asChunks((data as Blob).stream()) as AsyncIterable<unknown>;
    return {
      chunks: this.#chunks,
      size,
      ifEmpty: isDisturbed ? unusable('has already been read') : undefined,
    };
  }

  /** Destroys or cancels what will now never be read. */
  discard(): void {
    this.#isDiscarded = true;
    this.#answer?.discard();
    discard(this.#chunks);
  }

  async #callFunction(make: () => unknown, call: PromiseCall, entry: string): Promise<Uint8Array | OpenData> {
    const answering = (async () => {
      const answer = await make();
      this.#answer = DeferredData.of(answer);
      // The call may have ended while it waited.
      if (this.#isDiscarded) this.#answer?.discard();
      return answer;
    })();
    const answer = await call
      .wait(answering)
      .catch((error: unknown) => Promise.reject(sourceFailure(error, entry)));
    return this.#answer ? this.#answer.open(call, entry) : bytesOf(answer, entry);
  }
}
