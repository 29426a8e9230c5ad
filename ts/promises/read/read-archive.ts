// `readArchive`: the entries of an archive of any format, as they arrive.

import { nextTurn } from '../../base/event-loop';
import { once } from '../../base/once';
import { onAbort } from '../../engine/abort';
import { Chooser, ENTRIES_PER_TURN, type Warning } from '../../engine/extraction';
import { withPath, ZipwrightError } from '../../error';
import { NO_BYTES } from '../../text/coder';
import type { CommonOptions } from '../api/common-types';
import type { ArchiveEntries, ArchiveEntry } from '../api/reading-types';
import { PromiseCall } from '../call/promise-call';
import { READ_FORMATS } from '../formats';
import * as check from '../options/check';
import { KNOWN } from '../options/known-options';
import { gathered } from '../sources/gather';
import { sourceOf } from '../sources/sources';
import { ArchiveInput } from './archive-input';
import type { ArchiveReader, ScanSettings } from './archive-reader';
import { identify, openBehindProgram, unknownFormat } from './identify';
import { PartQueue } from './part-queue';
import { checkReadable, readSettings } from './settings';
import { StreamedArchive, streamedArchives } from './streamed-archive';
import { StreamedEntry, type StreamedPart } from './streamed-entry';

async function* reported(chunks: AsyncGenerator<Uint8Array>, call: PromiseCall): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    call.advance(chunk.length);
    yield chunk;
  }
}

/** For a format that cannot be read as it arrives. Each entry is one part, whose contents come from the directory. */
async function* listedParts(
  reader: ArchiveReader,
  settings: ScanSettings,
  call: PromiseCall,
): AsyncGenerator<StreamedPart[]> {
  const { input, passwords, warnings } = settings;
  try {
    const directory = await reader.list(call);
    const chooser = new Chooser(settings, input.path);
    call.totals = { bytesTotal: directory.totalSize, entriesTotal: directory.count };
    warnings.push(...directory.warnings);
    for (let index = 0; index < directory.count; index++) {
      if (index % ENTRIES_PER_TURN === ENTRIES_PER_TURN - 1) await call.wait(nextTurn());
      const info = { linkTarget: undefined, ...directory.entry(index) };
      async function* contents(_parts: unknown, reading: PromiseCall): AsyncGenerator<Buffer> {
        chooser.take(info);
        yield* passwords.useForChunks(info.name, reading, (password) =>
          directory.chunks(index, password, reading),
        );
      }
      yield [{ start: { info, contents }, data: NO_BYTES, length: 0, endsEntry: true }];
      call.advance(info.size);
    }
  } finally {
    reader.close();
  }
}

async function* partsOf(
  settings: ScanSettings,
  archive: StreamedArchive,
  call: PromiseCall,
): AsyncGenerator<StreamedPart[]> {
  const { input } = settings;
  const known = await identify(input, settings.limits, call);
  await input.endPeeking();
  // What tells nothing may be a ZIP with a program in front.
  const format = known ?? READ_FORMATS.zip;
  archive.isZip = format === READ_FORMATS.zip;
  if (!format.scan) return yield* listedParts(await format.open(input, settings, call), settings, call);
  call.totals = { bytesTotal: await input.size() };
  try {
    const chunks = input.seekable ? input.chunks(call) : gathered(input.chunks(call));
    yield* format.scan(reported(chunks, call), settings, call);
  } catch (error) {
    if (known || !(error instanceof ZipwrightError) || error.code !== 'NOT_AN_ARCHIVE')
      throw withPath(error, input.path);
    if (!input.seekable) throw unknownFormat(input.path);
    yield* listedParts(await openBehindProgram(input, settings, call), settings, call);
  }
}

async function* entriesOf(settings: ScanSettings, options: CommonOptions): AsyncGenerator<ArchiveEntry> {
  const call = new PromiseCall(options);
  const archive = new StreamedArchive(settings, call.signal);
  const parts = new PartQueue(partsOf(settings, archive, call));
  let current: StreamedEntry | undefined;
  let entries = 0;
  let isComplete = false;
  const close = once(async (): Promise<void> => {
    call.end();
    call.stop();
    await parts.close();
    await archive.close();
    await settings.input.close(isComplete);
  });
  // An abort may come while the loop's body runs, or after the loop was dropped.
  call.onStop(() => queueMicrotask(() => close().catch(() => {})));
  try {
    checkReadable(settings);
    for (let part = await parts.next(call); part; part = await parts.next(call)) {
      if (!part.start) continue;
      await parts.checkNotCut(call, part);
      call.entryName = part.start.info.name;
      current = new StreamedEntry(part.start, part, parts, { threads: options.threads, signal: call.signal });
      streamedArchives.set(current.entry, archive);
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

/** A generator that has not started runs no `finally`, so the source would stay open if it were dropped then. */
function closingIfUnstarted(
  entries: AsyncGenerator<ArchiveEntry>,
  input: ArchiveInput,
  signal: AbortSignal | undefined,
): AsyncIterableIterator<ArchiveEntry> {
  let isStarted = false;
  const drop = (): void => {
    stopListening();
    if (!isStarted) input.close(false);
  };
  const stopListening = onAbort(signal, drop);
  if (signal?.aborted) drop();
  const { next, return: leave, throw: fail } = entries;
  return Object.assign(entries, {
    next() {
      isStarted = true;
      stopListening();
      return next.call(entries);
    },
    return(value: unknown) {
      drop();
      return leave.call(entries, value);
    },
    throw(error: unknown) {
      drop();
      return fail.call(entries, error);
    },
  });
}

export function readArchive(archive: unknown, given: unknown): ArchiveEntries {
  const input = ArchiveInput.copying(sourceOf(archive, 'archive'));
  try {
    const options = check.options(given, KNOWN.readArchive);
    const warnings: Warning[] = [];
    const { common } = options;
    const entries = entriesOf({ ...readSettings(options), input, warnings }, common);
    return Object.assign(closingIfUnstarted(entries, input, common.signal), { warnings });
  } catch (error) {
    input.close(false);
    throw error;
  }
}
