import { tmpdir } from 'node:os';
import { runSync } from '../../engine/drivers';
import { release } from '../../engine/handles';
import { readPositional } from '../../engine/jobs/files';
import { finishSpool, openSpool, writeSpool } from '../../engine/jobs/zip-arriving';

/** A queue of bytes in a temporary file. Only blocking calls fill it. Close it. */
export class Overflow {
  readonly #spool = runSync(openSpool({ directory: tmpdir() }));
  /** The same file, for reading. It sees later writes too. */
  readonly #file = runSync(finishSpool({ spool: this.#spool }));
  #readAt = 0;
  #writeAt = 0;

  get length(): number {
    return this.#writeAt - this.#readAt;
  }

  /** Adds all of `bytes` or, on failure, none. */
  push(bytes: Buffer): void {
    runSync(writeSpool({ spool: this.#spool, bytes }));
    this.#writeAt += bytes.length;
  }

  take(most: number): Buffer {
    const length = Math.min(most, this.length);
    const bytes = runSync(readPositional({ file: this.#file, offset: this.#readAt, length }));
    this.#readAt += length;
    return bytes;
  }

  close(): void {
    release(this.#spool);
    release(this.#file);
  }
}
