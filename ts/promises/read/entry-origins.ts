// From an entry that a reader gave out, back to that reader.

import type { OpenedArchive } from '../api/reading-types';
import type { Directory } from './archive-reader';
import type { Passwords } from './passwords';

/** An open reader, as its entries know it. */
export interface EntryOwner {
  readonly reader: OpenedArchive;
  readonly directory: Directory;
  readonly passwords: Passwords;
  checkOpen(): void;
}

class ReturnsItsArgument {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: a subclass's private fields then go on `target`
    return target;
  }
}

// Private fields leave the entry a plain object to its user, and cost far less than a WeakMap of 200,000.
export class EntryOrigin extends ReturnsItsArgument {
  readonly #owner: EntryOwner;
  readonly #index: number;

  private constructor(entry: object, owner: EntryOwner, index: number) {
    super(entry);
    this.#owner = owner;
    this.#index = index;
  }

  static mark<Entry extends object>(entry: Entry, owner: EntryOwner, index: number): Entry {
    return new EntryOrigin(entry, owner, index) as object as Entry;
  }

  /** Undefined for anything but an entry of a reader. */
  static of(entry: unknown): { owner: EntryOwner; index: number } | undefined {
    if (typeof entry !== 'object' || entry === null || !(#owner in entry)) return undefined;
    return { owner: entry.#owner, index: entry.#index };
  }
}
