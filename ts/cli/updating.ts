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

type Source = (PathEntry | DataEntry)[];

/** The file that `source` would store under this name, if any. */
function fileFor(
  name: string,
  source: Source,
  followsLinks: boolean | undefined,
): { path: string; info: Stats } | undefined {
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
    if (info) return { path: file, info };
  }
  return undefined;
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
      const found = members.has(entry) ? fileFor(name, source, options.followSymlinks) : undefined;
      if (!found) return [{ entry }];
      // The walk gives a folder again, with what it holds now.
      if (found.info.isDirectory() || type === 'directory') return [];
      return isUpToDate(entry, found.info) ? [{ entry }] : [{ name, path: found.path, comment }];
    });
    const oldNames = new Set(old.map((one) => ('entry' in one ? one.entry.name : one.name)));
    const copiedNames = new Set(old.flatMap((one) => ('entry' in one ? one.entry.name : [])));
    let asked = 0;
    return await zip([...old, ...source], file, {
      ...rest,
      password,
      codePage,
      filter: (entry) => asked++ < old.length || (!oldNames.has(entry.name) && filter?.(entry)),
      map: ({ name }) => (copiedNames.has(name) ? undefined : { level, method }),
    });
  } finally {
    await reader.close();
  }
}
