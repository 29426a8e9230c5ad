import { Chooser, type Limits, type Rules } from '../engine/extraction';
import { type Archive, openArchive } from '../engine/zip/archive';
import type { Password } from '../engine/zip/methods';
import { itemAt, type ReadItem } from '../engine/zip/read';
import * as check from './check';
import type { PromiseCall } from './promise-call';
import { passwordOf } from './zip-settings';

// A few milliseconds' worth.
const ENTRIES_PER_TURN = 8192;

/** An archive with the caller's password and limits. */
export class OpenArchive {
  private constructor(
    readonly archive: Archive,
    readonly password: Password,
    private readonly limits: Limits,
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
    this.#chooser().checkSize(item);
    return item;
  }

  /** The entries that pass `filter`, within the limits. Their totals become the call's. */
  async select(call: PromiseCall, filter?: Rules['filter']): Promise<Iterable<ReadItem>> {
    const { archive } = this;
    const chosen: number[] = [];
    const chooser = this.#chooser(filter);
    for (let index = 0; index < archive.count; index++) {
      if (index % ENTRIES_PER_TURN === ENTRIES_PER_TURN - 1)
        await call.wait(new Promise((resolve) => setImmediate(resolve)));
      if (chooser.takes(archive.entry(index))) chosen.push(index);
    }
    call.totals = { bytesTotal: chooser.bytesTaken, entriesTotal: chosen.length };
    return {
      *[Symbol.iterator](): Iterator<ReadItem> {
        for (const index of chosen) yield itemAt(archive, index);
      },
    };
  }

  checkTotal(bytes: number): void {
    this.#chooser().checkTotal(bytes);
  }

  #chooser(filter?: Rules['filter']): Chooser {
    return new Chooser({ limits: this.limits, filter }, this.archive.path);
  }
}
