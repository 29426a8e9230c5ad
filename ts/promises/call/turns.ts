// Streams take their steps in turns. With more steps at once than there are cores, none would finish
// sooner, the event loop would compete with them for a core, and libuv would have no thread left for fs.

import { nextTurn } from '../../base/event-loop';
import { Queue } from '../../base/queue';
import { binding } from '../../binding';

const DEFAULT_POOL_SIZE = 4;

const waiting = new Queue<() => void>();
let free: number | undefined;

function capacity(): number {
  const poolSize = Number(process.env.UV_THREADPOOL_SIZE) || DEFAULT_POOL_SIZE;
  return Math.max(1, Math.min(binding().usableCores(), poolSize - 1));
}

const STARTS_PER_TURN = 128;
let starts = 0;
let gate: Promise<void> = Promise.resolve();

/** Spreads the first steps of streams that are started together over turns of the event loop. */
export function admission(): Promise<void> {
  if (++starts % STARTS_PER_TURN === 0) gate = gate.then(nextTurn);
  return gate;
}

export async function inTurn<Result>(step: () => Promise<Result>): Promise<Result> {
  free ??= capacity();
  if (free > 0) free--;
  else await new Promise<void>((resolve) => waiting.add(resolve));
  try {
    return await step();
  } finally {
    const next = waiting.take();
    if (next) next();
    else free++;
  }
}
