// The entries of a ZIP, front to back.

import { Chooser } from '../../../engine/extraction';
import { release } from '../../../engine/handles';
import { openZipScanner, type ScannedPart, scanZip } from '../../../engine/jobs/zip-arriving';
import { describeRecord } from '../../../engine/zip/archive';
import { decodeScanned, type StoredPart } from '../../../engine/zip/entry-feed';
import { NameWarnings } from '../../../engine/zip/extract';
import { isPlain } from '../../../engine/zip/methods';
import { passwordOf } from '../../../engine/zip/password';
import { type ErrorCode, ZipwrightError } from '../../../error';
import { NO_BYTES } from '../../../text/coder';
import type { PromiseCall } from '../../call/promise-call';
import type { ScanSettings } from '../../read/archive-reader';
import type { EntryStart, StreamedPart } from '../../read/streamed-entry';
import { checkArchiveSize } from '../../sources/spool';

const HAS_DESCRIPTOR = 1 << 3;
const CHUNK_SIZE = 256 * 1024;
const BYTES_PER_RECORD = 100;

/** Only what is read counts towards the limits on size, since the rest is never decoded. */
export async function* scanZipParts(
  chunks: AsyncIterable<Uint8Array>,
  { input: { path }, passwords, codePage, limits, warnings }: ScanSettings,
  call: PromiseCall,
): AsyncGenerator<StreamedPart[]> {
  const chooser = new Chooser({ limits }, path);
  const nameWarnings = new NameWarnings();
  let [bytesIn, bytesOut, entries] = [0, 0, 0];

  function startOf({ bytes: header, record }: NonNullable<ScannedPart['header']>): EntryStart {
    const described = describeRecord(record, codePage);
    nameWarnings.add(described);
    const { name, type, flags, size: claimed, modifiedMs } = described;
    const size = type === 'file' && flags & HAS_DESCRIPTOR ? undefined : claimed;
    async function* contents(
      nextPart: () => Promise<StreamedPart>,
      reading: PromiseCall,
    ): AsyncGenerator<Buffer> {
      chooser.checkSize({ name, size: size ?? 0 });
      chooser.checkTotal(bytesOut + (size ?? 0), name);
      // The parts that a wrong password has used up, for the next one to try.
      let kept: StoredPart[] | undefined =
        passwords.canAsk && described.encryption !== 'none' ? [] : undefined;
      function decode(text: string | undefined): AsyncGenerator<Buffer> {
        const again = [...(kept ?? [])];
        async function nextStored(): Promise<StoredPart> {
          if (again.length > 0) return again.shift() as StoredPart;
          const { data: stored, sums } = await nextPart();
          kept?.push({ stored, sums });
          return { stored, sums };
        }
        const entry = {
          header,
          name,
          path: path ?? '',
          password: passwordOf(text, codePage),
          maxDictionarySize: limits.maxDictionarySize,
          isPlain: isPlain(record),
        };
        return decodeScanned(entry, nextStored, CHUNK_SIZE, reading);
      }
      let done = 0;
      for await (const chunk of kept
        ? passwords.useForChunks(name, reading, decode)
        : decode(passwords.latest)) {
        kept = undefined;
        done += chunk.length;
        bytesOut += chunk.length;
        chooser.checkSize({ name, size: done });
        chooser.checkTotal(bytesOut, name);
        yield chunk;
      }
    }
    entries++;
    return {
      info: { name, type, size, mtime: new Date(modifiedMs), mode: undefined, linkTarget: undefined },
      contents,
    };
  }

  const scanner = await call.run(
    openZipScanner({ maxEntries: limits.maxEntries }, { bytes: 0, inMemory: true }),
  );
  async function* scan(input: Uint8Array, inputEnded: boolean): AsyncGenerator<StreamedPart[]> {
    // The end has the whole directory to check.
    const job = { bytes: inputEnded ? entries * BYTES_PER_RECORD : input.length, inMemory: !inputEnded };
    const { parts, failure, tolerated } = await call.run(scanZip({ scanner, input, inputEnded }, job));
    yield parts.map(({ header, stored, sums }) => ({
      start: header && startOf(header),
      data: stored,
      length: stored.length,
      sums,
      endsEntry: sums !== undefined,
    }));
    if (failure)
      throw new ZipwrightError(failure.code as ErrorCode, failure.message, { path, entry: failure.entry });
    for (const reason of tolerated) warnings.push({ name: path ?? '', reason });
    bytesIn += input.length;
    checkArchiveSize(bytesIn, entries, limits, path);
  }
  try {
    for await (const chunk of chunks) yield* scan(chunk, false);
    yield* scan(NO_BYTES, true);
  } finally {
    release(scanner);
    warnings.push(...nameWarnings.warnings);
  }
}
