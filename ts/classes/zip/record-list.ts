import { BlockList } from '../../base/block-list';
import { NameIndex } from './name-index';
import { EntryRecord, shownName } from './record';
import type { Matcher } from './wildcard';

const newList = (): BlockList<EntryRecord> =>
  new BlockList((record, block) => {
    record.place = block;
  });

/** A Zip's entries in order. Each index and count is built on first use, then kept up to date. */
export class RecordList {
  #list = newList();
  #lastId = 0;
  /** Records up to this ID belong to an archive that has been closed. */
  #lastClearedId = 0;
  /** Removed from the end, so the next record to be appended follows it. */
  #removedLast: EntryRecord | undefined;

  #all: readonly EntryRecord[] | undefined;
  #fileCount: number | undefined;
  #byId: Map<number, EntryRecord> | undefined;
  #byName: NameIndex | undefined;
  #byLowerCaseName: NameIndex | undefined;
  /** Nothing before `index` matches, so a loop that deletes the first match need not start over. */
  #search: { key: string; index: number } | undefined;

  get count(): number {
    return this.#list.length;
  }

  /** A copy, made again after every change. */
  get all(): readonly EntryRecord[] {
    this.#all ??= this.#list.toArray();
    return this.#all;
  }

  get fileCount(): number {
    this.#fileCount ??= this.all.reduce((count, record) => count + Number(!record.isDirectory), 0);
    return this.#fileCount;
  }

  at(index: number): EntryRecord | undefined {
    return this.#list.at(index);
  }

  has(record: EntryRecord): boolean {
    return this.#indexOf(record) >= 0;
  }

  add(record: EntryRecord, index = this.count): EntryRecord {
    if (this.#removedLast && index === this.count) {
      this.#removedLast.place = record;
      this.#removedLast = undefined;
    }
    record.id = ++this.#lastId;
    this.#list.insert(index, record);
    this.#all = undefined;
    if (this.#search && index < this.#search.index) this.#search = undefined;
    this.#byId?.set(record.id, record);
    this.#indexName(record);
    return record;
  }

  remove(record: EntryRecord): void {
    const index = this.#indexOf(record);
    this.#unindexName(record);
    this.#byId?.delete(record.id);
    this.#list.removeAt(index);
    this.#all = undefined;
    if (this.#search && index < this.#search.index) this.#search.index--;
    record.remove(this.at(index));
    if (record.place) return;
    if (this.#removedLast) this.#removedLast.place = record;
    this.#removedLast = record;
  }

  keepOnly(keep: (record: EntryRecord) => boolean): void {
    for (const record of this.all) if (!keep(record)) this.remove(record);
  }

  clear(): void {
    for (const record of this.all) record.remove(undefined);
    this.#list = newList();
    this.#lastClearedId = this.#lastId;
    this.#removedLast = undefined;
    this.#all = undefined;
    this.#byId = undefined;
    this.#forgetNames();
  }

  rename(record: EntryRecord, name: string): void {
    this.#unindexName(record);
    record.name = name;
    this.#indexName(record);
    if (this.#search && this.#indexOf(record) < this.#search.index) this.#search = undefined;
  }

  /** For when the archives' code page has changed. */
  rereadNames(): void {
    for (const record of this.all) record.rereadName();
    this.#forgetNames();
  }

  /** The index of the first record after this one's place, even if it has been removed. */
  indexAfter(record: EntryRecord): number {
    if (record.id <= this.#lastClearedId) return this.count;
    if (!record.removed) return this.#indexOf(record) + 1;
    let next = record;
    while (next.place instanceof EntryRecord) next = next.place;
    // Shortens the way for the next search.
    for (let passed = record; passed !== next; ) {
      const following = passed.place as EntryRecord;
      passed.place = next;
      passed = following;
    }
    return next.removed ? this.count : this.#indexOf(next);
  }

  withId(id: number): EntryRecord | undefined {
    this.#byId ??= new Map(this.all.map((record) => [record.id, record]));
    return this.#byId.get(id);
  }

  /** An exact match comes first. Among equals the last wins, as it does on extraction. */
  named(name: string, caseSensitive: boolean): EntryRecord | undefined {
    this.#byName ??= new NameIndex(this.all, shownName, this.#indexOf);
    const exact = this.#byName.last(name);
    if (exact || caseSensitive) return exact;
    this.#byLowerCaseName ??= new NameIndex(this.all, (text) => shownName(text).toLowerCase(), this.#indexOf);
    return this.#byLowerCaseName.last(name);
  }

  /** The first from `start` on whose name matches. Searches with one `key` must match the same names. */
  matching(start: number, matches: Matcher, key: string): EntryRecord | undefined {
    const from = this.#search?.key === key ? Math.max(start, this.#search.index) : start;
    const index = this.#list.findIndex(({ name }) => matches(name), from);
    if (start === 0) this.#search = { key, index: index < 0 ? this.count : index };
    return this.at(index);
  }

  readonly #indexOf = (record: EntryRecord): number => {
    const { place } = record;
    return !place || place instanceof EntryRecord ? -1 : this.#list.indexOf(record, place);
  };

  #indexName(record: EntryRecord): void {
    if (this.#fileCount !== undefined && !record.isDirectory) this.#fileCount++;
    this.#byName?.add(record);
    this.#byLowerCaseName?.add(record);
  }

  #unindexName(record: EntryRecord): void {
    if (this.#fileCount !== undefined && !record.isDirectory) this.#fileCount--;
    this.#byName?.remove(record);
    this.#byLowerCaseName?.remove(record);
  }

  #forgetNames(): void {
    this.#fileCount = undefined;
    this.#byName = undefined;
    this.#byLowerCaseName = undefined;
    this.#search = undefined;
  }
}
