// Reading what the caller supplies: streams of bytes, and iterables of entries.

import { attached } from '../../engine/attached';
import { NO_BYTES } from '../../text/coder';
import { type PromiseCall, sourceFailure } from '../call/promise-call';
import * as check from '../options/check';

type Closable = Partial<Pick<NodeJS.ReadStream, 'destroy' | 'on' | 'resume' | 'iterator'>>;

/** Keeps a stream's error for when it is read. Until then nobody listens, and Node would end the process. */
export function holdErrors(stream: unknown): void {
  (stream as Closable | undefined)?.on?.('error', () => {});
}

/** Whether it is a request that an HTTP/1 or HTTP/2 server has received. */
function isServerRequest(stream: unknown): stream is Required<Closable> {
  const { method, respond, resume } = Object(stream) as Record<string, unknown>;
  return typeof resume === 'function' && (typeof method === 'string' || typeof respond === 'function');
}

/** Destroys a stream that will not be read. A server's request is drained instead, so that it can still be answered. */
export function discard(stream: unknown): void {
  // The listener keeps it flowing when an iterator lets go of it later.
  if (isServerRequest(stream)) stream.on('data', () => {}).resume();
  else (stream as Closable | undefined)?.destroy?.();
}

function iteratorOf<Value>(
  source: Iterable<Value> | AsyncIterable<Value>,
): Iterator<Value> | AsyncIterator<Value> {
  if (isServerRequest(source)) return source.iterator({ destroyOnReturn: false });
  return Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
}

/** Yields an iterable's values. If the call stops first, the iterable is closed, even while a read of it is pending. */
export async function* pull<Value>(
  source: Iterable<Value> | AsyncIterable<Value>,
  call: PromiseCall,
  entry?: string,
): AsyncGenerator<Value> {
  const iterator = iteratorOf(source);
  let ended = false;
  try {
    while (!ended) {
      const next = await call
        .wait((async () => iterator.next())())
        .catch((error: unknown) => Promise.reject(sourceFailure(error, entry)));
      ended = next.done === true;
      if (!next.done) yield next.value;
    }
  } finally {
    if (!ended) {
      discard(source);
      // Not awaited: it queues behind a `next` that may never settle.
      (async () => iterator.return?.())().catch(() => {});
    }
  }
}

/** Refuses text: once binary data has been decoded as text its bytes are lost, and it would only seem damaged. */
export function binaryChunk(chunk: unknown, name: string): Uint8Array {
  const bytes = check.asBytes(chunk);
  if (bytes) return bytes;
  const error = check.mismatch(name, 'bytes', chunk);
  if (typeof chunk === 'string') error.message += ': read the stream with no encoding';
  throw error;
}

const BLOCK_SIZE = 256 * 1024;

/** Yields a stream's bytes in full blocks, and then the rest, which may be empty. Every block reuses one buffer. */
export async function* blocksOf(
  source: AsyncIterable<unknown> | Iterable<unknown>,
  call: PromiseCall,
  entry?: string,
): AsyncGenerator<{ bytes: Buffer; isLast: boolean }> {
  const block = Buffer.allocUnsafe(BLOCK_SIZE);
  let filled = 0;
  for await (const chunk of pull(source, call, entry)) {
    for (let rest = check.data(chunk, 'a chunk of a stream'); attached(rest).length > 0; ) {
      const taken = rest.subarray(0, BLOCK_SIZE - filled);
      block.set(taken, filled);
      filled += taken.length;
      rest = taken.length < rest.length ? rest.subarray(taken.length) : NO_BYTES;
      if (filled < BLOCK_SIZE) continue;
      yield { bytes: block, isLast: false };
      filled = 0;
    }
  }
  yield { bytes: block.subarray(0, filled), isLast: true };
}
