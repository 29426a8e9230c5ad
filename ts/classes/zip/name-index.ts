import { BlockList } from '../../base/block-list';
import type { EntryRecord } from './record';

/** Finds the last record with a name. Records that share one are kept in the order of their Zip. */
export class NameIndex {
  readonly #byKey = new Map<string, EntryRecord | BlockList<EntryRecord>>();

  constructor(
    records: readonly EntryRecord[],
    private readonly keyOf: (name: string) => string,
    private readonly indexOf: (record: EntryRecord) => number,
  ) {
    for (const record of records) this.add(record);
  }

  last(name: string): EntryRecord | undefined {
    const found = this.#byKey.get(this.keyOf(name));
    return found instanceof BlockList ? found.at(found.length - 1) : found;
  }

  /** The record must be in the Zip, here and in `remove`. */
  add(record: EntryRecord): void {
    const key = this.keyOf(record.name);
    const found = this.#byKey.get(key);
    if (!found) {
      this.#byKey.set(key, record);
      return;
    }
    const group = found instanceof BlockList ? found : BlockList.of([found]);
    group.insert(this.#placeIn(group, record), record);
    this.#byKey.set(key, group);
  }

  remove(record: EntryRecord): void {
    const key = this.keyOf(record.name);
    const found = this.#byKey.get(key);
    if (found instanceof BlockList && found.length > 1) found.removeAt(this.#placeIn(found, record));
    else this.#byKey.delete(key);
  }

  /** How many of the group come before the record. */
  #placeIn(group: BlockList<EntryRecord>, record: EntryRecord): number {
    const index = this.indexOf(record);
    let low = 0;
    for (let high = group.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.indexOf(group.at(middle) as EntryRecord) < index) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
