// How many requests for one object run at once. There is no limit until the server says that it has too
// many. The limit is then halved, and grows by one after each long run of successes.

import { onAbort } from '../../engine/abort';
import { abortedError } from '../../error';

const SUCCESSES_BEFORE_WIDENING = 32;

/** Leave for one request to run. Release it. */
export interface Slot {
  succeeded(): void;
  /** If other requests ran beside this one, lowers the limit and returns true. */
  narrowIfShared(): boolean;
  release(): void;
}

export class RequestThrottle {
  /** Each running request, with the most that have run at once since it began. */
  readonly #running = new Set<{ mostAtOnce: number }>();
  readonly #waiting: (() => void)[] = [];
  #limit = Number.POSITIVE_INFINITY;
  #successes = 0;
  #pausedUntil = 0;
  #timer: NodeJS.Timeout | undefined;

  /** A retry goes ahead of the requests that wait, since its bytes are needed first. */
  acquire(signal: AbortSignal | undefined, isRetry: boolean): Promise<Slot> {
    return new Promise((resolve, reject) => {
      if (signal?.aborted) throw abortedError(signal.reason);
      const start = (): void => {
        stopListening();
        resolve(this.#newSlot());
      };
      const stopListening = onAbort(signal, () => {
        stopListening();
        const place = this.#waiting.indexOf(start);
        if (place >= 0) this.#waiting.splice(place, 1);
        reject(abortedError(signal?.reason));
        this.#startWaiting();
      });
      if (isRetry) this.#waiting.unshift(start);
      else this.#waiting.push(start);
      this.#startWaiting();
    });
  }

  /** No request starts for this long. */
  pause(milliseconds: number): void {
    this.#pausedUntil = Math.max(this.#pausedUntil, performance.now() + milliseconds);
  }

  #startWaiting(): void {
    clearTimeout(this.#timer);
    const pausedMs = this.#pausedUntil - performance.now();
    if (pausedMs <= 0) {
      while (this.#waiting.length > 0 && this.#running.size < this.#limit) this.#waiting.shift()?.();
    } else if (this.#waiting.length > 0) {
      this.#timer = setTimeout(() => this.#startWaiting(), pausedMs);
    }
  }

  #newSlot(): Slot {
    const request = { mostAtOnce: 0 };
    this.#running.add(request);
    for (const other of this.#running) other.mostAtOnce = Math.max(other.mostAtOnce, this.#running.size);
    return {
      succeeded: () => {
        if (++this.#successes % SUCCESSES_BEFORE_WIDENING === 0) this.#limit++;
      },
      narrowIfShared: () => {
        this.#successes = 0;
        this.#limit = Math.min(this.#limit, Math.ceil(request.mostAtOnce / 2));
        return request.mostAtOnce > 1;
      },
      release: () => {
        this.#running.delete(request);
        // Later, so that a retry can first take its place at the head of the queue.
        queueMicrotask(() => this.#startWaiting());
      },
    };
  }
}
