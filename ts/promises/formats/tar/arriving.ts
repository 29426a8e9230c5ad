// The entries of a tar, front to back.

import { nextTurn } from '../../../base/event-loop';
import type { TarEntry } from '../../../engine/jobs/extract';
import { nameFromBytes } from '../../../engine/raw-names';
import { candidateOf } from '../../../engine/tar/chooser';
import { TarScanner } from '../../../engine/tar/entries';
import { ZipwrightError } from '../../../error';
import { failing } from '../../call/chunks';
import type { PromiseCall } from '../../call/promise-call';
import type { Arrival, ArrivingPart, Reading } from '../../read/arriving-entry';

const ZEROS_AT_ONCE = 256 * 1024;

async function* contents(nextPart: () => Promise<ArrivingPart>, call: PromiseCall): AsyncGenerator<Buffer> {
  for (let isLast = false; !isLast; ) {
    const { hole = 0, data, endsEntry } = await nextPart();
    for (let left = hole; left > 0; left -= ZEROS_AT_ONCE) {
      // A hole needs no job, so nothing else would give the event loop a turn.
      await call.wait(nextTurn());
      yield Buffer.alloc(Math.min(left, ZEROS_AT_ONCE));
    }
    if (data.length > 0) yield data;
    isLast = endsEntry;
  }
}

function arrivalOf(entry: TarEntry, path: string | undefined): Arrival {
  const { name, type, size, modifiedMs, permissions: mode } = candidateOf(entry);
  const isLink = type === 'symlink' || type === 'hardlink';
  const linkTarget = isLink ? nameFromBytes(entry.linkTarget) : undefined;
  const refuse = (): AsyncGenerator<never> =>
    failing(new ZipwrightError('UNSUPPORTED', entry.whyUnsupported, { entry: name, path }));
  return {
    info: { name, type, size, mtime: new Date(modifiedMs), mode, linkTarget },
    contents: entry.whyUnsupported ? refuse : contents,
  };
}

export async function* tarParts(
  chunks: AsyncIterable<Uint8Array>,
  { path, limits, concatenated, warnings }: Reading,
  call: PromiseCall,
): AsyncGenerator<ArrivingPart[]> {
  const scanner = await call.run(TarScanner.open(limits, concatenated));
  async function* scan(chunk: Uint8Array | undefined): AsyncGenerator<ArrivingPart[]> {
    scanner.feed(chunk);
    for (let block = await call.run(scanner.next()); block; block = await call.run(scanner.next())) {
      const { bytes, parts } = block;
      yield parts.map(({ entry, hole, offset, size, endsEntry }) => ({
        arrival: entry && arrivalOf(entry, path),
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
