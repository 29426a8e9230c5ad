// An archive whose directory comes last cannot be read as it arrives. So a stream is stored until it has ended.

import { tmpdir } from 'node:os';
import type { Handle } from '../../binding';
import type { Limits } from '../../engine/extraction';
import { release, unfinished } from '../../engine/handles';
import { OpenFile } from '../../engine/input/open-file';
import { finishSpool, openSpool, writeSpool } from '../../engine/jobs/zip-arriving';
import { QUIET } from '../../engine/operation';
import { ZipwrightError } from '../../error';
import type { PromiseCall } from '../call/promise-call';

const MiB = 1024 * 1024;
// An archive of up to this size never touches the disk.
const BLOCK_SIZE = 4 * MiB;
const ROOM_FOR_HEADERS = 1024;
const LOCAL_HEADER = Buffer.from('PK\x03\x04', 'latin1');
// Only a ZIP's entries can be counted as they arrive. Any other archive gets room for this many.
const ASSUMED_ENTRIES = 65_536;

/** Stops a stream that is longer than any archive within the limits would be, with room for its headers. */
export function checkArchiveSize(bytes: number, entries: number, limits: Limits, path?: string): void {
  const { maxEntries, maxEntrySize, maxTotalSize } = limits;
  const counted = Math.min(entries, maxEntries);
  // One more, for a header that was cut in two and so not counted.
  const contents = Math.min(maxTotalSize, maxEntrySize * (counted + 1));
  if (bytes <= contents + contents / 8 + counted * ROOM_FOR_HEADERS + MiB) return;
  const limit =
    contents === maxTotalSize ? `maxTotalSize is ${maxTotalSize}` : `maxEntrySize is ${maxEntrySize}`;
  throw new ZipwrightError('LIMIT_EXCEEDED', `the archive itself is over ${bytes - 1} bytes, and ${limit}`, {
    path,
  });
}

function countHeaders(chunk: Uint8Array): number {
  const bytes = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  let count = 0;
  for (let at = bytes.indexOf(LOCAL_HEADER); at >= 0; at = bytes.indexOf(LOCAL_HEADER, at + 30)) count++;
  return count;
}

/** Gives the bytes of a short stream, and a temporary file for a long one. */
export async function spool(
  chunks: AsyncIterable<Uint8Array>,
  { limits, mayBeZip, path }: { limits: Limits; mayBeZip: boolean; path: string | undefined },
  call: PromiseCall,
): Promise<Buffer | OpenFile> {
  const countsEntries = mayBeZip && Number.isFinite(Math.min(limits.maxEntrySize, limits.maxTotalSize));
  // Pages that are never written cost nothing.
  const block = Buffer.allocUnsafeSlow(BLOCK_SIZE);
  let [filled, total, entries] = [0, 0, mayBeZip ? 0 : ASSUMED_ENTRIES];
  let file: Handle<'spool'> | undefined;
  let writing: Promise<void> | undefined;
  // A job copies its bytes as it starts, so the block is filled again while they are written.
  async function flush(): Promise<void> {
    await writing;
    file ??= unfinished(await call.run(openSpool({ directory: tmpdir() }, QUIET)));
    writing = call.run(writeSpool({ spool: file, bytes: block.subarray(0, filled) }, QUIET));
    writing.catch(() => {});
    filled = 0;
  }
  try {
    for await (const chunk of chunks) {
      total += chunk.length;
      if (countsEntries) entries += countHeaders(chunk);
      checkArchiveSize(total, entries, limits, path);
      if (filled + chunk.length > BLOCK_SIZE) await flush();
      block.set(chunk, filled);
      filled += chunk.length;
    }
    if (!file) return block.subarray(0, filled);
    await flush();
    await writing;
    return new OpenFile(unfinished(await call.run(finishSpool({ spool: file }, QUIET))), total, path);
  } finally {
    await writing?.catch(() => {});
    if (file) release(file);
  }
}
