// zip --update.

import { existsSync } from 'node:fs';
import { type EntryInfo, type Summary, updateArchive, type ZipOptions, ZipwrightError, zip } from '../index';
import type { Source } from './paths';
import { warn } from './report';

// The oldest times in a ZIP count in steps of two seconds.
const TIME_STEP_MS = 2000;

function isOutOfDate(entry: EntryInfo, file: EntryInfo): boolean {
  if (entry.type === 'directory' || file.type === 'directory') return true;
  if (file.mtime.getTime() - entry.mtime.getTime() > -TIME_STEP_MS) return true;
  if (entry.size !== file.size)
    warn({ name: entry.name, reason: 'the entry is newer than the file, and was kept' });
  return false;
}

/** Adds what is new, and replaces entries unless the file is older. `makeOptions` is called for each attempt. */
export async function updateZip(
  source: Source,
  file: string,
  makeOptions: () => ZipOptions,
): Promise<Summary> {
  try {
    if (!existsSync(file)) return await zip(source, file, { ...makeOptions(), overwrite: false });
  } catch (error) {
    // Another update made the archive first. Standard input cannot be read again for a second attempt.
    const wasOvertaken = error instanceof ZipwrightError && error.code === 'EEXIST';
    if (!wasOvertaken || source.some((entry) => 'data' in entry)) throw error;
  }
  const options = makeOptions();
  return updateArchive(
    file,
    { add: source },
    {
      ...options,
      ...(options.password === undefined ? { encryption: 'none' } : { reencrypt: true }),
      // A time that was fixed for all entries says nothing of which is newer.
      replace: options.mtime === undefined ? isOutOfDate : undefined,
    },
  );
}
