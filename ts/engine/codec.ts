// Compressing and decompressing outside archives. Bytes after the end of a deflate or zlib stream are
// CORRUPT; gzip and bzip2 read every member and ignore junk after the last.

import type { Handle } from '../binding';
import { release } from './handles';
import { type Coding, openCodec, stepCodec } from './jobs/codec';
import type { Operation } from './operation';

export type Format = 'gzip' | 'zlib' | 'deflate' | 'bzip2' | 'lzw';

export { type Coding, crcOf, type FileCipher, transform, transformBytes } from './jobs/codec';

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

  private constructor(
    private readonly session: Handle<'codec'>,
    private readonly inputPerStep: number,
  ) {}

  static *open(coding: Coding): Operation<CodecSession> {
    const session = yield* openCodec({ coding }, { quiet: true });
    return new CodecSession(session, coding.decode ? DECODER_INPUT : ENCODER_INPUT);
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
      const input = this.#input.subarray(0, this.inputPerStep);
      const inputEnded = this.#inputEnded && input.length === this.#input.length;
      const step = yield* stepCodec({ session: this.session, input, inputEnded }, { quiet: true });
      this.#input = this.#input.subarray(step.used);
      this.#hasWork = step.hasMore || this.#input.length > 0;
      if (step.output.length > 0) return step.output;
    }
    return undefined;
  }

  close(): void {
    release(this.session);
  }
}
