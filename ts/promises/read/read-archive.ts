// `readArchive`: the entries of a ZIP or a tar, as they arrive.

import { ZipwrightError } from '../../error';
import { checkCharset } from '../../text/charsets';
import type { CommonOptions } from '../api/common-types';
import type { ArchiveEntries, ArchiveEntry } from '../api/reading-types';
import { PromiseCall } from '../call/promise-call';
import { tarParts } from '../formats/tar/arriving';
import { zipParts } from '../formats/zip/arriving';
import { passwordOf } from '../formats/zip/settings';
import * as check from '../options/check';
import { KNOWN } from '../options/known-options';
import { abandon, chunksOf, type Source, sourceOf } from '../sources/sources';
import { ArrivingEntry, type ArrivingPart, type Reading } from './arriving-entry';
import { PartQueue } from './part-queue';

// A local header, an end record of either kind, or the mark of a volume. No tar or compressed stream begins so.
const ZIP_STARTS = ['PK\x03\x04', 'PK\x05\x06', 'PK\x06\x06', 'PK\x07\x08'];
// More than any format takes to be told apart.
const MOST_REPLAYED = 2 * 1024 * 1024;

/** Chunks whose first few can be gone through again, by a reader of another format. */
class Replay {
  #kept: Buffer[] | undefined = [];
  #keptBytes = 0;

  constructor(private readonly chunks: AsyncGenerator<Uint8Array>) {}

  get isPossible(): boolean {
    return this.#kept !== undefined;
  }

  async *fromStart(isLastTime = false): AsyncGenerator<Uint8Array> {
    const kept = [...(this.#kept ?? [])];
    if (isLastTime) this.forget();
    yield* kept;
    for (let next = await this.chunks.next(); !next.done; next = await this.chunks.next()) {
      this.#keptBytes += next.value.length;
      if (this.#keptBytes > MOST_REPLAYED) this.forget();
      this.#kept?.push(Buffer.from(next.value));
      yield next.value;
    }
  }

  forget(): void {
    this.#kept = undefined;
  }
}

async function beginsAsZip(replay: Replay): Promise<boolean> {
  let start = '';
  for await (const chunk of replay.fromStart()) {
    start += String.fromCharCode(...chunk.subarray(0, 4 - start.length));
    if (start.length === 4) break;
  }
  return ZIP_STARTS.includes(start);
}

const isForeign = (error: unknown): boolean =>
  (error as ZipwrightError | undefined)?.code === 'NOT_AN_ARCHIVE';

async function* reported(chunks: AsyncGenerator<Uint8Array>, call: PromiseCall): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    call.advance(chunk.length);
    yield chunk;
  }
}

/** What is no tar may still be a ZIP with a program in front. */
async function* partsOf(source: Source, reading: Reading, call: PromiseCall): AsyncGenerator<ArrivingPart[]> {
  const chunks = reported(chunksOf(source, call), call);
  const replay = new Replay(chunks);
  try {
    if (!(await beginsAsZip(replay))) {
      try {
        for await (const parts of tarParts(replay.fromStart(), reading, call)) {
          if (parts.length > 0) replay.forget();
          yield parts;
        }
        return;
      } catch (error) {
        if (!isForeign(error) || !replay.isPossible) throw error;
      }
    }
    yield* zipParts(replay.fromStart(true), reading, call);
  } catch (error) {
    if (!isForeign(error)) throw error;
    throw new ZipwrightError('NOT_AN_ARCHIVE', 'neither a ZIP nor a tar archive', { path: reading.path });
  } finally {
    await chunks.return(undefined);
  }
}

async function* entriesOf(
  source: Source,
  reading: Reading,
  options: CommonOptions,
): AsyncGenerator<ArchiveEntry> {
  const call = new PromiseCall(options);
  const parts = new PartQueue(partsOf(source, reading, call));
  let current: ArrivingEntry | undefined;
  let entries = 0;
  let isComplete = false;
  const close = async (): Promise<void> => {
    call.end();
    call.stop();
    await parts.close();
    if (!isComplete) abandon(source);
  };
  try {
    if (reading.codePage !== 0) checkCharset(reading.codePage);
    for (let part = await parts.next(call); part; part = await parts.next(call)) {
      if (!part.arrival) continue;
      await parts.checkNotCut(call, part);
      current = new ArrivingEntry(part.arrival, part, parts, {
        threads: options.threads,
        signal: call.signal,
      });
      yield current.entry;
      await call.wait(current.pass());
      current = undefined;
      call.advance(0, ++entries);
    }
    isComplete = true;
    call.complete();
  } catch (error) {
    current = undefined;
    throw call.blame(error);
  } finally {
    // The loop may have been left in order to return the entry's stream.
    const underWay = current?.leave();
    if (underWay) underWay.then(close).catch(() => {});
    else await close();
  }
}

export function readArchive(archive: unknown, given: unknown): ArchiveEntries {
  const source = sourceOf(archive, 'archive');
  const options = check.options(given, KNOWN.readArchive);
  const { codePage, archiveLimits: limits, common } = options;
  const password = passwordOf(options.get('password', check.string), codePage);
  const reading: Reading = {
    path: source.kind === 'path' ? source.path : undefined,
    password,
    codePage,
    limits,
    concatenated: options.get('concatenated', check.boolean),
    warnings: [],
  };
  return Object.assign(entriesOf(source, reading, common), { warnings: reading.warnings });
}
