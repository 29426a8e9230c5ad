import type { Stats } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { dirname } from 'node:path';

const SET_GROUP = 0o2000;

/** Undefined for a file that cannot be examined. The job that opens it then says why. */
export const statIfAny = (path: string): Promise<Stats | undefined> => stat(path).catch(() => undefined);

/** Whether a file written to `path` is certain to belong to this group. */
async function getsGroup(path: string, group: number): Promise<boolean> {
  const target = await realpath(path).catch(() => path);
  const [existing, folder] = await Promise.all([statIfAny(target), statIfAny(dirname(target))]);
  const inherits = process.platform !== 'linux' || ((folder?.mode ?? 0) & SET_GROUP) !== 0;
  return (inherits ? folder?.gid : process.getegid?.()) === group && (existing?.gid ?? group) === group;
}

/**
 * The permissions for a compressed or decompressed copy of `source` at `path`: those of the source, but no more
 * open than a file that the copy replaces, and with nothing passed from one group to another.
 */
export async function modeForCopyOf(source: Stats, path: string): Promise<number | undefined> {
  if (process.platform === 'win32') return undefined;
  const group = (source.mode >> 3) & 7;
  const others = source.mode & 7;
  const shared = group & others;
  const keepsBoth = group === others || (await getsGroup(path, source.gid));
  const mode = (source.mode & 0o700) | (keepsBoth ? (group << 3) | others : (shared << 3) | shared);
  const replaced = (await statIfAny(path))?.mode ?? 0o777;
  // Whoever could read the old file may run the new one.
  return mode & (0o700 | replaced | ((replaced & 0o044) >> 2));
}
