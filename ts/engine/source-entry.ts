// What to store, whatever the archive's format.

import { baseName, entryName } from './entry-names';
import type { FilePath } from './files';
import type { FileType, WalkItem } from './walk';

/** Where the bytes are. A link's are its target. */
export type SourceContent =
  { kind: 'data'; bytes: Uint8Array } | { kind: 'file'; path: FilePath } | { kind: 'streamed' };

export const NO_CONTENT: SourceContent = { kind: 'data', bytes: new Uint8Array() };

export interface Naming {
  /** The stored name of the walk's root. */
  rootName: string;
  prefix?: string;
  discardPaths?: boolean;
}

export interface SourceEntry {
  name: string;
  /** The name's bytes, when those on disk are not UTF-8. */
  rawName?: Buffer | undefined;
  type: Exclude<FileType, 'other'>;
  content: SourceContent;
  size: number;
  modifiedMs: number;
  permissions?: number | undefined;
  dosAttributes?: number | undefined;
}

const bytesAsText = (text: string | Buffer): string => Buffer.from(text).toString('latin1');

/** The entry for something that a walk found. A file is referred to, not read. */
export function entryFor(item: WalkItem, { rootName, prefix = '', discardPaths }: Naming): SourceEntry {
  const { modifiedMs, permissions, dosAttributes, linkTarget, rawName } = item;
  const type = item.type === 'other' ? 'file' : item.type;
  const stored = (start: string, folder: string, relative: string): string => {
    const full = folder && relative ? `${folder}/${relative}` : folder || relative;
    return entryName(start + (discardPaths ? baseName(full) : full), type === 'directory');
  };
  const target = type === 'symlink' ? linkTarget : undefined;
  const content: SourceContent =
    type === 'file'
      ? { kind: 'file', path: item.path }
      : target
        ? { kind: 'data', bytes: target }
        : NO_CONTENT;
  return {
    name: stored(prefix, rootName, item.name),
    rawName:
      rawName &&
      Buffer.from(stored(bytesAsText(prefix), bytesAsText(rootName), bytesAsText(rawName)), 'latin1'),
    type,
    content,
    size: type === 'file' ? item.size : (target?.length ?? 0),
    modifiedMs,
    permissions,
    dosAttributes,
  };
}
