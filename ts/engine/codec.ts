// Compressing and decompressing outside archives. native/codec/tail.h says what may follow the data.

import type { Handle } from '../binding';
import { release } from './handles';
import * as jobs from './jobs/codec';
import type { JobOptions, Operation } from './operation';
import { codingWork } from './scheduling';

export { crcOf, type FileCipher } from './jobs/codec';

/** Without a `format`, a decoder tells it from the first bytes. */
export interface Coding extends jobs.Coding {
  /** Told of what a decoder has tolerated, once the data is complete. */
  onWarning?: ((reason: string) => void) | undefined;
}

type TransformRequest = Parameters<typeof jobs.transform>[0] & { coding: Coding };

/** From a file or bytes to a file, which is replaced whole or not at all, or else to bytes. */
export function* transform(
  request: TransformRequest,
  inputSize = request.input.bytes?.length,
): Operation<jobs.TransformResult> {
  const bytes = inputSize === undefined ? undefined : codingWork(inputSize, request.coding);
  const result = yield* jobs.transform(request, { bytes });
  if (result.warning) request.coding.onWarning?.(result.warning);
  return result;
}

/** `transform` from bytes to bytes, with the least overhead. */
export function* transformBytes(request: { coding: Coding; bytes: Uint8Array }): Operation<Buffer> {
  const options = { bytes: codingWork(request.bytes.length, request.coding) };
  const { bytes, warning } = yield* jobs.transformBytes(request, options);
  if (warning) request.coding.onWarning?.(warning);
  return bytes;
}

// A background step copies its input, and a decoder may use little of it before its output is full.
const DECODER_INPUT = 128 * 1024;
const ENCODER_INPUT = 1024 * 1024;

/**
 * Codes input that arrives in chunks: `feed` one, then call `next` until it gives undefined. A step
 * decodes at most 512 KiB, and encodes what the threads have ready. Close it.
 */
export class CodecSession {
  #input: Uint8Array = new Uint8Array();
  #inputEnded = false;
  #hasWork = false;
  #bytesSinceFlush = 0;

  constructor(
    private readonly session: Handle<'codec'>,
    private readonly coding: Coding,
  ) {}

  static *open(coding: Coding): Operation<CodecSession> {
    const session = yield* jobs.openCodec({ coding }, { quiet: true });
    return new CodecSession(session, coding);
  }

  /** `bytes` must not change until `next` has given undefined. The last chunk may be empty. */
  feed(bytes: Uint8Array, isLast = false): void {
    this.#input = bytes;
    this.#inputEnded = isLast;
    this.#hasWork = bytes.length > 0 || isLast;
  }

  /** How much of the chunk is still to be used. */
  get unused(): number {
    return this.#input.length;
  }

  /** Some output, or undefined once the chunk is used up. After the last chunk, that means verified. */
  *next(): Operation<Buffer | undefined> {
    while (this.#hasWork) {
      const input = this.#input.subarray(0, this.coding.decode ? DECODER_INPUT : ENCODER_INPUT);
      const inputEnded = this.#inputEnded && input.length === this.#input.length;
      const step = yield* jobs.stepCodec(
        { session: this.session, input, inputEnded },
        this.#jobFor(input.length),
      );
      this.#input = this.#input.subarray(step.used);
      this.#hasWork = step.hasMore || this.#input.length > 0;
      if (step.warning) this.coding.onWarning?.(step.warning);
      if (step.output.length > 0) return step.output;
    }
    return undefined;
  }

  /** What an encoder holds back, once `next` has given undefined. A full flush also forgets the history. */
  *flush(isFull: boolean): Operation<Buffer> {
    const options = this.#jobFor(0);
    this.#bytesSinceFlush = 0;
    return yield* jobs.flushCodec({ session: this.session, isFull }, options);
  }

  close(): void {
    release(this.session);
  }

  // An encoder may compress much earlier input in any step, though the deflate formats hold little.
  #jobFor(inputSize: number): JobOptions {
    this.#bytesSinceFlush += inputSize;
    const held = Math.min(this.#bytesSinceFlush, ENCODER_INPUT);
    return { quiet: true, bytes: codingWork(this.coding.decode ? inputSize : held, this.coding) };
  }
}
