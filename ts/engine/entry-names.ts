// The names of entries, in any kind of archive. A name that a program gives is divided by either slash. One
// that is found on disk is kept as it is, since outside Windows a backslash is a character like any other.

import { ZipwrightError } from '../error';

export const withForwardSlashes = (name: string): string =>
  name.includes('\\') ? name.replaceAll('\\', '/') : name;

/** A name that a program gives, as archives want it: forward slashes, and no drive or leading slash. */
export const relativeName = (given: string): string =>
  withForwardSlashes(given).replace(/^([a-z]:(?=\/))?\/+/i, '');

/** A directory's gets its slash. */
export function checkedName(name: string, isDirectory: boolean): string {
  if (name === '') throw new ZipwrightError('EINVAL', 'an entry needs a name');
  if (name.includes('\0'))
    throw new ZipwrightError('EINVAL', 'a name cannot hold a NUL character', { entry: name });
  if (isDirectory) return name.endsWith('/') ? name : `${name}/`;
  if (name.endsWith('/'))
    throw new ZipwrightError('EINVAL', "a file's name cannot end in a slash", { entry: name });
  return name;
}

export const entryName = (given: string, isDirectory: boolean): string =>
  checkedName(relativeName(given), isDirectory);

/** Whether some system would read a part of the name as "the folder above". */
export const climbs = (name: string): boolean =>
  name.includes('..') && /(^([a-z]:)?|[\\/])\.\.([\\/]|$)/i.test(name);

export const CLIMBING = 'a name must not hold ".." as a part, between slashes of either kind';

/** The name for a path on disk, as Info-ZIP stores it: relative, and with nothing that climbs. */
export function nameForPath(given: string): string {
  const kept: string[] = [];
  for (const part of (process.platform === 'win32' ? relativeName(given) : given).split('/')) {
    if (part === '..') kept.pop();
    else if (part !== '' && part !== '.') kept.push(part);
  }
  return kept.join('/');
}

/** For a tar. Extractors take a leading drive or backslash for a root, unless `./` says otherwise. */
export const plainlyRelative = (name: string): string => (/^([a-z]:|\\)/i.test(name) ? `./${name}` : name);

export const baseName = (name: string): string => name.slice(name.lastIndexOf('/') + 1);
