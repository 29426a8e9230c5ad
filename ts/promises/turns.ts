// Streams take their steps in turns. With more steps at once than there are cores, none would finish
// sooner, the event loop would compete with them for a core, and libuv would have no thread left for fs.

import { binding } from '../binding';

const DEFAULT_POOL_SIZE = 4;

const waiting = new Set<() => void>();
let free: number | undefined;

function capacity(): number {
  const poolSize = Number(process.env.UV_THREADPOOL_SIZE) || DEFAULT_POOL_SIZE;
  return Math.max(1, Math.min(binding().usableCores(), poolSize - 1));
}

export async function inTurn<Result>(step: () => Promise<Result>): Promise<Result> {
  free ??= capacity();
  if (free > 0) free--;
  else await new Promise<void>((resolve) => waiting.add(resolve));
  try {
    return await step();
  } finally {
    const [next] = waiting;
    if (next && waiting.delete(next)) next();
    else free++;
  }
}
