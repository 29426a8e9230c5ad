// The contents of an open archive's entries, wherever its bytes are.

import type { Archive } from '../../../engine/zip/archive';
import { decodeLong } from '../../../engine/zip/entry-feed';
import { type Doubts, testItems } from '../../../engine/zip/extract';
import type { Password } from '../../../engine/zip/methods';
import { ItemReader, itemAt, type ReadItem, readItem } from '../../../engine/zip/read';
import { isLong, type Window, windowsOver } from '../../../engine/zip/windows';
import { ZipwrightError } from '../../../error';
import type { Summary } from '../../api/common-types';
import { joined } from '../../call/chunks';
import type { PromiseCall } from '../../call/promise-call';
import { admission, inTurn } from '../../call/turns';

export interface Unlocked {
  archive: Archive;
  password: Password;
}

const STREAM_CHUNK = 256 * 1024;
const BULK_CHUNK = 1024 * 1024;
// Packing this many takes a few milliseconds of the event loop.
const ENTRIES_PER_JOB = 4096;

function itemIn(window: Pick<Window, 'archive'>, archive: Archive, index: number): ReadItem {
  return { ...itemAt(archive, index), content: { kind: 'archived', archive: window.archive, index } };
}

/** The contents of a window's long entry. */
export function longContents(
  { archive, password }: Unlocked,
  window: Window,
  call: PromiseCall,
  chunkSize = BULK_CHUNK,
): AsyncGenerator<Buffer> {
  const entry = archive.entry(window.indexes[0] as number);
  return decodeLong(window as Required<Window>, { ...entry, password }, chunkSize, call);
}

async function* itemChunks(item: ReadItem, password: Password, call: PromiseCall): AsyncGenerator<Buffer> {
  if (item.size <= STREAM_CHUNK) {
    const whole = await inTurn(() => call.run(readItem(item, password)));
    if (whole.length > 0) yield whole;
    return;
  }
  const reader = await inTurn(() => call.run(ItemReader.open(item, password)));
  try {
    const next = (): Promise<Buffer | undefined> => inTurn(() => call.run(reader.next(STREAM_CHUNK)));
    for (let chunk = await next(); chunk; chunk = await next()) yield chunk;
  } finally {
    reader.close();
  }
}

async function* remoteChunks(opened: Unlocked, index: number, call: PromiseCall): AsyncGenerator<Buffer> {
  const { archive, password } = opened;
  for await (const window of windowsOver(archive, [index], call)) {
    if (window.stored) yield* longContents(opened, window, call, STREAM_CHUNK);
    else yield* itemChunks(itemIn(window, archive, index), password, call);
  }
}

/** The entry is looked for only when its first chunk is wanted. */
export async function* entryChunks(
  opened: Unlocked,
  find: () => number,
  call: PromiseCall,
): AsyncGenerator<Buffer> {
  await admission();
  const index = find();
  const { archive, password } = opened;
  const chunks = archive.remote
    ? remoteChunks(opened, index, call)
    : itemChunks(itemAt(archive, index), password, call);
  for await (const chunk of chunks) {
    call.advance(chunk.length);
    yield chunk;
  }
  call.complete();
}

export async function readRemote(opened: Unlocked, index: number, call: PromiseCall): Promise<Buffer> {
  const { archive, password } = opened;
  const { name, size } = archive.entry(index);
  if (isLong(archive, index))
    return joined(
      entryChunks(opened, () => index, call),
      name,
      size,
    );
  let bytes: Buffer | undefined;
  for await (const window of windowsOver(archive, [index], call))
    bytes = await call.track(readItem(itemIn(window, archive, index), password));
  return bytes as Buffer;
}

const PASSWORD_FAULTS = ['PASSWORD_REQUIRED', 'WRONG_PASSWORD'];
const ENTRY_FAULTS = [...PASSWORD_FAULTS, 'CORRUPT', 'UNSUPPORTED'];

/** Whether the other entries may still be sound. A failure of the source names no entry. */
export function isFaultOfEntry(error: unknown): error is ZipwrightError {
  return error instanceof ZipwrightError && error.entry !== undefined && ENTRY_FAULTS.includes(error.code);
}

/** Tries the password on the first of these entries of a remote archive that needs one. */
export async function checkPassword(opened: Unlocked, indexes: number[], call: PromiseCall): Promise<void> {
  const { archive } = opened;
  if (archive.encryptions.every((encryption) => encryption === 'none')) return;
  const index = indexes.find((candidate) => {
    const { encryption, type } = archive.extent(candidate);
    return encryption !== 'none' && type !== 'directory';
  });
  if (index === undefined) return;
  const chunks = remoteChunks(opened, index, call);
  try {
    await chunks.next();
  } catch (error) {
    if (!isFaultOfEntry(error) || PASSWORD_FAULTS.includes(error.code)) throw error;
  } finally {
    await chunks.return(undefined);
  }
}

function* range(start: number, end: number): Generator<number> {
  for (let index = start; index < end; index++) yield index;
}

function* localWindows(archive: Archive): Generator<Window> {
  for (let first = 0; first < archive.count; first += ENTRIES_PER_JOB)
    yield { archive, indexes: [...range(first, Math.min(first + ENTRIES_PER_JOB, archive.count))] };
}

type Tested = Pick<Summary, 'entries' | 'bytesOut' | 'skipped'>;

async function testLong(
  opened: Unlocked,
  window: Window,
  keepGoing: boolean,
  call: PromiseCall,
): Promise<Tested> {
  const { name, size } = opened.archive.entry(window.indexes[0] as number);
  try {
    for await (const chunk of longContents(opened, window, call)) call.advance(chunk.length);
    return { entries: 1, bytesOut: size, skipped: [] };
  } catch (error) {
    if (!keepGoing || !isFaultOfEntry(error)) throw error;
    return { entries: 0, bytesOut: 0, skipped: [{ name, reason: error.message, code: error.code }] };
  }
}

export async function testEntries(
  opened: Unlocked,
  { keepGoing, doubts }: { keepGoing: boolean; doubts: Doubts },
  call: PromiseCall,
): Promise<Tested> {
  const { archive, password } = opened;
  const windows = archive.remote
    ? windowsOver(archive, range(0, archive.count), call)
    : localWindows(archive);
  const all: Tested = { entries: 0, bytesOut: 0, skipped: [] };
  let entriesDone = 0;
  async function testShort(items: ReadItem[]): Promise<Tested> {
    const { bytes, skipped } = await call.track(testItems(items, password, keepGoing));
    call.advance(
      items.reduce((total, { size }) => total + size, 0),
      entriesDone + items.length,
    );
    return { entries: items.length - skipped.length, bytesOut: bytes, skipped };
  }
  for await (const window of windows) {
    const items = window.indexes.map((index) => itemIn(window, archive, index));
    if (!archive.hasPlainNames) for (const index of window.indexes) doubts.add(archive.entry(index));
    const comesInParts = window.stored && items[0]?.type !== 'directory';
    const { entries, bytesOut, skipped } = await (comesInParts
      ? testLong(opened, window, keepGoing, call)
      : testShort(items));
    all.entries += entries;
    all.bytesOut += bytesOut;
    all.skipped.push(...skipped);
    entriesDone += items.length;
    call.advance(0, entriesDone);
  }
  return all;
}
