// Reading the entries of an archive whose bytes are remote. A window is the same archive with the ranges of
// a few entries in memory, so every job reads it as it reads a file, on all threads.

import { binding, type Handle } from '../../binding';
import { release } from '../handles';
import { locateStored, openWindow } from '../jobs/zip-arriving';
import type { ArchivedContent } from '../jobs/zip-read';
import { type Operation, QUIET } from '../operation';
import {
  type HeldRange,
  LONGEST_REQUEST,
  type Pace,
  partsOf,
  type Ranges,
  ReadAhead,
  type Span,
} from '../ranges';
import type { Archive } from './archive';

/** What runs the jobs of one call, and says when it is stopped. */
export interface Runner {
  readonly signal: AbortSignal;
  run<Result>(operation: Operation<Result>): Promise<Result>;
}

export interface Window {
  /** Stands in for the archive in the content of these entries, until the next window is asked for. */
  archive: { handle: Handle<'archive'> };
  indexes: number[];
  /** For a long entry, which comes alone: its stored bytes. `archive` then holds only its local header. */
  stored?: AsyncIterable<Uint8Array>;
}

interface Group {
  indexes: number[];
  spans: Span[];
  isLong: boolean;
}

const MiB = 1024 * 1024;
const FIXED_HEADER = 30;
const LONGEST_HEADER = FIXED_HEADER + 2 * 0xffff;
// Small at first, so that decoding starts soon.
const FIRST_GROUP_BYTES = 2 * MiB;
const GROUP_BYTES_PER_CORE = 8 * MiB;
const MOST_GROUP_BYTES = 64 * MiB;
const MOST_GROUP_ENTRIES = 4096;
// Reading a gap this wide between two entries costs less than another request.
const WIDEST_GAP = 64 * 1024;

function spanOf(archive: Archive, index: number): Span & { isLong: boolean } {
  const { offset, space, compressedSize } = archive.extent(index);
  // An entry that would overlap the next one is refused before any of it is read.
  if (space < FIXED_HEADER + compressedSize) return { offset, length: 0, isLong: false };
  const length = Math.min(space, LONGEST_HEADER + compressedSize);
  return { offset, length, isLong: compressedSize > LONGEST_REQUEST };
}

export const isLong = (archive: Archive, index: number): boolean => spanOf(archive, index).isLong;

/** Enough to hold the entry's local header. */
export function headerSpanOf(archive: Archive, index: number): Span {
  const { offset, length } = spanOf(archive, index);
  const { space, compressedSize } = archive.extent(index);
  return { offset, length: Math.min(length, space - compressedSize, LONGEST_HEADER) };
}

function merged(spans: Span[]): Span[] {
  const joined: Span[] = [];
  let spare = GROUP_BYTES_PER_CORE;
  for (const { offset, length } of spans
    .filter((span) => span.length > 0)
    .sort((a, b) => a.offset - b.offset)) {
    const last = joined.at(-1);
    const gap = last ? offset - (last.offset + last.length) : Number.POSITIVE_INFINITY;
    if (last && gap <= Math.min(WIDEST_GAP, spare)) {
      last.length += gap + length;
      spare -= Math.max(gap, 0);
    } else {
      joined.push({ offset, length });
    }
  }
  return joined;
}

function* groupsOf(archive: Archive, wanted: Iterable<number>): Generator<Group> {
  const most = Math.min(binding().usableCores() * GROUP_BYTES_PER_CORE, MOST_GROUP_BYTES);
  let limit = FIRST_GROUP_BYTES;
  let indexes: number[] = [];
  let spans: Span[] = [];
  let bytes = 0;
  for (const index of wanted) {
    const span = spanOf(archive, index);
    const isFull = span.isLong || bytes + span.length > limit || indexes.length === MOST_GROUP_ENTRIES;
    if (isFull && indexes.length > 0) {
      yield { indexes, spans: merged(spans), isLong: false };
      [indexes, spans, bytes, limit] = [[], [], 0, Math.min(2 * limit, most)];
    }
    if (span.isLong) {
      yield { indexes: [index], spans: [span], isLong: true };
      continue;
    }
    indexes.push(index);
    spans.push(span);
    bytes += span.length;
  }
  if (indexes.length > 0) yield { indexes, spans: merged(spans), isLong: false };
}

