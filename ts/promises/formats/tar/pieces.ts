// Turns the order of an updated tar into the runs of blocks to copy.
//
// Of the names of a hard-linked file, the first holds the data and the others refer to it. When that one is
// removed or replaced, or no longer comes first, the first name that is left takes the data over.

import type { LocatedEntry, TarPiece } from '../../../engine/jobs/update';
import type { Operation } from '../../../engine/operation';
import { nameFromBytes } from '../../../engine/raw-names';
import { forEachIndex, pathKey } from '../../update/entry-order';
import type { Slot } from '../../update/updatable';

export interface LocatedEntries {
  readonly length: number;
  at(index: number): LocatedEntry;
}

export const NO_LOCATED_ENTRIES = [] as unknown as LocatedEntries;

interface LinkedFile {
  /** The entry that holds the data, and one of its links. */
  data: LocatedEntry;
  link: LocatedEntry;
  /** The first of its names in the new archive, once that has been reached. */
  firstName?: LocatedEntry['name'];
}

const keyOf = (name: LocatedEntry['name']): string => pathKey(nameFromBytes(name));

/** The file of each entry that is a hard link or the target of one, by the entry's index. */
function* findLinkedFiles(entries: LocatedEntries): Operation<Map<number, LinkedFile>> {
  const files = new Map<number, LinkedFile>();
  const latest = new Map<string, number>();
  yield* forEachIndex(entries.length, (index) => {
    const entry = entries.at(index);
    const target = entry.type === 'hardlink' ? latest.get(keyOf(entry.linkTarget)) : undefined;
    latest.set(keyOf(entry.name), index);
    if (target === undefined) return;
    const file = files.get(target) ?? { data: entries.at(target), link: entry };
    files.set(target, file).set(index, file);
  });
  return files;
}

/** Undefined when the entry can be copied as it is. `owners` has the file that each name so far leads to. */
function relinked(
  entry: LocatedEntry,
  file: LinkedFile,
  owners: Map<string, LinkedFile>,
): Pick<TarPiece, 'extent' | 'name' | 'linkTarget'> | undefined {
  const { name } = entry;
  const isData = entry.extent.start === file.data.extent.start;
  if (file.firstName === undefined) {
    file.firstName = name;
    return isData ? undefined : { extent: file.data.extent, name };
  }
  if (!isData && owners.get(keyOf(entry.linkTarget)) === file) return undefined;
  return { extent: (isData ? file.link : entry).extent, name, linkTarget: file.firstName };
}

/** `bytesIn` counts the entries' contents, and `blockBytes` all that is copied. */
export function* planPieces(
  slots: readonly Slot[],
  old: LocatedEntries,
  added: LocatedEntries,
): Operation<{ pieces: TarPiece[]; bytesIn: number; blockBytes: number }> {
  const [oldFiles, addedFiles] = [yield* findLinkedFiles(old), yield* findLinkedFiles(added)];
  const owners = new Map<string, LinkedFile>();
  const pieces: TarPiece[] = [];
  let [bytesIn, blockBytes, nextOld] = [0, 0, 0];
  // The old entries that are passed over may have global headers in front, which are about the later ones too.
  const dropOldUpTo = (end: number): void => {
    for (; nextOld < end; nextOld++)
      pieces.push({ action: 'keepGlobals', isAdded: false, extent: old.at(nextOld).extent });
  };

  yield* forEachIndex(slots.length, (position) => {
    const { isAdded, index, replaces } = slots[position] as Slot;
    const entry = (isAdded ? added : old).at(index);
    const file = (isAdded ? addedFiles : oldFiles).get(index);
    const renaming = file && relinked(entry, file, owners);
    if (file) owners.set(keyOf(entry.name), file);
    else if (owners.size > 0) owners.delete(keyOf(entry.name));

    if (isAdded) dropOldUpTo(replaces === undefined ? old.length : replaces + 1);
    else dropOldUpTo(renaming ? index + 1 : index);
    if (!isAdded) nextOld = index + 1;
    const piece: TarPiece = renaming
      ? { action: 'rename', isAdded, ...renaming }
      : { action: 'copy', isAdded, extent: entry.extent };
    pieces.push(piece);
    bytesIn += entry.size;
    blockBytes += piece.extent.end - piece.extent.start;
  });
  dropOldUpTo(old.length);
  return { pieces, bytesIn, blockBytes };
}
