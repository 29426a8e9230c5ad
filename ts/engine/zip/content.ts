// Where an entry's bytes are, and the packed list that carries entries to native/binding/zip_records.cc.

import type { Handle } from '../../binding';
import { attached } from '../attached';
import type { FilePath } from '../files';
import { RecordWriter } from '../records';
import type { Archive } from './archive';

export interface ArchivedContent {
  kind: 'archived';
  archive: Archive;
  index: number;
}

export type Content =
  | { kind: 'data'; bytes: Uint8Array }
  | { kind: 'file'; path: FilePath }
  | ArchivedContent
  | { kind: 'deflated'; bytes: Uint8Array; size: number; crc: number }
  | { kind: 'streamed' };

export const NO_CONTENT: Content = { kind: 'data', bytes: new Uint8Array() };

export interface PackedList {
  records: Buffer;
  buffers: Uint8Array[];
  archives: { archive: Handle<'archive'> }[];
}

const KIND = { inline: 0, buffer: 1, file: 2, archived: 3, deflated: 4, streamed: 5 } as const;
// Below this, copying the bytes into the list is cheaper than passing a buffer.
const LARGEST_INLINE = 1024;

export class EntryList {
  readonly #records = new RecordWriter();
  readonly #buffers: Uint8Array[] = [];
  readonly #archives = new Map<Archive, number>();

  /** Begins an entry. The caller writes its other fields. */
  begin(content: Content): RecordWriter {
    const records = this.#records;
    switch (content.kind) {
      case 'data':
        if (content.bytes.length <= LARGEST_INLINE)
          return records.count(KIND.inline).text(attached(content.bytes));
        return records.count(KIND.buffer).count(this.#buffers.push(content.bytes) - 1);
      case 'file':
        return records.count(KIND.file).text(content.path);
      case 'archived':
        return records.count(KIND.archived).count(this.#numberOf(content.archive)).count(content.index);
      case 'deflated':
        records.count(KIND.deflated).count(this.#buffers.push(content.bytes) - 1);
        return records.count(content.size).count(content.crc);
      case 'streamed':
        return records.count(KIND.streamed);
    }
  }

  finish(): PackedList {
    const archives = [...this.#archives.keys()].map(({ handle }) => ({ archive: handle }));
    return { records: this.#records.finish(), buffers: this.#buffers, archives };
  }

  #numberOf(archive: Archive): number {
    const number = this.#archives.get(archive) ?? this.#archives.size;
    this.#archives.set(archive, number);
    return number;
  }
}

export function writePermissions(records: RecordWriter, permissions: number | undefined): RecordWriter {
  return permissions === undefined ? records.flag(false) : records.flag(true).count(permissions);
}
