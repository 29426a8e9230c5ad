// What to store, whatever the archive's format.

import { baseName, checkedName, relativeName } from './entry-names';
import type { FilePath } from './files';
import type { UnixMetadata } from './jobs/files';
import type { FileType, WalkItem } from './walk';

/** Where an entry's bytes are. The bytes of a link are its target. */
export type SourceContent =
  | { kind: 'data'; bytes: Uint8Array }
  /** A file that has vanished is skipped if a walk found it (`wasFound`), and is an error if the caller named it. */
  | { kind: 'file'; path: FilePath; wasFound?: boolean }
  /** Whoever feeds the bytes checks them against `size`. */
  | { kind: 'streamed'; size?: number | undefined };

export const NO_CONTENT: SourceContent = { kind: 'data', bytes: new Uint8Array() };

export interface SourceEntry {
  /** A byte that is not valid UTF-8 appears as a lone surrogate: see raw-names.ts. */
  name: string;
  type: Exclude<FileType, 'other'>;
  content: SourceContent;
  size: number;
  modifiedMs: number;
  permissions?: number | undefined;
  dosAttributes?: number | undefined;
  /** The owner, the extended attributes and the exact time, as far as they are to be stored. */
  metadata?: UnixMetadata | undefined;
  /** For a link in a tar: its target is the name of an earlier entry. */
  isHardLink?: boolean | undefined;
}

export interface Naming {
  /** The stored name of the walk's root. */
  rootName: string;
  prefix?: string;
  discardPaths?: boolean;
}

/** The entry for something that a walk found. A file is referred to, not read. */
export function entryFor(item: WalkItem, { rootName, prefix, discardPaths }: Naming): SourceEntry {
  const { modifiedMs, permissions, dosAttributes } = item;
  const type = item.type === 'other' ? 'file' : item.type;
  const full = rootName && item.name ? `${rootName}/${item.name}` : rootName || item.name;
  const name = (prefix ? relativeName(prefix) : '') + (discardPaths ? baseName(full) : full);
  const target = type === 'symlink' ? item.linkTarget : undefined;
  const content: SourceContent =
    type === 'file'
      ? { kind: 'file', path: item.path, wasFound: item.name !== '' }
      : target
        ? { kind: 'data', bytes: target }
        : NO_CONTENT;
  const size = type === 'file' ? item.size : (target?.length ?? 0);
  return {
    name: checkedName(name, type === 'directory'),
    type,
    content,
    size,
    modifiedMs,
    permissions,
    dosAttributes,
    metadata: item.metadata,
  };
}