/** The groups of some entries, and their ranges, which are asked for ahead of the group in use. */
class Arrivals {
  readonly #groups: Iterator<Group>;
  readonly #planned: Group[] = [];
  readonly #unasked: Iterable<Span>[] = [];
  readonly #ahead: ReadAhead;
  #left = 0;

  constructor(archive: Archive, indexes: Iterable<number>, signal: AbortSignal, pace: Pace) {
    this.#groups = groupsOf(archive, indexes);
    this.#ahead = new ReadAhead(archive.remote as Ranges, this.#requests(), signal, pace);
  }

  nextGroup(): Group | undefined {
    this.#ahead.skip(this.#left);
    if (this.#planned.length === 0) this.#plan();
    const group = this.#planned.shift();
    this.#left = group?.spans.reduce((total, span) => total + span.length, 0) ?? 0;
    return group;
  }

  /** Undefined after the group's last. */
  async nextRange(): Promise<HeldRange | undefined> {
    const range = this.#left > 0 ? await this.#ahead.next() : undefined;
    this.#left -= range?.bytes.length ?? 0;
    return range;
  }

  close(): void {
    this.#ahead.close();
  }

  #plan(): boolean {
    const { done, value: group } = this.#groups.next();
    if (done) return false;
    this.#planned.push(group);
    for (const span of group.spans) this.#unasked.push(partsOf(span));
    return true;
  }

  *#requests(): Generator<Span> {
    do {
      for (let parts = this.#unasked.shift(); parts; parts = this.#unasked.shift()) yield* parts;
    } while (this.#plan());
  }
}

/** A long entry's ranges, without the header in front and whatever follows. */
async function* storedBytes(
  entry: ArchivedContent,
  first: HeldRange,
  arrivals: Arrivals,
  runner: Runner,
): AsyncGenerator<Uint8Array> {
  const { offset, length } = await runner.run(locateStored({ entry }, QUIET));
  const end = offset + length;
  for (
    let range: HeldRange | undefined = first;
    range && range.offset < end;
    range = await arrivals.nextRange()
  )
    yield range.bytes.subarray(Math.max(0, offset - range.offset), end - range.offset);
}

/** Windows over these entries of a remote archive, in the order given. */
export async function* windowsOver(
  archive: Archive,
  wanted: Iterable<number>,
  runner: Runner,
  pace: Pace = 'eager',
): AsyncGenerator<Window> {
  const arrivals = new Arrivals(archive, wanted, runner.signal, pace);
  const open = async (ranges: HeldRange[]): Promise<Window['archive']> => ({
    handle: await runner.run(openWindow({ archive, ranges }, QUIET)),
  });
  async function whole(): Promise<Window['archive']> {
    const ranges: HeldRange[] = [];
    for (let range = await arrivals.nextRange(); range; range = await arrivals.nextRange())
      ranges.push(range);
    return open(ranges);
  }
  try {
    for (let group = arrivals.nextGroup(); group; group = arrivals.nextGroup()) {
      const { indexes } = group;
      const first = group.isLong ? await arrivals.nextRange() : undefined;
      const held = await (first
        ? open([{ ...first, bytes: first.bytes.subarray(0, LONGEST_HEADER) }])
        : whole());
      try {
        const entry = { archive: held, index: indexes[0] as number };
        yield {
          archive: held,
          indexes,
          ...(first && { stored: storedBytes(entry, first, arrivals, runner) }),
        };
      } finally {
        release(held.handle);
      }
    }
  } finally {
    arrivals.close();
  }
}
