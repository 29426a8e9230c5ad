import type { UnixMetadata } from './fields';

const SETUID = 0o4000;
const SETGID = 0o2000;
export const SET_ID_BITS = SETUID | SETGID;
export const DROPPED_SET_ID = 'setuid or setgid was dropped, since the owner is not stored';

/**
 * Setuid and setgid make a program run as its owner, so each is kept only if the entry is stored under the owner
 * that it really has. An entry that names no owner is root's.
 */
export function modeUnderOwner(
  mode: number,
  real: UnixMetadata | undefined,
  stored: UnixMetadata | undefined,
): number {
  const isSame = (id: 'uid' | 'gid', name: 'userName' | 'groupName'): boolean => {
    const storedAccount = stored?.[name].toString() ?? '';
    return (
      real?.[id] === (stored?.[id] ?? 0) &&
      (storedAccount === '' || storedAccount === real?.[name].toString())
    );
  };
  return mode & ~((isSame('uid', 'userName') ? 0 : SETUID) | (isSame('gid', 'groupName') ? 0 : SETGID));
}
