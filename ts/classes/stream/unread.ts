import { NO_BYTES } from '../../text/coder';

/** Bytes that have arrived for the program, and that no Read method has returned yet. */
export class Unread {
  /** Whether none have been taken, so that a BOM may come first. */
  atStart = true;
  /** The charset that a BOM declared, and the `StringCharset` that it overrules. */
  marked: { charset: string; instead: string } | undefined;

  #storage: Buffer = NO_BYTES;
  #start = 0;
  #end = 0;

  get length(): number {
    return this.#end - this.#start;
  }

  get bytes(): Buffer {
    return this.#storage.subarray(this.#start, this.#end);
  }

  /** Keeps `chunk`. Bytes that were taken are never written over. */
  add(chunk: Buffer): void {
    if (this.#end + chunk.length <= this.#storage.length) {
      this.#end += chunk.copy(this.#storage, this.#end);
      return;
    }
    const length = this.length + chunk.length;
    this.#storage = this.length === 0 ? chunk : Buffer.concat([this.bytes, chunk], length + this.length);
    this.#start = 0;
    this.#end = length;
  }

  take(count = this.length): Buffer {
    const taken = this.bytes.subarray(0, count);
    this.#start += taken.length;
    this.atStart &&= taken.length === 0;
    return taken;
  }
}
