// Reading entries one at a time. A solid block decodes only from its start, so decoders are kept between reads:
// an entry takes the one that stands closest before it, and entries that are read in order cost one pass.

import type { Handle } from '../../../binding';
import { release } from '../../../engine/handles';
import * as jobs from '../../../engine/jobs/sevenzip-read';
import { QUIET } from '../../../engine/operation';
import type { HeldRange } from '../../../engine/ranges';
import { ZipwrightError } from '../../../error';
import type { PromiseCall } from '../../call/promise-call';
import type { SevenZipArchive, SevenZipEntry } from './archive';
import { RangeFetcher } from './fetching';

export const CHUNK_SIZE = 512 * 1024;
// Each may hold a dictionary of many megabytes.
const MOST_IDLE = 4;

interface Cursor {
  reader: Handle<'sevenZipReader'>;
  fetcher: RangeFetcher | undefined;
  password: string | undefined;
  block?: number | undefined;
  /** Within the block. It is no further than this. */
  offset: number;
}

export class Cursors {
  /** The one that was used last comes last. */
  readonly #idle: Cursor[] = [];
  #isClosed = false;

  constructor(private readonly archive: SevenZipArchive) {}

  /** For an entry with contents. They are verified before the last chunk. */
  async *chunks(
    entry: SevenZipEntry,
    password: string | undefined,
    call: PromiseCall,
  ): AsyncGenerator<Buffer> {
    let last: Buffer | undefined;
    for await (const { bytes, isComplete } of this.#steps(entry, password, call)) {
      if (isComplete) last = bytes;
      else if (bytes.length > 0) yield bytes;
    }
    // By now the cursor is free for the next entry.
    if (last?.length) yield last;
  }

  /** Decodes until the password has proved right, and fails if it is wrong. */
  async provePassword(entry: SevenZipEntry, password: string | undefined, call: PromiseCall): Promise<void> {
    for await (const { hasProvenKey } of this.#steps(entry, password, call)) if (hasProvenKey) break;
  }

  dropIdle(): void {
    for (const { reader } of this.#idle.splice(0)) release(reader);
  }

  close(): void {
    this.#isClosed = true;
    this.dropIdle();
  }

  async *#steps(
    entry: SevenZipEntry,
    password: string | undefined,
    call: PromiseCall,
  ): AsyncGenerator<jobs.ReadSevenZipResult> {
    const cursor = this.#takeIdle(entry, password) ?? (await this.#open(password, call));
    const { reader, fetcher } = cursor;
    Object.assign(cursor, { block: entry.block, offset: entry.offset + entry.size });
    let isReusable = true;
    try {
      let fetched: HeldRange | undefined;
      for (let begins = true, isComplete = false; !isComplete; begins = false) {
        const start = begins ? { place: entry.place, name: entry.name } : undefined;
        const step = await call.run(jobs.readSevenZip({ reader, start, size: CHUNK_SIZE, fetched }, QUIET));
        isComplete = step.isComplete;
        yield step;
        const { offset = 0, length = 0 } = (step.missing && this.archive.blockOf(entry)?.packed) ?? {};
        fetched = step.missing && (await fetcher?.fetch(step.missing, offset + length, false, call));
      }
    } catch (error) {
      // One that has met damage remembers it, which spares each later entry a pass over the block.
      isReusable = error instanceof ZipwrightError && error.code === 'CORRUPT';
      throw error;
    } finally {
      if (!isReusable || this.#isClosed) release(reader);
      else if (this.#idle.push(cursor) > MOST_IDLE) release((this.#idle.shift() as Cursor).reader);
    }
  }

  /** Failing one in the same block, one that has reached the end of its own. */
  #takeIdle({ block, offset }: SevenZipEntry, password: string | undefined): Cursor | undefined {
    const usable = this.#idle.filter((cursor) => cursor.password === password);
    const [closest] = usable
      .filter((cursor) => cursor.block === block && cursor.offset <= offset)
      .sort((left, right) => right.offset - left.offset);
    const taken =
      closest ?? usable.find((cursor) => cursor.offset === this.archive.block(cursor.block ?? 0).size);
    if (taken) this.#idle.splice(this.#idle.indexOf(taken), 1);
    return taken;
  }

  async #open(password: string | undefined, call: PromiseCall): Promise<Cursor> {
    const { handle, access } = this.archive;
    const { remote } = access.bytes;
    const reader = await call.run(
      jobs.openSevenZipReader({ archive: handle, access: await access.with(password, call) }, QUIET),
    );
    return { reader, fetcher: remote && new RangeFetcher(remote), password, offset: 0 };
  }
}
