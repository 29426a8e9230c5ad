// The native side of a delta codec, and how its operations leave the event loop free.

import { runAsync } from '../engine/drivers';
import { type Operation, reportProgress, type Step } from '../engine/operation';

export { checkGranularity, decodeBlocks, encodeBlocks, transformValues } from '../engine/jobs/delta';

/** Eight bytes: all zero to have one found, else an integer, or a double if the elements are floats. */
export type PackedGranularity = Uint8Array | undefined;

/** Marks a place between two pieces of work on the JavaScript thread. A blocking call goes straight on. */
export function pause(): Operation<void> {
  return reportProgress(0, 0);
}

function* only(step: Step): Operation<unknown> {
  return yield step;
}

/** Runs jobs on the libuv pool, and gives the event loop a turn at each `pause`. */
export async function runInTurns<Result>(operation: Operation<Result>): Promise<Result> {
  let next = operation.next();
  while (!next.done) {
    const step = next.value;
    next = operation.next(await (step.kind === 'job' ? runAsync(only(step)) : new Promise(setImmediate)));
  }
  return next.value;
}

/** The size of a piece that is copied or summed between two pauses. */
export const PIECE_SIZE = 1024 * 1024;

export function* join(pieces: Uint8Array[]): Operation<Buffer> {
  const joined = Buffer.allocUnsafeSlow(pieces.reduce((size, piece) => size + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    if (piece.length > PIECE_SIZE / 64) yield* pause();
    joined.set(piece, offset);
    offset += piece.length;
  }
  return joined;
}
