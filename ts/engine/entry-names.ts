// The names of entries, in any kind of archive. In a name that the caller gives, both kinds of slash separate
// folders. A name found on disk is kept as it is, since outside Windows a backslash is an ordinary character.

import { ZipwrightError } from '../error';

export const withForwardSlashes = (name: string): string =>
  name.includes('\\') ? name.replaceAll('\\', '/') : name;

/** The caller's name in the form that archives use: forward slashes, and no drive or leading slash. */
export const relativeName = (given: string): string =>
  withForwardSlashes(given).replace(/^([a-z]:(?=\/))?\/+/i, '');

/** Refuses a name that no archive can hold, and ends a directory's name with a slash. */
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

/** Whether the name has a `..` part, on POSIX or on Windows, and so could lead out of a destination. */
export const climbs = (name: string): boolean =>
  name.includes('..') && /(^([a-z]:)?|[\\/])\.\.([\\/]|$)/i.test(name);

export const CLIMBING = 'a name must not hold ".." as a part, between slashes of either kind';

/** Puts `./` before a name in a tar that begins with a drive or a backslash, which extractors would strip as a root. */
export const plainlyRelative = (name: string): string => (/^([a-z]:|\\)/i.test(name) ? `./${name}` : name);

export const baseName = (name: string): string => name.slice(name.lastIndexOf('/') + 1);
