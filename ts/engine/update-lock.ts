// The lock under which an archive is replaced. It is the system's lock on the archive's own file.

import { realpathSync } from 'node:fs';
import { release, unfinished } from './handles';
import { tryToLock } from './jobs/update';
import { type Operation, QUIET } from './operation';

export interface UpdateLock {
  archiveSize: number;
  /** An empty, private file beside the archive, which is removed with the lock. */
  stagingPath: string;
  release(): void;
}

/** The paths for which this thread holds a lock, or is trying to take one. */
const wanted: string[] = [];

/** Undefined while someone else has it. */
export function* tryToTakeLock(path: string): Operation<UpdateLock | undefined> {
  const forget = (): void => void wanted.splice(wanted.indexOf(path), 1);
  let lock: UpdateLock | undefined;
  wanted.push(path);
  try {
    const { taken } = yield* tryToLock({ path }, QUIET);
    if (!taken) return undefined;
    unfinished(taken.lock);
    lock = {
      archiveSize: taken.archiveSize,
      stagingPath: taken.stagingPath,
      release() {
        release(taken.lock);
        forget();
      },
    };
    return lock;
  } finally {
    if (!lock) forget();
  }
}

function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** Such a lock is released by this thread's event loop, so a blocking call that waited for it would never end. */
export const isLockedByThisThread = (path: string): boolean =>
  wanted.some((each) => realPathOf(each) === realPathOf(path));
