// A program that reads an archive's small entries in order would pay for a hop to another thread with each.
// Once reads come in order, the next entries are decoded together, before they are asked for.

import { hasTimeThisTurn, nextTurn } from '../../../base/event-loop';
import { runAsync, runSync } from '../../../engine/drivers';
import { readNeighbours } from '../../../engine/jobs/zip-read';
import { mayRunInline } from '../../../engine/scheduling';
import type { Archive } from '../../../engine/zip/archive';
import { isPlain } from '../../../engine/zip/methods';

const FIRST_BATCH_BYTES = 64 * 1024;
const LARGEST_BATCH_BYTES = 512 * 1024;
// What an entry costs apart from its bytes, which also bounds their number.
const BYTES_PER_ENTRY = 1024;
// Folders, and files of no interest, come between.
const LONGEST_GAP = 16;

type Contents = (Buffer | undefined)[];

interface Batch {
  first: number;
  end: number;
  /** Each is handed over once. They stop before an entry that failed, whose own read will say why. */
  contents: Contents | Promise<Contents>;
}

export class EntriesAhead {
  #current: Batch | undefined;
  #following: Batch | undefined;
  #lastIndex = Number.NEGATIVE_INFINITY;
  #batchBytes = FIRST_BATCH_BYTES;
  #working: Promise<unknown> | undefined;

  constructor(
    private readonly archive: Archive,
    private readonly maxEntrySize: number,
  ) {
    // A short archive is likely to be read whole.
    if (archive.totalSize <= FIRST_BATCH_BYTES) this.#lastIndex = -1;
  }

  /** The entry's verified contents, or undefined if it must be read by itself. Never fails. */
  take(index: number): Buffer | undefined | Promise<Buffer | undefined> {
    const isInOrder = index > this.#lastIndex && index <= this.#lastIndex + LONGEST_GAP;
    this.#lastIndex = index;
    const holds = (batch?: Batch): boolean =>
      batch !== undefined && index >= batch.first && index < batch.end;
    if (!holds(this.#current)) {
      if (!isInOrder) this.#batchBytes = FIRST_BATCH_BYTES;
      if (holds(this.#following)) this.#current = this.#following;
      else this.#current = this.#begin(index, isInOrder ? this.archive.count : index + 1);
      const isWorthTheHop = isInOrder && this.#current && this.#batchBytes > 2 * FIRST_BATCH_BYTES;
      this.#following = isWorthTheHop ? this.#begin(this.#current?.end ?? 0, this.archive.count) : undefined;
    }
    if (!this.#current) return undefined;
    const { first, contents } = this.#current;
    const handOver = (all: Contents): Buffer | undefined => {
      const bytes = all[index - first];
      if (bytes) all[index - first] = undefined;
      return bytes;
    };
    if (!Array.isArray(contents)) return contents.then(handOver);
    return hasTimeThisTurn() ? handOver(contents) : nextTurn().then(() => handOver(contents));
  }

  /** Drops what is held. Resolves once no job is reading the archive. */
  close(): Promise<unknown> | undefined {
    this.#current = undefined;
    this.#following = undefined;
    return this.#working;
  }

  #begin(first: number, limit: number): Batch | undefined {
    const { archive } = this;
    let end = first;
    let bytes = 0;
    for (; end < limit; end++) {
      const record = archive.extent(end);
      const { size, compressedSize } = record;
      const cost = Math.max(size, compressedSize) + BYTES_PER_ENTRY;
      if (!isPlain(record) || size > this.maxEntrySize || bytes + cost > this.#batchBytes) break;
      bytes += cost;
    }
    if (limit > first + 1) this.#batchBytes = Math.min(2 * this.#batchBytes, LARGEST_BATCH_BYTES);
    if (end === first) return undefined;

    const reading = readNeighbours({ archive, first, end }, { bytes });
    try {
      if (archive.path === undefined && mayRunInline(bytes))
        return { first, end, contents: runSync(reading, { threads: 1 }) };
    } catch {
      return undefined;
    }
    // The following batch has the second core.
    const batch: Batch = { first, end, contents: [] };
    const keep = (contents: Contents): Contents => Object.assign(batch, { contents }).contents;
    batch.contents = runAsync(reading, { threads: 1 }).then(keep, () => keep([]));
    this.#working = Promise.all([this.#working, batch.contents]).then(() => {});
    return batch;
  }
}
