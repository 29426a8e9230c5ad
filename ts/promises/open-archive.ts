import { type Archive, type ArchiveEntry, openArchive } from '../engine/zip/archive';
import type { Password } from '../engine/zip/methods';
import { itemAt, type ReadItem } from '../engine/zip/read';
import { ZipwrightError } from '../error';
import * as check from './check';
import type { PromiseCall } from './promise-call';
import type { ArchiveLimits, UnzipOptions } from './types';
import { passwordOf } from './zip-settings';

// A few milliseconds' worth.
const ENTRIES_PER_TURN = 8192;

/** An archive with the caller's password and limits. Declared sizes can be trusted: no entry ever gives more. */
export class OpenArchive {
  private constructor(
    readonly archive: Archive,
    readonly password: Password,
    private readonly limits: Record<keyof ArchiveLimits, number>,
  ) {}

  static async open(call: PromiseCall, source: unknown, options: check.Fields): Promise<OpenArchive> {
    const { codePage, archiveLimits } = options;
    const password = passwordOf(options.get('password', check.string), codePage);
    const opening = openArchive(check.pathOrBytes(source, 'archive'), {
      codePage,
      maxEntries: archiveLimits.maxEntries,
    });
    return new OpenArchive(await call.run(opening), password, archiveLimits);
  }

  item(index: number): ReadItem {
    const item = itemAt(this.archive, index);
    this.#checkSize(item);
    return item;
  }

  /** The entries that pass `filter`, within the limits. Their totals become the call's. */
  async select(call: PromiseCall, filter?: UnzipOptions['filter']): Promise<Iterable<ReadItem>> {
    const { archive } = this;
    const chosen: number[] = [];
    let bytesTotal = 0;
    for (let index = 0; index < archive.count; index++) {
      if (index % ENTRIES_PER_TURN === ENTRIES_PER_TURN - 1)
        await call.wait(new Promise((resolve) => setImmediate(resolve)));
      const entry = archive.entry(index);
      const { name, type, size, modifiedMs, permissions: mode } = entry;
      if (filter && !check.verdict(filter({ name, type, size, mtime: new Date(modifiedMs), mode }))) continue;
      this.#checkSize(entry);
      chosen.push(index);
      bytesTotal += size;
    }
    this.checkTotal(bytesTotal);
    call.totals = { bytesTotal, entriesTotal: chosen.length };
    return {
      *[Symbol.iterator](): Iterator<ReadItem> {
        for (const index of chosen) yield itemAt(archive, index);
      },
    };
  }

  checkTotal(bytes: number): void {
    const { maxTotalSize } = this.limits;
    if (bytes <= maxTotalSize) return;
    throw new ZipwrightError(
      'LIMIT_EXCEEDED',
      `the entries come to ${bytes} bytes, and maxTotalSize is ${maxTotalSize}`,
      { path: this.archive.path },
    );
  }

  #checkSize({ name, size }: Pick<ArchiveEntry, 'name' | 'size'>): void {
    const { maxEntrySize } = this.limits;
    if (size <= maxEntrySize) return;
    throw new ZipwrightError(
      'LIMIT_EXCEEDED',
      `the entry is ${size} bytes, and maxEntrySize is ${maxEntrySize}`,
      { entry: name, path: this.archive.path },
    );
  }
}
