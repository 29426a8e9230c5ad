// Files read or written a chunk at a time. Close them.

import type { Handle } from '../binding';
import type { FilePath } from './files';
import { release, unfinished } from './handles';
import { type FileRange, openReader, openWriter, readChunk, type WriteMode, writeChunk } from './jobs/files';
import { type Operation, QUIET } from './operation';

export type { FileRange, WriteMode };

const CHUNK_SIZE = 512 * 1024;

export class FileReader {
  #ended = false;
  #position = 0;

  /** `size` is 0 for a pipe. */
  private constructor(
    private readonly reader: Handle<'reader'>,
    readonly size: number,
  ) {}

  /** A range is cut off at the end of the file. */
  static *open(path: FilePath, range?: FileRange): Operation<FileReader> {
    const { reader, size } = yield* openReader({ path, range }, QUIET);
    return new FileReader(reader, size);
  }

  get ended(): boolean {
    return this.#ended;
  }

  /** Up to `size` bytes, or undefined at the end. The file closes with its last byte. */
  *next(size = CHUNK_SIZE): Operation<Buffer | undefined> {
    if (this.#ended) return undefined;
    const { reader } = this;
    const chunk = yield* readChunk({ reader, size }, QUIET);
    this.#position += chunk.length;
    const mayEndHere = chunk.length === size && this.#position === this.size;
    // Reading on to the end is what verifies that the file has not changed. An abort must not lose `chunk`.
    const beyond = mayEndHere
      ? yield* readChunk({ reader, size: 1 }, { ...QUIET, cleanup: true })
      : undefined;
    this.#ended = chunk.length < size || beyond?.length === 0;
    if (this.#ended) this.close();
    if (beyond?.length) return Buffer.concat([chunk, beyond]);
    return chunk.length > 0 ? chunk : undefined;
  }

  close(): void {
    release(this.reader);
  }
}

/** Closing undoes what was written since the last commit. */
export class FileWriter {
  private constructor(private readonly writer: Handle<'writer'>) {}

  static *open(path: string, mode: WriteMode, overwrite = true): Operation<FileWriter> {
    return new FileWriter(unfinished(yield* openWriter({ path, mode, overwrite }, QUIET)));
  }

  write(bytes: Uint8Array, commit = false): Operation<void> {
    return writeChunk({ writer: this.writer, bytes, commit }, QUIET);
  }

  commit(): Operation<void> {
    return this.write(new Uint8Array(), true);
  }

  close(): void {
    release(this.writer);
  }
}
