import { statSync } from 'node:fs';
import { FileWriter, type WriteMode } from '../../engine/file-stream';
import type { Operation } from '../../engine/operation';
import { NO_BYTES } from '../../text/coder';

function identityOf(path: string): string | undefined {
  const file = statSync(path, { bigint: true, throwIfNoEntry: false });
  return file && `${file.dev}:${file.ino}`;
}

export interface SinkWrite {
  append: boolean;
  /** For a method that fills the stream: none of its bytes count unless it succeeds. */
  tentative: boolean;
  /** The file that the stream reads, which must not be cut short under it. */
  sourcePath: string;
}

/** Opened by the first write. What the program itself writes is in the file at once. */
export class FileSink {
  #writer: FileWriter | undefined;
  #mode: WriteMode | undefined;

  constructor(readonly path: string) {}

  *write(bytes: Buffer, how: SinkWrite): Operation<void> {
    if (!this.#writer) {
      this.#mode = this.#chooseMode(how);
      this.#writer = yield* FileWriter.open(this.path, this.#mode);
    }
    yield* this.#writer.write(bytes, !how.tentative && this.#mode !== 'replace');
  }

  *finish(how: SinkWrite): Operation<void> {
    yield* this.write(NO_BYTES, how);
    yield* (this.#writer as FileWriter).commit();
    this.close();
  }

  /** Undoes tentative writes. */
  close(): void {
    this.#writer?.close();
  }

  #chooseMode({ append, tentative, sourcePath }: SinkWrite): WriteMode {
    const existing = identityOf(this.path);
    if (append && existing) return 'append';
    const isSource = existing && sourcePath && identityOf(sourcePath) === existing;
    return tentative || isSource ? 'replace' : 'truncate';
  }
}
