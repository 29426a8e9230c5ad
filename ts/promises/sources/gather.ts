import { clearTimeout, setTimeout } from 'node:timers';

const BLOCK_SIZE = 256 * 1024;
const LONGEST_WAIT_MS = 2;

/**
 * Joins chunks that arrive close together, since each costs its reader a job. No byte waits long for others, and
 * what came before a failure is given first. It reads ahead by no more than has been taken so far, so a reader that
 * wants only the start does not drain the source. Each chunk is valid until the next.
 */
export async function* gathered(chunks: AsyncGenerator<Uint8Array>): AsyncGenerator<Uint8Array> {
  const block = Buffer.allocUnsafe(BLOCK_SIZE);
  let filled = 0;
  let given = 0;
  let timer: NodeJS.Timeout | undefined;
  let isDue = false;
  /** The outcome of the read that is under way, once it has one. */
  let arrived: IteratorResult<Uint8Array> | { failure: unknown } | undefined;
  let isReading = false;
  let wake = (): void => {};
  const settle = (outcome: typeof arrived): void => {
    [arrived, isReading] = [outcome, false];
    wake();
  };
  const fail = (failure: unknown): void => settle({ failure });
  const becomeDue = (): void => {
    isDue = true;
    wake();
  };
  const sleep = (resolve: () => void): void => {
    wake = resolve;
  };
  try {
    for (;;) {
      if (!arrived && !isReading) {
        isReading = true;
        chunks.next().then(settle, fail);
      }
      if (!arrived && !isDue) await new Promise<void>(sleep);
      const chunk = arrived && 'done' in arrived && !arrived.done ? arrived.value : undefined;
      if (chunk && !isDue && filled + chunk.length < Math.min(given, BLOCK_SIZE)) {
        block.set(chunk, filled);
        filled += chunk.length;
        timer ??= setTimeout(becomeDue, LONGEST_WAIT_MS);
        arrived = undefined;
      } else if (timer) {
        clearTimeout(timer);
        [timer, isDue] = [undefined, false];
        given += filled;
        yield block.subarray(0, filled);
        filled = 0;
      } else if (chunk) {
        given += chunk.length;
        yield chunk;
        arrived = undefined;
      } else if (arrived && 'failure' in arrived) {
        throw arrived.failure;
      } else {
        return;
      }
    }
  } finally {
    clearTimeout(timer);
    // Not awaited: it queues behind a read that may never end.
    chunks.return(undefined).catch(() => {});
  }
}
