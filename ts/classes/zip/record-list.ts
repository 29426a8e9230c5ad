import type { EntryRecord } from './record';

/** A Zip's entries in order. The indexes by name and ID are built on first use, then kept up to date. */
export class RecordList {
  /** Records up to this ID belong to an archive that has been closed. */
  lastClearedId = 0;

  #records: EntryRecord[] = [];
  #lastId = 0;
  #directoryCount = 0;
  #byId: Map<number, EntryRecord> | undefined;
  // By lower-case name, since a lookup may ignore case and names may repeat.
  #byName: Map<string, EntryRecord[]> | undefined;

  get all(): readonly EntryRecord[] {
    return this.#records;
  }

  get fileCount(): number {
    return this.#records.length - this.#directoryCount;
  }

  add(record: EntryRecord, index = this.#records.length): EntryRecord {
    record.id = ++this.#lastId;
    const before = this.#records[index - 1]?.order;
    const after = this.#records[index]?.order;
    record.order = after === undefined ? this.#lastId : ((before ?? after - 2) + after) / 2;
    if (after === undefined) this.#records.push(record);
    else this.#records.splice(index, 0, record);
    if (record.order === before || record.order === after) this.#renumber();
    if (record.isDirectory) this.#directoryCount++;
    this.#byId?.set(record.id, record);
    this.#indexName(record);
    return record;
  }

  has(record: EntryRecord): boolean {
    return this.#records[this.indexAfter(record) - 1] === record;
  }

  remove(record: EntryRecord): void {
    this.#records.splice(this.indexAfter(record) - 1, 1);
    this.#forget(record);
  }

  keepOnly(keep: (record: EntryRecord) => boolean): void {
    this.#records = this.#records.filter((record) => {
      if (keep(record)) return true;
      this.#forget(record);
      return false;
    });
  }

  clear(): void {
    this.#byId = undefined;
    this.#byName = undefined;
    this.keepOnly(() => false);
    this.lastClearedId = this.#lastId;
  }

  rename(record: EntryRecord, name: string): void {
    this.#unindexName(record);
    this.#directoryCount += Number(name.endsWith('/')) - Number(record.isDirectory);
    record.name = name;
    this.#indexName(record);
  }

  /** The index of the first record after this one's place, even if it has been removed. */
  indexAfter({ order }: EntryRecord): number {
    let low = 0;
    for (let high = this.#records.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((this.#records[middle] as EntryRecord).order <= order) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  withId(id: number): EntryRecord | undefined {
    this.#byId ??= new Map(this.#records.map((record) => [record.id, record]));
    return this.#byId.get(id);
  }

  /** An exact match comes first. Among equals the last wins, as it does on extraction. */
  named(name: string, caseSensitive: boolean): EntryRecord | undefined {
    if (!this.#byName) {
      this.#byName = new Map();
      for (const record of this.#records) this.#indexName(record);
    }
    const alike = this.#byName.get(name.toLowerCase())?.sort((a, b) => a.order - b.order);
    return alike?.findLast((record) => record.name === name) ?? (caseSensitive ? undefined : alike?.at(-1));
  }

  #forget(record: EntryRecord): void {
    if (record.isDirectory) this.#directoryCount--;
    this.#byId?.delete(record.id);
    this.#unindexName(record);
    record.remove();
  }

  #indexName(record: EntryRecord): void {
    if (!this.#byName) return;
    const key = record.name.toLowerCase();
    const alike = this.#byName.get(key);
    if (alike) alike.push(record);
    else this.#byName.set(key, [record]);
  }

  #unindexName(record: EntryRecord): void {
    const alike = this.#byName?.get(record.name.toLowerCase());
    alike?.splice(alike.indexOf(record), 1);
  }

  // Many insertions at one place use up the numbers between two neighbours.
  #renumber(): void {
    for (const [index, record] of this.#records.entries()) record.order = index + 1;
  }
}
