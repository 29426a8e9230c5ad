import { CodecSession, type Coding } from '../../engine/codec';
import type { Operation } from '../../engine/operation';
import { ZipwrightError } from '../../error';
import { NO_BYTES } from '../../text/coder';
import type { Emit } from '../stream/work';

// The header of Crypt2CompressHdr: this number, then the uncompressed size, both little-endian.
const CRYPT2_MAGIC = 0xb394a7e1;
const CRYPT2_HEADER_SIZE = 8;

function crypt2Header(size: number): Buffer {
  if (size < 0)
    throw new ZipwrightError(
      'UNSUPPORTED',
      'Crypt2CompressHdr needs the size of the whole input at the start',
    );
  if (size >= 2 ** 32)
    throw new ZipwrightError('LIMIT_EXCEEDED', 'Crypt2CompressHdr holds only sizes under 4 GiB');
  const header = Buffer.alloc(CRYPT2_HEADER_SIZE);
  header.writeUInt32LE(size, header.writeUInt32LE(CRYPT2_MAGIC));
  return header;
}

/** Compresses or decompresses chunks of bytes, with the settings that it was opened with. Close it. */
export class Converter {
  #plainSize = 0;
  #begun = false;

  /** `header` is the Crypt2 header to write, or the part of it read so far; undefined for none. */
  private constructor(
    private readonly session: CodecSession,
    private readonly decodes: boolean,
    private header: Buffer | undefined,
  ) {}

  /** `inputSize` is -1 when it is not known. */
  static *open(coding: Coding, hasCrypt2Header: boolean, inputSize: number): Operation<Converter> {
    let header: Buffer | undefined;
    if (hasCrypt2Header) header = coding.decode ? NO_BYTES : crypt2Header(inputSize);
    return new Converter(yield* CodecSession.open(coding), coding.decode, header);
  }

  /** How much of the chunk being converted is still to be used. */
  get unused(): number {
    return this.session.unused;
  }

  *convert(chunk: Buffer, isLast: boolean, emit: Emit): Operation<void> {
    if (this.header && !this.decodes && !this.#begun) yield* emit(Buffer.from(this.header));
    this.#begun = true;
    if (!this.decodes) this.#plainSize += chunk.length;
    this.session.feed(this.decodes ? this.#afterHeader(chunk, isLast) : chunk, isLast);
    for (let output = yield* this.session.next(); output; output = yield* this.session.next()) {
      if (this.decodes) this.#plainSize += output.length;
      yield* emit(output);
    }
    const declared = isLast ? this.header?.readUInt32LE(4) : undefined;
    if (declared !== undefined && declared !== this.#plainSize) {
      throw new ZipwrightError(
        'CORRUPT',
        `the Crypt2 header gives ${declared} bytes, but there are ${this.#plainSize}`,
      );
    }
  }

  close(): void {
    this.session.close();
  }

  #afterHeader(chunk: Buffer, isLast: boolean): Buffer {
    const missing = this.header ? CRYPT2_HEADER_SIZE - this.header.length : 0;
    if (!this.header || missing === 0) return chunk;
    this.header = Buffer.concat([this.header, chunk.subarray(0, missing)]);
    const isComplete = this.header.length === CRYPT2_HEADER_SIZE;
    if (isComplete ? this.header.readUInt32LE(0) !== CRYPT2_MAGIC : isLast) {
      throw new ZipwrightError(
        'NOT_AN_ARCHIVE',
        'the data does not begin with the header of Crypt2CompressHdr',
      );
    }
    return chunk.subarray(missing);
  }
}
