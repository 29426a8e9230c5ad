// A list that stays quick when items come and go at any index. It is cut into short blocks, so a change moves
// the items of one block only. Where each later block starts is worked out again when next needed.

const BLOCK_LENGTH = 1024;

export interface Block<Item> {
  readonly items: Item[];
  /** Its place among the blocks. */
  number: number;
  /** The index of its first item. */
  start: number;
}

export class BlockList<Item> {
  readonly #blocks: Block<Item>[] = [{ items: [], number: 0, start: 0 }];
  #length = 0;
  /** `start` is right up to this block. */
  #lastCounted = 0;

  /** `onPlaced` is told the block of each item that is added or moved, which `indexOf` needs. */
  constructor(private readonly onPlaced?: (item: Item, block: Block<Item>) => void) {}

  static of<Item>(items: Iterable<Item>): BlockList<Item> {
    const list = new BlockList<Item>();
    for (const item of items) list.insert(list.length, item);
    return list;
  }

  get length(): number {
    return this.#length;
  }

  at(index: number): Item | undefined {
    const { items, start } = this.#blockAt(index);
    return items[index - start];
  }

  /** -1 for a block of another list. */
  indexOf(item: Item, block: Block<Item>): number {
    if (this.#blocks[block.number] !== block) return -1;
    while (this.#lastCounted < block.number) this.#countNext();
    return block.start + block.items.indexOf(item);
  }

  /** The index of the first match from `from` on, or -1. */
  findIndex(matches: (item: Item) => boolean, from = 0): number {
    for (let index = from; index < this.#length; ) {
      const { items, start } = this.#blockAt(index);
      for (; index < start + items.length; index++) if (matches(items[index - start] as Item)) return index;
    }
    return -1;
  }

  insert(index: number, item: Item): void {
    const block = this.#blockAt(index);
    const { items } = block;
    if (index === this.#length++) items.push(item);
    else items.splice(index - block.start, 0, item);
    this.onPlaced?.(item, block);
    this.#lastCounted = block.number;
    if (items.length > BLOCK_LENGTH) this.#split(block);
  }

  removeAt(index: number): void {
    const block = this.#blockAt(index);
    block.items.splice(index - block.start, 1);
    this.#length--;
    this.#lastCounted = block.number;
    if (block.items.length > 0 || block.number === 0) return;
    this.#blocks.splice(block.number, 1);
    this.#renumberAfter(--this.#lastCounted);
  }

  toArray(): Item[] {
    const all = new Array<Item>(this.#length);
    let index = 0;
    for (const { items } of this.#blocks) for (const item of items) all[index++] = item;
    return all;
  }

  #block(number: number): Block<Item> {
    return this.#blocks[number] as Block<Item>;
  }

  #countNext(): void {
    const { start, items } = this.#block(this.#lastCounted);
    this.#block(++this.#lastCounted).start = start + items.length;
  }

  /** The last block that starts at or before `index`. */
  #blockAt(index: number): Block<Item> {
    const last = this.#blocks.length - 1;
    while (this.#lastCounted < last && this.#block(this.#lastCounted).start <= index) this.#countNext();
    let low = this.#block(this.#lastCounted).start <= index ? this.#lastCounted : 0;
    for (let high = this.#lastCounted; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (this.#block(middle).start <= index) low = middle;
      else high = middle - 1;
    }
    return this.#block(low);
  }

  #split({ items, number }: Block<Item>): void {
    const second: Block<Item> = { items: items.splice(BLOCK_LENGTH / 2), number: 0, start: 0 };
    this.#blocks.splice(number + 1, 0, second);
    this.#renumberAfter(number);
    for (const item of second.items) this.onPlaced?.(item, second);
  }

  #renumberAfter(number: number): void {
    for (let next = number + 1; next < this.#blocks.length; next++) this.#block(next).number = next;
  }
}
