// How ZIP stores each entry: compressed from its source, or copied raw from another archive.

import { ZipwrightError } from '../../error';
import type { EntryToWrite, Packing } from '../jobs/zip-write';
import type { SourceEntry } from '../source-entry';
import type { ArchiveEntry } from './archive';
import type { ArchivedContent, Content } from './content';
import { DEFAULT_LEVEL, type Encryption } from './methods';

export type { Packing };

/** An undefined time or mode comes from the file or the archived entry. Without `packing`, that entry is copied raw. */
export interface WriteItem extends Omit<EntryToWrite, 'content' | 'text'> {
  content: Content;
  /** Undefined keeps an archived entry's name and comment, byte for byte. A Buffer is stored as it is. */
  name: string | Buffer | undefined;
  comment: string;
  /** How many bytes will be read, as far as is known. Only progress depends on it. */
  size: number;
}

export function newItem(
  entry: Omit<SourceEntry, 'content' | 'modifiedMs'> & Pick<WriteItem, 'content' | 'modifiedMs'>,
  packing: Packing,
  comment = '',
  isText = false,
): WriteItem {
  const { content, rawName, type, size, modifiedMs, permissions, dosAttributes = 0 } = entry;
  const name = rawName ?? entry.name;
  return { content, name, comment, type, size, modifiedMs, permissions, dosAttributes, isText, packing };
}

/** What is undefined stays as it is. */
export interface Changes {
  name?: string | undefined;
  comment?: string | undefined;
  modifiedMs?: number | undefined;
  isText?: boolean | undefined;
  method?: number | undefined;
  level?: number | undefined;
  encryption?: Encryption | undefined;
}

function repacking(original: ArchiveEntry, changes: Changes, available: Encryption): Packing | undefined {
  const { method = original.method, level = DEFAULT_LEVEL, encryption } = changes;
  if (encryption !== undefined) return { method, level, encryption };
  if (method === original.method) return undefined;
  if (original.encryption === 'none') return { method, level, encryption: 'none' };
  if (available !== 'none') return { method, level, encryption: available };
  throw new ZipwrightError(
    'PASSWORD_REQUIRED',
    'recompressing an encrypted entry needs encryption to be on',
    {
      entry: original.name,
    },
  );
}

/** A raw copy, unless the changes rule it out. An encrypted entry that is recompressed gets `available`. */
export function copiedItem(
  content: ArchivedContent,
  original: ArchiveEntry,
  changes: Changes,
  available: Encryption,
): WriteItem {
  const { name, comment, modifiedMs, isText = original.isText } = changes;
  const packing = repacking(original, changes, available);
  return {
    content,
    name: name ?? (comment === undefined ? undefined : original.name),
    comment: comment ?? original.comment,
    type: original.type,
    size: packing ? original.size : original.compressedSize,
    modifiedMs,
    dosAttributes: 0,
    isText,
    packing,
  };
}
