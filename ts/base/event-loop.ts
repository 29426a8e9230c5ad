// The clock and the next turn of the event loop, both of which hold under a test runner's fake timers.

/** Milliseconds since the process began. */
export const now = (): number => process.uptime() * 1000;

/** As `setImmediate`. */
export function onNextTurn(callback: () => void): void {
  let pending: (() => void) | undefined = callback;
  const callOnce = (): void => {
    const due = pending;
    pending = undefined;
    due?.();
  };
  const isReal = '_onImmediate' in Object(globalThis.setImmediate?.(callOnce));
  if (isReal) return;
  const { port1, port2 } = new (
    require('node:worker_threads') as typeof import('node:worker_threads')
  ).MessageChannel();
  port1.once('message', () => {
    port1.close();
    callOnce();
  });
  port2.postMessage(0);
}

export const nextTurn = (): Promise<void> => new Promise((resolve) => onNextTurn(resolve));

// How long our own work may hold the JavaScript thread in one turn.
const SHARE_OF_TURN_MS = 2;
let shareEndsAt: number | undefined;

function endTurn(): void {
  shareEndsAt = undefined;
}

/** False once this turn's share is used up, counted from the first time that anyone asked. */
export function hasTimeThisTurn(): boolean {
  if (shareEndsAt !== undefined) return now() < shareEndsAt;
  shareEndsAt = now() + SHARE_OF_TURN_MS;
  onNextTurn(endTurn);
  return true;
}
