// zip --update.

import { lstatSync, type Stats, statSync } from 'node:fs';
import path from 'node:path';
import {
  type CopiedEntry,
  type DataEntry,
  openZip,
  type PathEntry,
  type Summary,
  type ZipOptions,
  type ZipReaderEntry,
  zip,
} from '../index';
import type { Members } from './members';
import { warn } from './report';

export type Source = (PathEntry | DataEntry)[];

/** The files that `source` would store under this name. */
export function* filesFor(
  name: string,
  source: Source,
  followsLinks: boolean | undefined,
): Generator<{ path: string; info: Stats }> {
  for (const given of source) {
    if (!('path' in given) || !(given.name === '' || `${name}/`.startsWith(`${given.name}/`))) continue;
    // An entry's name is a stranger's word: it must not pull in a file that the walk would never reach.
    const parts = name.slice(given.name.length).split('/').filter(Boolean);
    if (parts.includes('..')) continue;
    let file = String(given.path);
    const examine = (): Stats | undefined =>
      (followsLinks ? statSync : lstatSync)(file, { throwIfNoEntry: false });
    let info = examine();
    for (const part of parts) {
      file = path.join(file, part);
      info = info?.isDirectory() ? examine() : undefined;
    }
    if (info) yield { path: file, info };
  }
}

// The oldest times in a ZIP count in steps of two seconds.
const TIME_STEP_MS = 2000;

function isUpToDate({ name, size, mtime }: ZipReaderEntry, info: Stats): boolean {
  const lead = info.mtimeMs - mtime.getTime();
  if (lead > -TIME_STEP_MS) return false;
  if (size !== info.size) warn({ name, reason: 'the entry is newer than the file, and was kept' });
  return true;
}

/** Adds what is new, and replaces entries unless the file is older. The rest are copied raw, in their order. */
export async function updateZip(
  source: Source,
  file: string,
  options: ZipOptions,
  members: Members,
): Promise<Summary> {
  const { password, codePage, level, method, filter, ...rest } = options;
  const reader = await openZip(file, { password, codePage });
  try {
    const old = reader.entries.flatMap((entry): (CopiedEntry | PathEntry)[] => {
      const { name, type, comment } = entry;
      if (name === '-' && source.some((given) => 'data' in given)) return [];
      const [found] = members.has(entry) ? filesFor(name, source, options.followSymlinks) : [];
      if (!found) return [{ entry }];
      // The walk gives a folder again, with what it holds now.
      if (found.info.isDirectory() || type === 'directory') return [];
      return isUpToDate(entry, found.info) ? [{ entry }] : [{ name, path: found.path, comment }];
    });
    const oldNames = new Set(old.map((one) => ('entry' in one ? one.entry.name : one.name)));
    const copiedNames = new Set(old.flatMap((one) => ('entry' in one ? one.entry.name : [])));
    // The comment and the bytes in front are kept only if zip is given an entry of the archive that it replaces.
    // Every entry may be out of date, so one more goes first, for the filter to leave out.
    const marker = reader.entries.slice(0, 1).map((entry) => ({ entry, name: 'left-out' }));
    let asked = -marker.length;
    return await zip([...marker, ...old, ...source], file, {
      ...rest,
      password,
      codePage,
      filter: (entry) =>
        asked++ >= 0 && (asked <= old.length || (!oldNames.has(entry.name) && filter?.(entry))),
      map: ({ name }) => (copiedNames.has(name) ? undefined : { level, method }),
    });
  } finally {
    await reader.close();
  }
}
