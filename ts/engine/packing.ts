// A job's parameters and its result cross the binding packed in one buffer, since a Node-API call for each
// field would cost more than a small job does. Handles and long bytes go beside it, as attachments.
// The code generated from ts/seam/ calls these classes; native/binding/packing.h is the other side.

import type { Attachment, Handle } from '../binding';
import { attached } from './attached';

const MOST_SPARE_ROOM = 64 * 1024 * 1024;
// In a long list, copying short bytes is cheaper than attaching them.
const LARGEST_COPIED = 1024;
const FREELY_ATTACHED = 8;
const LONGEST_COPIED_BY_HAND = 24;

export class Packer {
  #bytes = Buffer.allocUnsafe(128);
  #length = 0;
  #handles: Map<Handle<string>, number> | undefined;

  constructor(readonly attachments: Attachment[] = []) {}

  /** Seven bits a byte, lowest first. */
  count(value: number): void {
    this.#makeRoom(10);
    let rest = value > 0 ? Math.min(value, 2 ** 64) : 0;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) this.#bytes[this.#length++] = (rest % 0x80) | 0x80;
    this.#bytes[this.#length++] = rest;
  }

  flag(value: boolean): void {
    this.count(value ? 1 : 0);
  }

  isGiven<Value>(value: Value | undefined): value is Value {
    this.flag(value !== undefined);
    return value !== undefined;
  }

  signed(value: number): void {
    this.#makeRoom(8);
    this.#length = this.#bytes.writeDoubleLE(value, this.#length);
  }

  choice(choices: readonly string[], value: string): void {
    const index = choices.indexOf(value);
    if (index < 0) throw new TypeError(`expected one of ${choices.join(', ')}, found "${value}"`);
    this.count(index);
  }

  text(value: string): void {
    if (value.length <= LONGEST_COPIED_BY_HAND && this.#shortAscii(value)) return;
    const length = Buffer.byteLength(value);
    this.count(length);
    this.#makeRoom(length);
    this.#length += this.#bytes.write(value, this.#length, length);
  }

  rawText(value: string | Uint8Array): void {
    if (typeof value === 'string') {
      this.text(value);
      return;
    }
    this.count(value.length);
    this.#makeRoom(value.length);
    this.#bytes.set(value, this.#length);
    this.#length += value.length;
  }

  bytes(value: Uint8Array): void {
    const { length } = attached(value);
    const isCopied = length <= (this.attachments.length < FREELY_ATTACHED ? 0 : LARGEST_COPIED);
    this.count(isCopied ? 0 : this.attachments.push(value));
    if (isCopied) this.rawText(value);
  }

  handle(value: Handle<string>): void {
    this.#handles ??= new Map();
    const number = this.#handles.get(value) ?? this.attachments.push(value);
    this.#handles.set(value, number);
    this.count(number);
  }

  array<Item>(items: readonly Item[], pack: (to: Packer, item: Item) => void): void {
    this.count(items.length);
    for (const item of items) pack(this, item);
  }

  list<Item>(items: Iterable<Item>, pack: (to: Packer, item: Item) => void): void {
    const list = new Packer(this.attachments);
    for (const item of items) pack(list, item);
    this.bytes(list.finish());
  }

  finish(): Buffer {
    return this.#bytes.subarray(0, this.#length);
  }

  // A call to Node's encoder costs as much as copying dozens of characters.
  #shortAscii(value: string): boolean {
    this.#makeRoom(value.length + 1);
    let bits = 0;
    for (let i = 0; i < value.length; i++) {
      const code = value.charCodeAt(i);
      bits |= code;
      this.#bytes[this.#length + 1 + i] = code;
    }
    if (bits >= 0x80) return false;
    this.#bytes[this.#length] = value.length;
    this.#length += value.length + 1;
    return true;
  }

  #makeRoom(count: number): void {
    if (this.#length + count <= this.#bytes.length) return;
    // Growing generously is cheap: unwritten pages take no memory, while outgrown buffers do until collected.
    const grown = Buffer.allocUnsafe(this.#length + count + Math.min(7 * this.#length, MOST_SPARE_ROOM));
    this.#bytes.copy(grown, 0, 0, this.#length);
    this.#bytes = grown;
  }
}

export class Unpacker {
  constructor(
    private readonly packed: Buffer,
    private readonly attachments: Attachment[],
    public position = 0,
  ) {}

  count(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 0x80) {
      const byte = this.packed[this.position++] ?? 0;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  flag(): boolean {
    return this.count() !== 0;
  }

  signed(): number {
    this.position += 8;
    return this.packed.readDoubleLE(this.position - 8);
  }

  text(): string {
    const length = this.count();
    this.position += length;
    return length === 0 ? '' : this.packed.toString('utf8', this.position - length, this.position);
  }

  /** A string when the bytes are ASCII, and so mean the same in every encoding. */
  rawText(): string | Buffer {
    const start = this.position;
    const length = this.count();
    let bits = 0;
    for (let i = 0; i < length; i++) bits |= this.packed[this.position + i] ?? 0;
    this.position = start;
    return bits < 0x80 ? this.text() : this.#view();
  }

  bytes(): Buffer {
    const number = this.count();
    return number === 0 ? this.#view() : (this.attachments[number - 1] as Buffer);
  }

  handle<Kind extends string>(): Handle<Kind> {
    return this.attachments[this.count() - 1] as Handle<Kind>;
  }

  array<Item>(unpack: (from: Unpacker) => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.count(); left > 0; left--) items.push(unpack(this));
    return items;
  }

  list<Item>(unpack: (from: Unpacker) => Item): PackedList<Item> {
    return new PackedList(this.bytes(), unpack);
  }

  #view(): Buffer {
    const length = this.count();
    this.position += length;
    return this.packed.subarray(this.position - length, this.position);
  }
}

const NO_ATTACHMENTS: Attachment[] = [];

/** Items that stay packed, each after its length, and are unpacked when asked for. */
export class PackedList<Item> implements Iterable<Item> {
  readonly #positions: number[] = [];

  constructor(
    private readonly packed: Buffer,
    private readonly unpack: (from: Unpacker) => Item,
  ) {
    for (const from = new Unpacker(packed, NO_ATTACHMENTS); from.position < packed.length; ) {
      const length = from.count();
      this.#positions.push(from.position);
      from.position += length;
    }
  }

  get length(): number {
    return this.#positions.length;
  }

  at(index: number): Item {
    return this.unpack(new Unpacker(this.packed, NO_ATTACHMENTS, this.#positions[index]));
  }

  *[Symbol.iterator](): Iterator<Item> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }
}
