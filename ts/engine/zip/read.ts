// Reading entries: to disk, to memory, in chunks, or only to verify them.

import type { Handle } from '../../binding';
import { type ExtractOptions, type ExtractReport, readExtractReport } from '../extract';
import { release } from '../handles';
import { defineJob, type JobOptions, type Operation } from '../operation';
import { FILE_TYPES, type FileType } from '../walk';
import type { Archive } from './archive';
import { type Content, EntryList, type PackedList, writePermissions } from './content';
import type { Password } from './methods';

export interface ReadItem {
  content: Content;
  name: string;
  type: FileType;
  size: number;
  modifiedMs: number;
  permissions: number | undefined;
  dosAttributes: number;
}

export function itemAt(archive: Archive, index: number): ReadItem {
  const { name, type, size, modifiedMs, permissions, dosAttributes } = archive.entry(index);
  return {
    content: { kind: 'archived', archive, index },
    name,
    type,
    size,
    modifiedMs,
    permissions,
    dosAttributes,
  };
}

interface Selection {
  list: PackedList;
  password: Password;
}

function select(items: Iterable<ReadItem>, password: Password): Selection {
  const list = new EntryList();
  for (const item of items) {
    const records = list.begin(item.content).text(item.name).count(FILE_TYPES.indexOf(item.type));
    writePermissions(records.count(item.size).time(item.modifiedMs), item.permissions).count(
      item.dosAttributes,
    );
  }
  return { list: list.finish(), password };
}

const unzipJob = defineJob<Selection & { directory: string; options: ExtractOptions }, Buffer>('unzip');
const testJob = defineJob<Selection, void>('testEntries');
const readJob = defineJob<Selection, Buffer>('readEntry');
const readCompressedJob = defineJob<Selection, Buffer>('readCompressed');
const openJob = defineJob<Selection, Handle<'entry'>>('openEntry');
const readChunkJob = defineJob<{ reader: Handle<'entry'>; size: number }, Buffer>('readEntryChunk');

/** Checks a raw deflate stream, and finds its size and CRC. */
export const measureDeflated = defineJob<{ bytes: Uint8Array }, { size: number; crc: number }>(
  'measureDeflated',
);

export interface UnzipOptions extends ExtractOptions {
  directory: string;
  password: Password;
  /** Hears of each item, by its position, once it is on disk or has been skipped. True aborts. */
  onItem?: ((index: number, extracted: boolean) => boolean) | undefined;
}

export function* extractItems(items: Iterable<ReadItem>, options: UnzipOptions): Operation<ExtractReport> {
  const { directory, password, onItem } = options;
  const onEvent: JobOptions['onEvent'] =
    onItem && (({ name, numbers }) => onItem(numbers[0] ?? 0, name === 'Unzipped'));
  return readExtractReport(yield* unzipJob({ ...select(items, password), directory, options }, { onEvent }));
}

export function testItems(items: Iterable<ReadItem>, password: Password): Operation<void> {
  return testJob(select(items, password));
}

export function readItem(item: ReadItem, password: Password): Operation<Buffer> {
  return readJob(select([item], password));
}

/** An archived entry's bytes, verified and decrypted but still compressed. */
export function readCompressed(item: ReadItem, password: Password): Operation<Buffer> {
  return readCompressedJob(select([item], password));
}

const CHUNK_SIZE = 256 * 1024;

/** An entry read a chunk at a time. It is verified before its last bytes are handed over. Close it. */
export class ItemReader {
  #ended = false;

  private constructor(private readonly reader: Handle<'entry'>) {}

  static *open(item: ReadItem, password: Password): Operation<ItemReader> {
    return new ItemReader(yield* openJob(select([item], password), { quiet: true }));
  }

  /** Undefined at the end. */
  *next(size = CHUNK_SIZE): Operation<Buffer | undefined> {
    if (this.#ended) return undefined;
    const chunk = yield* readChunkJob({ reader: this.reader, size }, { quiet: true });
    this.#ended = chunk.length < size;
    return chunk.length > 0 ? chunk : undefined;
  }

  close(): void {
    release(this.reader);
  }
}
