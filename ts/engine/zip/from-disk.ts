import type { WalkItem } from '../walk';
import type { ArchiveEntry } from './archive';
import { type Content, NO_CONTENT } from './content';
import { baseName, entryName } from './names';

export interface Naming {
  /** The stored name of the walk's root. */
  rootName: string;
  prefix?: string;
  discardPaths?: boolean;
}

export interface DiskEntry
  extends Pick<ArchiveEntry, 'name' | 'type' | 'size' | 'modifiedMs' | 'permissions' | 'dosAttributes'> {
  content: Content;
  /** The name's bytes, when those on disk are not UTF-8. */
  rawName: Buffer | undefined;
}

const bytesAsText = (text: string | Buffer): string => Buffer.from(text).toString('latin1');

/** The entry for something that a walk found. A file is referred to, not read. */
export function entryFor(item: WalkItem, { rootName, prefix = '', discardPaths }: Naming): DiskEntry {
  const { modifiedMs, permissions, dosAttributes, linkTarget, rawName } = item;
  const type = item.type === 'other' ? 'file' : item.type;
  const stored = (start: string, folder: string, relative: string): string => {
    const full = folder && relative ? `${folder}/${relative}` : folder || relative;
    return entryName(start + (discardPaths ? baseName(full) : full), type === 'directory');
  };
  const target = type === 'symlink' ? linkTarget : undefined;
  const content: Content =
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
