// Long lists cross the binding packed in one buffer. native/base/records.h is the other side.

const MOST_SPARE_ROOM = 64 * 1024 * 1024;

export class RecordWriter {
  #bytes = Buffer.allocUnsafe(512);
  #length = 0;

  #makeRoom(count: number): void {
    if (this.#length + count <= this.#bytes.length) return;
    // Room that is never written costs no memory, while each outgrown buffer does until it is collected.
    const grown = Buffer.allocUnsafe(this.#length + count + Math.min(7 * this.#length, MOST_SPARE_ROOM));
    this.#bytes.copy(grown, 0, 0, this.#length);
    this.#bytes = grown;
  }

  /** Seven bits a byte, lowest first. */
  count(value: number): this {
    this.#makeRoom(8);
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) this.#bytes[this.#length++] = (rest % 0x80) | 0x80;
    this.#bytes[this.#length++] = rest;
    return this;
  }

  flag(value: boolean): this {
    return this.count(value ? 1 : 0);
  }

  time(milliseconds: number): this {
    this.#makeRoom(8);
    this.#length = this.#bytes.writeDoubleLE(milliseconds, this.#length);
    return this;
  }

  /** A string as UTF-8, or bytes as they are. */
  text(value: string | Uint8Array): this {
    const length = typeof value === 'string' ? Buffer.byteLength(value) : value.length;
    this.count(length).#makeRoom(length);
    if (length === 0) return this;
    if (typeof value === 'string') this.#bytes.write(value, this.#length, length);
    else this.#bytes.set(value, this.#length);
    this.#length += length;
    return this;
  }

  finish(): Buffer {
    return this.#bytes.subarray(0, this.#length);
  }
}

export class RecordReader {
  readonly #bytes: Buffer;

  constructor(
    bytes: Buffer,
    public position = 0,
  ) {
    this.#bytes = bytes;
  }

  get atEnd(): boolean {
    return this.position >= this.#bytes.length;
  }

  count(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 0x80) {
      const byte = this.#bytes[this.position++] ?? 0;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  time(): number {
    this.position += 8;
    return this.#bytes.readDoubleLE(this.position - 8);
  }

  /** A view of the list's own memory. */
  bytes(): Buffer {
    const length = this.count();
    this.position += length;
    return this.#bytes.subarray(this.position - length, this.position);
  }

  /** UTF-8; what is not valid becomes U+FFFD. */
  text(): string {
    const length = this.count();
    this.position += length;
    return length === 0 ? '' : this.#bytes.toString('utf8', this.position - length, this.position);
  }

  /** A string when the bytes are ASCII, and so mean the same in every encoding. */
  asciiOrBytes(): string | Buffer {
    const start = this.position;
    const length = this.count();
    let bits = 0;
    for (let i = 0; i < length; i++) bits |= this.#bytes[this.position + i] ?? 0;
    this.position = start;
    return bits < 0x80 ? this.text() : this.bytes();
  }
}
