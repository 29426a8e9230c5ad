// A Blob, a FileHandle or the caller's own `{ size, read }`, as ranges that the engine can rely on.

import type { FileHandle } from 'node:fs/promises';
import { Queue } from '../../base/queue';
import { onAbort } from '../../engine/abort';
import type { Ranges } from '../../engine/ranges';
import { abortedError, ZipwrightError } from '../../error';
import type { RangeSource } from '../api/source-types';
import { sourceFailure } from '../call/promise-call';
import * as check from '../options/check';
import { binaryChunk, discard } from './inflow';
import { asChunks } from './web-streams';

// For one source, however many of its entries are being read. More would only run out of sockets.
const MOST_READS_AT_ONCE = 32;
const labels = new WeakMap<object, string>();

/** Gives the source the name that its errors show as their `path`. */
export function labelled<Source extends object>(source: Source, label: string): Source {
  labels.set(source, label);
  return source;
}

/** Reads `length` bytes from a stream. `found` is less if it ended early, and more if it was stopped for giving too many. */
export async function collect(
  chunks: AsyncIterable<unknown>,
  length: number,
  signal: AbortSignal | undefined,
  onBytes?: () => void,
): Promise<{ bytes: Buffer; found: number }> {
  const bytes = Buffer.allocUnsafe(length);
  const stopListening = onAbort(signal, () => discard(chunks));
  let found = 0;
  try {
    signal?.throwIfAborted();
    for await (const chunk of chunks) {
      const part = binaryChunk(chunk, 'a chunk of a range');
      onBytes?.();
      found += part.length;
      if (found > length) break;
      bytes.set(part, found - part.length);
    }
    return { bytes, found };
  } finally {
    stopListening();
    if (found !== length) discard(chunks);
  }
}

type Read = (offset: number, length: number, signal: AbortSignal) => unknown;

class CheckedRanges implements Ranges {
  readonly #waiting = new Queue<() => void>();
  #running = 0;

  constructor(
    readonly size: number,
    readonly label: string | undefined,
    private readonly readRange: Read,
  ) {}

  /** An abort rejects the read at once, even if the source ignores the signal. */
  read(offset: number, length: number, signal: AbortSignal): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      if (signal.aborted) throw abortedError(signal.reason);
      let isRunning = false;
      const end = (): void => {
        stopListening();
        if (isRunning) this.#running--;
        isRunning = false;
        this.#startWaiting();
      };
      const stopListening = onAbort(signal, () => {
        reject(abortedError(signal.reason));
        end();
      });
      this.#waiting.add(() => {
        if (signal.aborted) return;
        this.#running++;
        isRunning = true;
        this.#readExactly(offset, length, signal).then(resolve, reject).finally(end);
      });
      this.#startWaiting();
    });
  }

  #startWaiting(): void {
    while (this.#running < MOST_READS_AT_ONCE) {
      const start = this.#waiting.take();
      if (!start) return;
      start();
    }
  }

  async #readExactly(offset: number, length: number, signal: AbortSignal): Promise<Uint8Array> {
    const fail = (error: unknown): never => {
      throw signal.aborted ? abortedError(signal.reason) : sourceFailure(error);
    };
    const given = await (async () => this.readRange(offset, length, signal))().catch(fail);
    const whole = check.asBytes(given);
    const chunks = whole ? undefined : asChunks(given);
    if (!whole && !chunks)
      throw check.mismatch("the result of the archive's read", 'bytes or a stream', given);
    const { bytes, found } = chunks
      ? await collect(chunks, length, signal).catch(fail)
      : { bytes: whole as Uint8Array, found: whole?.length };
    if (found === length) return bytes;
    const count = chunks && (found as number) > length ? 'more' : found;
    throw new ZipwrightError(
      'EIO',
      `the source gave the wrong length: expected ${length} bytes at offset ${offset}, found ${count}`,
      { path: this.label },
    );
  }
}

export function suppliedRanges(source: RangeSource, size: number): Ranges {
  return new CheckedRanges(size, labels.get(source), (...range) => source.read(...range));
}

export function blobRanges(blob: Blob): Ranges {
  return new CheckedRanges(blob.size, (blob as Partial<File>).name, (offset, length) =>
    blob.slice(offset, offset + length).arrayBuffer(),
  );
}

/** The handle stays open, and its position stays where it is. */
export async function fileRanges(file: FileHandle): Promise<Ranges> {
  const info = await file.stat().catch((error: unknown) => Promise.reject(sourceFailure(error)));
  if (info.isDirectory()) throw new ZipwrightError('EISDIR', 'expected a file, found a directory');
  if (!info.isFile())
    throw new ZipwrightError(
      'ESPIPE',
      'expected a file, found a pipe or a device: give its createReadStream()',
    );
  return new CheckedRanges(info.size, undefined, async (offset, length) => {
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0; done < length; ) {
      const { bytesRead } = await file.read(bytes, done, length - done, offset + done);
      if (bytesRead === 0) throw new ZipwrightError('CORRUPT', 'the file was truncated after it was opened');
      done += bytesRead;
    }
    return bytes;
  });
}
