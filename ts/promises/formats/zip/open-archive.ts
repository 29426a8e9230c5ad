import { nextTurn } from '../../../base/event-loop';
import { Chooser, ENTRIES_PER_TURN, type Limits } from '../../../engine/extraction';
import type { Archive } from '../../../engine/zip/archive';
import type { Password } from '../../../engine/zip/methods';
import { itemAt, type ReadItem } from '../../../engine/zip/read';
import type { PromiseCall } from '../../call/promise-call';
import * as check from '../../options/check';
import type { Source } from '../../sources/sources';
import { openSource } from './open-source';
import { passwordOf } from './settings';

/** An archive with the caller's password and limits. */
export class OpenArchive {
  readonly #chooser: Chooser;

  private constructor(
    readonly archive: Archive,
    readonly password: Password,
    readonly limits: Limits,
  ) {
    this.#chooser = new Chooser({ limits }, archive.path);
  }

  static async open(call: PromiseCall, source: Source, options: check.Fields): Promise<OpenArchive> {
    const { codePage, archiveLimits } = options;
    const password = passwordOf(options.get('password', check.string), codePage);
    const archive = await openSource(source, { codePage, limits: archiveLimits }, call);
    return new OpenArchive(archive, password, archiveLimits);
  }

  item(index: number): ReadItem {
    const item = itemAt(this.archive, index);
    this.#chooser.checkSize(item);
    return item;
  }

  /** Checks every entry against the limits. Their totals become the call's. */
  async checkAll(call: PromiseCall): Promise<void> {
    const { archive } = this;
    call.totals = { bytesTotal: archive.totalSize, entriesTotal: archive.count };
    if (archive.totalSize <= this.limits.maxEntrySize) return;
    for (let index = 0; index < archive.count; index++) {
      if (index % ENTRIES_PER_TURN === ENTRIES_PER_TURN - 1) await call.wait(nextTurn());
      this.#chooser.checkSize(archive.entry(index));
    }
  }

  checkTotal(bytes: number): void {
    this.#chooser.checkTotal(bytes);
  }
}
