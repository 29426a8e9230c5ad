// The names of entries, in any kind of archive.

import { ZipwrightError } from '../error';

export const withForwardSlashes = (name: string): string =>
  name.includes('\\') ? name.replaceAll('\\', '/') : name;

/** A name as archives want it: forward slashes, and no drive or leading slash. */
export function entryName(given: string, isDirectory: boolean): string {
  const name = withForwardSlashes(given).replace(/^([a-z]:(?=\/))?\/+/i, '');
  if (name === '') throw new ZipwrightError('EINVAL', 'an entry needs a name');
  if (name.includes('\0'))
    throw new ZipwrightError('EINVAL', 'a name cannot hold a NUL character', { entry: name });
  if (isDirectory) return name.endsWith('/') ? name : `${name}/`;
  if (name.endsWith('/'))
    throw new ZipwrightError('EINVAL', "a file's name cannot end in a slash", { entry: name });
  return name;
}

/** The name for a path on disk, as Info-ZIP stores it: relative, and with nothing that climbs. */
export function nameForPath(given: string): string {
  const kept: string[] = [];
  for (const part of withForwardSlashes(given)
    .replace(/^[a-z]:(?=\/)/i, '')
    .split('/')) {
    if (part === '..') kept.pop();
    else if (part !== '' && part !== '.') kept.push(part);
  }
  return kept.join('/');
}

export const baseName = (name: string): string => name.slice(name.lastIndexOf('/') + 1);
