/** First in, first out, in constant time. Taking the first item of a long array or Set is not. */
export class Queue<Item> {
  #newestLast: Item[] = [];
  #oldestLast: Item[] = [];

  get length(): number {
    return this.#newestLast.length + this.#oldestLast.length;
  }

  add(item: Item): void {
    this.#newestLast.push(item);
  }

  take(): Item | undefined {
    if (this.#oldestLast.length === 0)
      [this.#oldestLast, this.#newestLast] = [this.#newestLast.reverse(), this.#oldestLast];
    return this.#oldestLast.pop();
  }
}
