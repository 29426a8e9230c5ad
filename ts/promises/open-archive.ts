import { nextTurn } from '../base/event-loop';
import { Chooser, ENTRIES_PER_TURN, type Limits } from '../engine/extraction';
import { type Archive, openArchive } from '../engine/zip/archive';
import type { Password } from '../engine/zip/methods';
import { itemAt, type ReadItem } from '../engine/zip/read';
import * as check from './check';
import type { PromiseCall } from './promise-call';
import { passwordOf } from './zip-settings';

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

  /** Every entry, once all are known to be within the limits. Their totals become the call's. */
  async select(call: PromiseCall): Promise<Iterable<ReadItem>> {
    const { archive } = this;
    const chooser = this.#chooser();
    for (let index = 0; index < archive.count; index++) {
      if (index % ENTRIES_PER_TURN === ENTRIES_PER_TURN - 1) await call.wait(nextTurn());
      chooser.place(archive.entry(index));
    }
    call.totals = { bytesTotal: chooser.bytesTaken, entriesTotal: archive.count };
    return {
      *[Symbol.iterator](): Iterator<ReadItem> {
        for (let index = 0; index < archive.count; index++) yield itemAt(archive, index);
      },
    };
  }

  checkTotal(bytes: number): void {
    this.#chooser().checkTotal(bytes);
  }

  #chooser(): Chooser {
    return new Chooser({ limits: this.limits }, this.archive.path);
  }
}
