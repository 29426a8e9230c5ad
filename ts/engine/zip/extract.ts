// Extracting and verifying the entries of a ZIP.

import type { Handle } from '../../binding';
import type { ZipwrightError } from '../../error';
import { ENTRIES_PER_TURN, type ExtractReport, reportOf, type Warning } from '../extraction';
import { release, unfinished } from '../handles';
import type { ExtractOptions } from '../jobs/extract';
import * as jobs from '../jobs/extract';
import type { Password, UnzipItem } from '../jobs/zip-read';
import { type JobOptions, type Operation, pause, QUIET } from '../operation';
import { nameToBytes } from '../raw-names';
import type { ReadItem } from './read';

const stored = (item: ReadItem): UnzipItem => {
  const name = nameToBytes(item.name);
  return name === item.name ? item : { ...item, name };
};

/** Items to extract. Give it to `extractItems` or `UnzipSession.open`, which close it. */
export class ItemList implements jobs.UnzipItems {
  earlier: Handle<'items'> | undefined;
  last: UnzipItem[] = [];

  get isEmpty(): boolean {
    return this.last.length === 0;
  }

  add(item: ReadItem): void {
    this.last.push(stored(item));
  }

  /** Moves the items so far to the native side, since packing a long list at once would stall the event loop. */
  *handOver(): Operation<void> {
    const earlier = yield* jobs.holdItems({ items: this }, QUIET);
    this.close();
    this.earlier = earlier;
  }

  close(): void {
    if (this.earlier) release(this.earlier);
    this.earlier = undefined;
    this.last = [];
  }
}

/** Asks for each item in turn, a slice for each turn of the event loop. Undefined leaves one out. */
export function* gatherItems(
  count: number,
  itemAt: (index: number) => ReadItem | undefined,
): Operation<ItemList> {
  const items = new ItemList();
  try {
    for (let index = 0; index < count; index++) {
      if (index > 0 && index % ENTRIES_PER_TURN === 0) {
        yield* items.handOver();
        yield* pause();
      }
      const item = itemAt(index);
      if (item) items.add(item);
    }
    return items;
  } catch (error) {
    items.close();
    throw error;
  }
}

/** One warning for each kind of guess, since a guess about one name is usually one about most. */
export class NameWarnings {
  readonly #byReason = new Map<string, { name: string; count: number }>();

  add(entry: { name: string; nameWarning?: string | undefined } | undefined): void {
    if (!entry?.nameWarning) return;
    const { name, count } = this.#byReason.get(entry.nameWarning) ?? { name: entry.name, count: 0 };
    this.#byReason.set(entry.nameWarning, { name, count: count + 1 });
  }

  get warnings(): Warning[] {
    return Array.from(this.#byReason, ([reason, { name, count }]) => ({
      name,
      reason: count > 1 ? `${reason} (${count} names in all)` : reason,
    }));
  }
}

export interface UnzipOptions extends ExtractOptions {
  directory: string;
  password: Password;
  /** About how much there is to write, where that is known. */
  bytes?: number;
  /** Hears of each item, by its position, once it is on disk or has been skipped. True aborts. */
  onItem?: ((index: number, extracted: boolean) => boolean) | undefined;
}

export function* extractItems(items: ItemList, options: UnzipOptions): Operation<ExtractReport> {
  const { directory, password, onItem, bytes } = options;
  const onEvent: JobOptions['onEvent'] =
    onItem && (({ name, numbers }) => onItem(numbers[0] ?? 0, name === 'Unzipped'));
  try {
    return yield* reportOf(jobs.unzip({ plan: { items, password, directory, options } }, { onEvent, bytes }));
  } finally {
    items.close();
  }
}

/** Reads and verifies the items, writing nothing. */
export function testItems(
  items: ReadItem[],
  password: Password,
  keepGoing = false,
): Operation<ExtractReport> {
  return reportOf(jobs.verifyItems({ items: items.map(stored), password, keepGoing }));
}

/** The positions of the encrypted items that the password does not open. `isThorough` decodes them to be sure. */
export function findLocked(items: ReadItem[], password: Password, isThorough: boolean): Operation<number[]> {
  return jobs.findLocked({ items: items.map(stored), password, isThorough }, QUIET);
}

/**
 * Extracts items whose bytes arrive over time. They are named by position, and given in rising order.
 * The password is not checked beforehand. Close it, whatever happens.
 */
export class UnzipSession {
  private constructor(private readonly session: Handle<'unzip'>) {}

  static *open(items: ItemList, options: UnzipOptions): Operation<UnzipSession> {
    const { directory, password } = options;
    try {
      return new UnzipSession(
        unfinished(yield* jobs.openUnzip({ plan: { items, password, directory, options } }, QUIET)),
      );
    } finally {
      items.close();
    }
  }

  /** `window` is the archive, with these items' bytes in it. */
  extract(
    first: number,
    count: number,
    window: { handle: Handle<'archive'> },
    password: Password,
  ): Operation<void> {
    return jobs.stepUnzip({ session: this.session, first, count, window, password });
  }

  /** Before the first `write` of an item: takes a time or an owner that only its local header has. */
  readLocalHeader(index: number, window: { handle: Handle<'archive'> }): Operation<void> {
    return jobs.readLocalHeader({ session: this.session, index, window }, QUIET);
  }

  /** The next bytes of an item that the caller decodes, and has verified by the last. Returns false if the item is skipped. */
  write(index: number, bytes: Uint8Array, isLast: boolean): Operation<boolean> {
    return jobs.writeUnzip({ session: this.session, index, bytes, isLast }, QUIET);
  }

  /** Reports an item that the caller could not decode. Throws the same error, unless `keepGoing` is set. */
  fail(index: number, { code, message }: ZipwrightError): Operation<void> {
    return jobs.failUnzip({ session: this.session, index, code, message }, QUIET);
  }

  finish(): Operation<ExtractReport> {
    return reportOf(jobs.finishUnzip({ session: this.session }, QUIET));
  }

  close(): void {
    release(this.session);
  }
}
