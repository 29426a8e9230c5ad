// Compressing and decompressing outside archives. Bytes after the end of a deflate or zlib stream are
// CORRUPT; gzip and bzip2 read every member and ignore junk after the last.

import type { Handle } from '../binding';
import type { Input } from './files';
import { release } from './handles';
import { defineJob, type Operation } from './operation';

export type Format = 'gzip' | 'zlib' | 'deflate' | 'bzip2' | 'lzw';

/** Strings are stored as UTF-8. An empty field, or a time of 0, is left out. */
export interface GzipHeader {
  name: string;
  comment: string;
  extra: Uint8Array;
  modifiedSeconds: number;
}

export interface Coding {
  format: Format;
  decode: boolean;
  /** 0 to 9; 6 by default. */
  level?: number | undefined;
  header?: GzipHeader | undefined;
  /** More output than this is `LIMIT_EXCEEDED`. */
  maxOutputSize?: number | undefined;
}

/** AES, as native/crypto/file_cipher.h describes it. */
export interface FileCipher {
  mode: string;
  padding: number;
  key: Uint8Array;
  iv: Uint8Array;
}

export interface TransformRequest {
  coding: Coding;
  input: Input;
  /** Replaced whole or not at all, and may be the input. Without it, the output is returned. */
  outputPath?: string | undefined;
  /** Applies to the compressed side. */
  cipher?: FileCipher | undefined;
  /** Gives the output file the time in the gzip header, if that has one. */
  restoreTime?: boolean | undefined;
}

export interface TransformResult {
  /** Empty when the output is a file. */
  bytes: Buffer;
  size: number;
  /** The time in a gzip header that was read; 0 for none. */
  modifiedSeconds: number;
}

/** Progress counts the input. */
export const transform = defineJob<TransformRequest, TransformResult>('transform');

/** `transform` from bytes to bytes, with the least overhead. */
export const transformBytes = defineJob<{ coding: Coding; bytes: Uint8Array }, Buffer>('transformBytes');

export const crcOf = defineJob<Input, number>('crcOf');

const openJob = defineJob<Coding, Handle<'codec'>>('openCodec');
const stepJob = defineJob<
  { session: Handle<'codec'>; input: Uint8Array; inputEnded: boolean },
  { output: Buffer; used: number; hasMore: boolean }
>('stepCodec');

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
    const session = yield* openJob(coding, { quiet: true });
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
      const step = yield* stepJob({ session: this.session, input, inputEnded }, { quiet: true });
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
