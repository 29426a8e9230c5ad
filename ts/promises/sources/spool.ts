// A ZIP's directory comes last, so a stream is kept until it is all there, and then read as a file is.

import { tmpdir } from 'node:os';
import type { Handle } from '../../binding';
import type { Limits } from '../../engine/extraction';
import { release, unfinished } from '../../engine/handles';
import { finishSpool, openSpool, openZipSpool, writeSpool } from '../../engine/jobs/zip-arriving';
import { QUIET } from '../../engine/operation';
import { Archive, type OpenOptions, openArchive, openSettings } from '../../engine/zip/archive';
import { ZipwrightError } from '../../error';
import type { PromiseCall } from '../call/promise-call';

const MiB = 1024 * 1024;
// An archive of up to this size never touches the disk.
const BLOCK_SIZE = 4 * MiB;
const ROOM_FOR_HEADERS = 1024;
const LOCAL_HEADER = Buffer.from('PK\x03\x04', 'latin1');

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

export async function openSpooled(
  chunks: AsyncIterable<Uint8Array>,
  options: OpenOptions & { limits: Limits },
  call: PromiseCall,
): Promise<Archive> {
  const { codePage, maxEntries } = openSettings(options);
  const { limits } = options;
  const isLimited = Number.isFinite(Math.min(limits.maxEntrySize, limits.maxTotalSize));
  // Pages that are never written cost nothing.
  const block = Buffer.allocUnsafeSlow(BLOCK_SIZE);
  let [filled, total, headers] = [0, 0, 0];
  let spool: Handle<'spool'> | undefined;
  let writing: Promise<void> | undefined;
  // A job copies its bytes as it starts, so the block is filled again while they are written.
  async function flush(): Promise<void> {
    await writing;
    spool ??= unfinished(await call.run(openSpool({ directory: tmpdir() }, QUIET)));
    writing = call.run(writeSpool({ spool, bytes: block.subarray(0, filled) }, QUIET));
    writing.catch(() => {});
    filled = 0;
  }
  try {
    for await (const chunk of chunks) {
      total += chunk.length;
      if (isLimited) headers += countHeaders(chunk);
      checkArchiveSize(total, headers, limits);
      if (filled + chunk.length > BLOCK_SIZE) await flush();
      block.set(chunk, filled);
      filled += chunk.length;
    }
    if (!spool) return await call.run(openArchive(block.subarray(0, filled), options));
    await flush();
    await writing;
    const file = await call.run(finishSpool({ spool }, QUIET));
    const opened = await call
      .run(openZipSpool({ spool: file, maxEntries }, QUIET))
      .finally(() => release(file));
    return new Archive(opened, undefined, codePage);
  } finally {
    await writing?.catch(() => {});
    if (spool) release(spool);
  }
}
