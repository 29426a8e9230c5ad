import type { Stats } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { dirname } from 'node:path';

const ALL_PERMISSIONS = 0o7777;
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

/** The permission bits that a file at `path` may have, if it is to be no more open than its source. */
export async function modeAllowedBy(source: Stats | undefined, path: string): Promise<number> {
  if (!source?.isFile() || process.platform === 'win32') return ALL_PERMISSIONS;
  const group = (source.mode >> 3) & 7;
  const others = source.mode & 7;
  const shared = group & others;
  const keepsBoth = group === others || (await getsGroup(path, source.gid));
  return (ALL_PERMISSIONS & ~0o077) | (keepsBoth ? (group << 3) | others : (shared << 3) | shared);
}
