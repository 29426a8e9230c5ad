// How ZIP stores each entry: compressed from its source, or copied raw from another archive.

import { ZipwrightError } from '../../error';
import type { EntryToWrite, Packing } from '../jobs/zip-write';
import type { SourceEntry } from '../source-entry';
import type { ZipRecord } from './archive';
import type { ArchivedContent, Content } from './content';
import { DEFAULT_LEVEL, type Encryption, METHODS, type Password } from './methods';

export type { Packing };

/** An undefined time or mode comes from the file or the archived entry. Without `packing`, that entry is copied raw. */
export interface WriteItem extends Omit<EntryToWrite, 'content' | 'text' | 'streamSize' | 'mayVanish'> {
  content: Content;
  /** Undefined keeps an archived entry's name and comment, byte for byte. */
  name: string | undefined;
  comment: string;
  /** How many bytes will be read, as far as is known. Only progress depends on it. */
  size: number;
}

export const zipOwnerOf = (metadata: SourceEntry['metadata']): WriteItem['owner'] =>
  metadata && { uid: metadata.uid ?? 0, gid: metadata.gid ?? 0 };

export function newItem(
  entry: Omit<SourceEntry, 'content' | 'modifiedMs'> & Pick<WriteItem, 'content' | 'modifiedMs'>,
  packing: Packing,
  comment = '',
  isText = false,
): WriteItem {
  const { content, name, type, size, modifiedMs, permissions, dosAttributes = 0 } = entry;
  const owner = zipOwnerOf(entry.metadata);
  return {
    content,
    name,
    comment,
    type,
    size,
    modifiedMs,
    permissions,
    owner,
    dosAttributes,
    isText,
    packing,
  };
}

/** Changes to an archived entry. A field that is undefined stays as it is. */
export interface Changes extends Partial<Pick<WriteItem, 'name' | 'modifiedMs' | 'permissions' | 'owner'>> {
  comment?: string | undefined;
  isText?: boolean | undefined;
  method?: number | undefined;
  level?: number | undefined;
  /** Recompresses the entry even if its method stays the same. */
  recompresses?: boolean;
  encryption?: Encryption | undefined;
}

/** For an encrypted entry that cannot be copied raw: how to open it, and how to encrypt it again. */
export interface Keys {
  originalPassword?: Password;
  available: Encryption;
}

const WRITABLE_METHODS: readonly number[] = Object.values(METHODS);

function repacking(
  original: ZipRecord,
  changes: Changes,
  { originalPassword, available }: Keys,
): Packing | undefined {
  const { method: wanted = original.method, level = DEFAULT_LEVEL } = changes;
  if (changes.encryption === undefined && wanted === original.method && !changes.recompresses)
    return undefined;
  const method = WRITABLE_METHODS.includes(wanted) || wanted !== original.method ? wanted : METHODS.deflate;
  const encryption = changes.encryption ?? (original.encryption === 'none' ? 'none' : available);
  if (changes.encryption || original.encryption === 'none' || encryption !== 'none')
    return { method, level, encryption, originalPassword };
  throw new ZipwrightError(
    'PASSWORD_REQUIRED',
    'recompressing an encrypted entry needs encryption to be on',
    {
      entry: original.name,
    },
  );
}

/** A raw copy, unless the changes rule it out. */
export function copiedItem(
  content: ArchivedContent,
  original: ZipRecord,
  changes: Changes,
  keys: Keys,
): WriteItem {
  const { name, comment, modifiedMs, permissions, owner, isText = original.isText } = changes;
  const packing = repacking(original, changes, keys);
  return {
    content,
    name: name ?? (comment === undefined ? undefined : original.name),
    comment: comment ?? original.comment,
    type: original.type,
    size: packing ? original.size : original.compressedSize,
    modifiedMs,
    permissions,
    owner,
    dosAttributes: 0,
    isText,
    packing,
  };
}
