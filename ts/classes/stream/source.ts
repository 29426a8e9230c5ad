// Bytes and files as sources. Unlike a Pipe, they never wait for a writer.

import { statSync } from 'node:fs';
import { type FileRange, FileReader } from '../../engine/file-stream';
import type { Operation } from '../../engine/operation';
import { NO_BYTES } from '../../text/coder';
import { invalid } from '../runtime/failure';

export interface Source {
  /** -1 when it is not known. */
  readonly size: number;
  readonly ended: boolean;
  /** Whether a read is sure to give bytes. */
  readonly hasData: boolean;
  /** Up to `size` bytes, and none only at the end. */
  read(size: number): Operation<Buffer> | Buffer;
  close(): void;
}

export class BytesSource implements Source {
  readonly size: number;

  constructor(private rest: Buffer) {
    this.size = rest.length;
  }

  get ended(): boolean {
    return this.rest.length === 0;
  }

  get hasData(): boolean {
    return !this.ended;
  }

  read(size: number): Buffer {
    const chunk = this.rest.subarray(0, size);
    this.rest = this.rest.subarray(size);
    return chunk;
  }

  close(): void {
    this.rest = NO_BYTES;
  }
}

/** Opened by the first read. With a `partSize` of 0 it is the whole file. */
export class FileSource implements Source {
  readonly #range: FileRange | undefined;
  #reader: FileReader | undefined;
  #position = 0;

  constructor(
    readonly path: string,
    readonly part: number,
    readonly partSize: number,
  ) {
    this.#range = partSize === 0 ? undefined : { offset: part * partSize, size: partSize };
  }

  get size(): number {
    if (this.#reader?.size) return this.#reader.size;
    try {
      const file = statSync(this.path);
      const { offset = 0, size = file.size } = this.#range ?? {};
      return file.isFile() ? Math.max(0, Math.min(size, file.size - offset)) : -1;
    } catch {
      // The first read says what is wrong with the file.
      return -1;
    }
  }

  get ended(): boolean {
    return this.#reader?.ended === true;
  }

  get hasData(): boolean {
    return !this.ended && this.#position < this.size;
  }

  *read(size: number): Operation<Buffer> {
    if (this.part < 0 || this.partSize < 0)
      throw invalid('SourceFilePart and SourceFilePartSize cannot be negative');
    this.#reader ??= yield* FileReader.open(this.path, this.#range);
    const chunk = (yield* this.#reader.next(size)) ?? NO_BYTES;
    this.#position += chunk.length;
    return chunk;
  }

  close(): void {
    this.#reader?.close();
  }
}
