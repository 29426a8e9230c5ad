// The contents of a ZIP's entries, wherever its bytes are.

import { release } from '../../../engine/handles';
import { locateStored, openWindow, readArchiveBytes } from '../../../engine/jobs/zip-arriving';
import { QUIET } from '../../../engine/operation';
import type { Span } from '../../../engine/ranges';
import type { Archive } from '../../../engine/zip/archive';
import { decodeLong } from '../../../engine/zip/entry-feed';
import type { Password } from '../../../engine/zip/methods';
import { ItemReader, itemAt, type ReadItem, readItem } from '../../../engine/zip/read';
import { headerSpanOf, type Window, windowsOver } from '../../../engine/zip/windows';
import { rangeContents } from '../../call/chunks';
import type { PromiseCall } from '../../call/promise-call';

const STREAM_CHUNK = 256 * 1024;
const BULK_CHUNK = 1024 * 1024;

export function itemIn(window: Pick<Window, 'archive'>, archive: Archive, index: number): ReadItem {
  return { ...itemAt(archive, index), content: { kind: 'archived', archive: window.archive, index } };
}

/** The contents of a window's long entry. */
export function longContents(
  archive: Archive,
  window: Window,
  password: Password,
  call: PromiseCall,
  chunkSize = BULK_CHUNK,
): AsyncGenerator<Buffer> {
  const entry = archive.entry(window.indexes[0] as number);
  return decodeLong(window as Required<Window>, { ...entry, password }, chunkSize, call);
}

export async function* itemChunks(
  item: ReadItem,
  password: Password,
  call: PromiseCall,
): AsyncGenerator<Buffer> {
  if (item.size <= STREAM_CHUNK) {
    const whole = await call.run(readItem(item, password));
    if (whole.length > 0) yield whole;
    return;
  }
  const reader = await call.run(ItemReader.open(item, password));
  try {
    const next = (): Promise<Buffer | undefined> => call.run(reader.next(STREAM_CHUNK));
    for (let chunk = await next(); chunk; chunk = await next()) yield chunk;
  } finally {
    reader.close();
  }
}

export async function* remoteChunks(
  archive: Archive,
  index: number,
  password: Password,
  call: PromiseCall,
): AsyncGenerator<Buffer> {
  for await (const window of windowsOver(archive, [index], call, 'paced')) {
    if (window.stored) yield* longContents(archive, window, password, call, STREAM_CHUNK);
    else yield* itemChunks(itemIn(window, archive, index), password, call);
  }
}

/** For an entry that is not long. */
export async function readRemote(
  archive: Archive,
  index: number,
  password: Password,
  call: PromiseCall,
): Promise<Buffer> {
  let bytes: Buffer | undefined;
  for await (const window of windowsOver(archive, [index], call))
    bytes = await call.track(readItem(itemIn(window, archive, index), password));
  return bytes as Buffer;
}

async function dataOffsetOf(archive: Archive, index: number, call: PromiseCall): Promise<number> {
  const locate = async (holder: Window['archive']): Promise<number> =>
    (await call.run(locateStored({ entry: { archive: holder, index } }, QUIET))).offset;
  if (!archive.remote) return locate(archive);
  const { offset, length } = headerSpanOf(archive, index);
  const ranges =
    length > 0 ? [{ offset, bytes: await archive.remote.read(offset, length, call.signal) }] : [];
  const handle = await call.run(openWindow({ archive, ranges }, QUIET));
  return locate({ handle }).finally(() => release(handle));
}

/** A part of an entry that is neither compressed nor encrypted. Only its header and that part are read. */
export async function* storedPart(
  archive: Archive,
  index: number,
  span: Span,
  call: PromiseCall,
): AsyncGenerator<Buffer> {
  const offset = (await dataOffsetOf(archive, index, call)) + span.offset;
  if (!archive.remote) {
    for (let done = 0; done < span.length; done += STREAM_CHUNK) {
      const length = Math.min(STREAM_CHUNK, span.length - done);
      yield await call.run(readArchiveBytes({ archive, offset: offset + done, length }, QUIET));
    }
    return;
  }
  yield* rangeContents(archive.remote, { offset, length: span.length }, call);
}
