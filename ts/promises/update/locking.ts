// Waiting for an archive's lock, on timers, so that no thread is held and an abort is heard at once.

import { setTimeout as sleep } from 'node:timers/promises';
import { tryToTakeLock, type UpdateLock } from '../../engine/update-lock';
import type { PromiseCall } from '../call/promise-call';

const LONGEST_PAUSE_MS = 50;

/** For each path, when the last update that this thread has begun will be over. */
const queues = new Map<string, Promise<unknown>>();

async function takeLock(path: string, call: PromiseCall): Promise<UpdateLock> {
  for (let pauseMs = 2; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
    const lock = await call.run(tryToTakeLock(path));
    if (lock) return lock;
    // Processes that began together should not all try again together.
    await call.wait(sleep(pauseMs * (0.5 + Math.random())));
  }
}

/** Runs `work` under the lock. Within one thread, updates of a path take place in the order of their calls. */
export function whileLocked<Result>(
  path: string,
  call: PromiseCall,
  work: (lock: UpdateLock) => Promise<Result>,
): Promise<Result> {
  const earlier = queues.get(path);
  const result = call.wait(earlier).then(async () => {
    const lock = await takeLock(path, call);
    try {
      return await work(lock);
    } finally {
      lock.release();
    }
  });
  const over = Promise.allSettled([earlier, result]).then(() => {
    if (queues.get(path) === over) queues.delete(path);
  });
  queues.set(path, over);
  return result;
}
