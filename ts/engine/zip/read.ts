// Reading entries: to memory, in chunks, or only to verify them.

import type { Handle } from '../../binding';
import { release } from '../handles';
import type { Password, UnzipItem } from '../jobs/zip-read';
import * as jobs from '../jobs/zip-read';
import type { Operation } from '../operation';
import type { Archive } from './archive';

export { measureDeflated } from '../jobs/zip-read';

export type ReadItem = UnzipItem & { name: string };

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

export function readItem(item: ReadItem, password: Password): Operation<Buffer> {
  return jobs.readEntry({ item, password }, { bytes: item.size });
}

/** An archived entry's bytes, verified and decrypted but still compressed. */
export function readCompressed(item: ReadItem, password: Password): Operation<Buffer> {
  return jobs.readCompressed({ item, password });
}

const CHUNK_SIZE = 256 * 1024;

/** An entry read a chunk at a time. It is verified before its last bytes are handed over. Close it. */
export class ItemReader {
  #ended = false;

  private constructor(private readonly reader: Handle<'entry'>) {}

  static *open(item: ReadItem, password: Password): Operation<ItemReader> {
    return new ItemReader(yield* jobs.openEntry({ item, password }, { quiet: true }));
  }

  /** Undefined at the end. */
  *next(size = CHUNK_SIZE): Operation<Buffer | undefined> {
    if (this.#ended) return undefined;
    const chunk = yield* jobs.readEntryChunk({ reader: this.reader, size }, { quiet: true });
    this.#ended = chunk.length < size;
    return chunk.length > 0 ? chunk : undefined;
  }

  close(): void {
    release(this.reader);
  }
}
