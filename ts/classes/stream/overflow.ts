import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { ZipwrightError } from '../../error';

const abandoned = new FinalizationRegistry<number>(closeSync);

/** A queue of bytes in a private file that has no name. Only blocking calls fill it. Close it. */
export class Overflow {
  readonly #descriptor: number;
  #readAt = 0;
  #writeAt = 0;

  constructor() {
    // No folder of its own, which Windows would refuse to remove while the file is open.
    const file = path.join(tmpdir(), `zipwright-${crypto.randomUUID()}`);
    this.#descriptor = openSync(file, 'wx+', 0o600);
    abandoned.register(this, this.#descriptor, this);
    unlinkSync(file);
  }

  get length(): number {
    return this.#writeAt - this.#readAt;
  }

  /** Adds all of `bytes` or, on failure, none. */
  push(bytes: Buffer): void {
    for (let done = 0; done < bytes.length; ) {
      const count = Math.min(bytes.length - done, 2 ** 30);
      done += writeSync(this.#descriptor, bytes, done, count, this.#writeAt + done);
    }
    this.#writeAt += bytes.length;
  }

  take(most: number): Buffer {
    const bytes = Buffer.allocUnsafe(Math.min(most, this.length));
    const count = readSync(this.#descriptor, bytes, 0, bytes.length, this.#readAt);
    if (count === 0) throw new ZipwrightError('EIO', "the stream's temporary file was cut short");
    this.#readAt += count;
    return bytes.subarray(0, count);
  }

  close(): void {
    abandoned.unregister(this);
    closeSync(this.#descriptor);
  }
}
