// Extracting and verifying the entries of a ZIP.

import type { Handle } from '../../binding';
import type { ZipwrightError } from '../../error';
import {
  Chooser,
  ENTRIES_PER_TURN,
  type ExtractReport,
  type Rules,
  reportOf,
  type Warning,
} from '../extraction';
import { release, unfinished } from '../handles';
import type { ExtractOptions } from '../jobs/extract';
import * as jobs from '../jobs/extract';
import type { Password, UnzipItem } from '../jobs/zip-read';
import { type JobOptions, type Operation, pause, QUIET } from '../operation';
import { nameToBytes } from '../raw-names';
import type { Archive } from './archive';
import type { ReadItem } from './read';

/** Give it to `extractItems` or `UnzipSession.open`, which let go of it. */
export type GatheredItems = jobs.UnzipItems;

const stored = (item: ReadItem): UnzipItem => {
  const name = nameToBytes(item.name);
  return name === item.name ? item : { ...item, name };
};

function letGo({ earlier }: GatheredItems): void {
  if (earlier) release(earlier);
}

/** Asks for each item in turn, a slice for each turn of the event loop. Undefined leaves one out. */
export function* gatherItems(
  count: number,
  itemAt: (index: number) => ReadItem | undefined,
): Operation<GatheredItems> {
  let items: GatheredItems & { last: UnzipItem[] } = { last: [] };
  try {
    for (let index = 0; index < count; index++) {
      if (index > 0 && index % ENTRIES_PER_TURN === 0) {
        const earlier = yield* jobs.holdItems({ items }, QUIET);
        letGo(items);
        items = { earlier, last: [] };
        yield* pause();
      }
      const item = itemAt(index);
      if (item) items.last.push(stored(item));
    }
    return items;
  } catch (error) {
    letGo(items);
    throw error;
  }
}

/** One warning for each kind of guess, since a guess about one name is usually one about most. */
export class Doubts {
  readonly #byReason = new Map<string, { name: string; count: number }>();

  add(entry: { name: string; doubt?: string | undefined } | undefined): void {
    if (!entry?.doubt) return;
    const { name, count } = this.#byReason.get(entry.doubt) ?? { name: entry.name, count: 0 };
    this.#byReason.set(entry.doubt, { name, count: count + 1 });
  }

  get warnings(): Warning[] {
    return Array.from(this.#byReason, ([reason, { name, count }]) => ({
      name,
      reason: count > 1 ? `${reason} (${count} names in all)` : reason,
    }));
  }
}

export interface ChosenItems extends Pick<ExtractReport, 'skipped' | 'warnings'> {
  items: GatheredItems;
  /** Of each item, in the archive. */
  indexes: number[];
  bytesTotal: number;
}

/** The entries that the rules take, within their limits. */
export function* chooseItems(archive: Archive, rules: Rules): Operation<ChosenItems> {
  const chooser = new Chooser(rules, archive.path);
  const doubts = new Doubts();
  const indexes: number[] = [];
  const skipped: Warning[] = [];
  const items = yield* gatherItems(archive.count, (index) => {
    const entry = archive.entry(index);
    const placement = chooser.place(entry);
    if (placement?.whySkipped) skipped.push({ name: entry.name, reason: placement.whySkipped });
    if (!placement || placement.whySkipped) return undefined;
    doubts.add(entry);
    indexes.push(index);
    const { type, size, dosAttributes, hasPosixName } = entry;
    const {
      name = entry.name,
      modifiedMs = entry.modifiedMs,
      mode: permissions = entry.permissions,
    } = placement;
    const content = { kind: 'archived', archive, index } as const;
    return { content, name, hasPosixName, type, size, modifiedMs, permissions, dosAttributes };
  });
  return {
    items,
    indexes,
    bytesTotal: chooser.bytesTaken,
    skipped,
    warnings: [...archive.warnings, ...doubts.warnings],
  };
}

export interface UnzipOptions extends ExtractOptions {
  directory: string;
  password: Password;
  /** About how much there is to write, where that is known. */
  bytes?: number;
  /** Hears of each item, by its position, once it is on disk or has been skipped. True aborts. */
  onItem?: ((index: number, extracted: boolean) => boolean) | undefined;
}

export function* extractItems(items: GatheredItems, options: UnzipOptions): Operation<ExtractReport> {
  const { directory, password, onItem, bytes } = options;
  const onEvent: JobOptions['onEvent'] =
    onItem && (({ name, numbers }) => onItem(numbers[0] ?? 0, name === 'Unzipped'));
  try {
    return yield* reportOf(jobs.unzip({ plan: { items, password, directory, options } }, { onEvent, bytes }));
  } finally {
    letGo(items);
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

/**
 * Extracts items whose bytes arrive over time. They are named by position, and given in rising order.
 * The password is not checked beforehand. Close it, whatever happens.
 */
export class UnzipSession {
  private constructor(private readonly session: Handle<'unzip'>) {}

  static *open(items: GatheredItems, options: UnzipOptions): Operation<UnzipSession> {
    const { directory, password } = options;
    try {
      return new UnzipSession(
        unfinished(yield* jobs.openUnzip({ plan: { items, password, directory, options } }, QUIET)),
      );
    } finally {
      letGo(items);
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

  /** The next bytes of an item that the caller decodes, and has verified by the last. False: send no more. */
  write(index: number, bytes: Uint8Array, isLast: boolean): Operation<boolean> {
    return jobs.writeUnzip({ session: this.session, index, bytes, isLast }, QUIET);
  }

  /** The caller could not decode that item. Fails likewise, unless it is to keep going. */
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
