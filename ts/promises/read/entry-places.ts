// From an entry that a reader gave out, back to its archive.

import type { Archive } from '../../engine/zip/archive';
import type { Password } from '../../engine/zip/methods';

/** An open reader, as its entries know it. */
export interface EntryOwner {
  readonly archive: Archive;
  readonly password: Password;
  checkOpen(): void;
}

class Existing {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: a subclass's private fields then go on `target`
    return target;
  }
}

// Private fields leave the entry a plain object to its user, and cost far less than a WeakMap of 200,000.
export class Placed extends Existing {
  readonly #owner: EntryOwner;
  readonly #index: number;

  private constructor(entry: object, owner: EntryOwner, index: number) {
    super(entry);
    this.#owner = owner;
    this.#index = index;
  }

  static mark<Entry extends object>(entry: Entry, owner: EntryOwner, index: number): Entry {
    return new Placed(entry, owner, index) as object as Entry;
  }

  static find(entry: unknown): { owner: EntryOwner; index: number } | undefined {
    if (typeof entry !== 'object' || entry === null || !(#owner in entry)) return undefined;
    return { owner: entry.#owner, index: entry.#index };
  }
}

/** Undefined for anything but an entry of a reader. Fails if that reader has been closed. */
export function placeOf(entry: unknown): { archive: Archive; index: number; password: Password } | undefined {
  const place = Placed.find(entry);
  place?.owner.checkOpen();
  return place && { archive: place.owner.archive, index: place.index, password: place.owner.password };
}
