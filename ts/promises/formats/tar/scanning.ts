// The entries of a tar, front to back.

import type { TarEntry } from '../../../engine/jobs/extract';
import { fieldsOf, preciseDate } from '../../../engine/metadata/fields';
import { nameFromBytes } from '../../../engine/raw-names';
import { TarScanner } from '../../../engine/tar/entries';
import { candidateOf, type TarCandidate } from '../../../engine/tar/verdicts';
import { ZipwrightError } from '../../../error';
import { failing } from '../../call/chunks';
import type { PromiseCall } from '../../call/promise-call';
import type { ScanSettings } from '../../read/archive-reader';
import { type EntryStart, plainContents, type StreamedPart } from '../../read/streamed-entry';

export function infoOf({
  name,
  type,
  size,
  modifiedMs,
  permissions: mode,
  metadata,
  stored,
}: TarCandidate): EntryStart['info'] {
  const linkTarget = type === 'symlink' || type === 'hardlink' ? nameFromBytes(stored.linkTarget) : undefined;
  return {
    name,
    type,
    size,
    mtime: preciseDate(modifiedMs, metadata),
    mode,
    linkTarget,
    ...(metadata && fieldsOf(metadata)),
  };
}

function startOf(entry: TarEntry, path: string | undefined): EntryStart {
  const info = infoOf(candidateOf(entry));
  const refuse = (): AsyncGenerator<never> =>
    failing(new ZipwrightError('UNSUPPORTED', entry.whyUnsupported, { entry: info.name, path }));
  return { info, contents: entry.whyUnsupported ? refuse : plainContents };
}

export async function* scanTarParts(
  chunks: AsyncIterable<Uint8Array>,
  { input: { path }, limits, concatenated, warnings }: ScanSettings,
  call: PromiseCall,
): AsyncGenerator<StreamedPart[]> {
  const scanner = await call.run(TarScanner.open(limits, concatenated));
  async function* scan(chunk: Uint8Array | undefined): AsyncGenerator<StreamedPart[]> {
    scanner.feed(chunk);
    for (let block = await call.run(scanner.next()); block; block = await call.run(scanner.next())) {
      const { bytes, parts } = block;
      yield parts.map(({ entry, hole, offset, size, endsEntry }) => ({
        start: entry && startOf(entry, path),
        hole,
        // A copy, so that a short entry that is kept does not keep its whole block.
        data: size === bytes.length ? bytes : Buffer.from(bytes.subarray(offset, offset + size)),
        length: size,
        endsEntry,
      }));
    }
  }
  try {
    for await (const chunk of chunks) yield* scan(chunk);
    yield* scan(undefined);
    for (const { name, reason } of await call.run(scanner.warnings()))
      warnings.push({ name: name || (path ?? ''), reason });
  } finally {
    scanner.close();
  }
}
