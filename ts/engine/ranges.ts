// Bytes that are read by position from somewhere slow, such as an object store. No thread waits for them.

import { abortedError } from '../error';
import { onAbort } from './abort';

export interface Ranges {
  readonly size: number;
  /** The name that error messages give the source. It holds no password or token. */
  readonly label: string | undefined;
  /** Exactly `length` bytes. */
  read(offset: number, length: number, signal: AbortSignal): Promise<Uint8Array>;
}

export interface Span {
  offset: number;
  length: number;
}

export interface HeldRange {
  offset: number;
  bytes: Uint8Array;
}

export type Pace = 'eager' | 'paced';

const MiB = 1024 * 1024;
export const LONGEST_REQUEST = 8 * MiB;
const PART_SIZE = 2 * MiB;
const MOST_BYTES_AHEAD = 16 * MiB;
const MOST_REQUESTS_AHEAD = 16;

/** A span as one request, or as several that can be in flight together. */
export function* partsOf({ offset, length }: Span): Generator<Span> {
  const step = length > LONGEST_REQUEST ? PART_SIZE : length;
  for (let done = 0; done < length; done += step)
    yield { offset: offset + done, length: Math.min(step, length - done) };
}

/**
 * Brings the spans in order, with the next few on their way. Close it, to stop those.
 * A `paced` one is for a reader that may stall: it asks further ahead only while the reader has to wait.
 */
export class ReadAhead {
  readonly #stopper = new AbortController();
  readonly #stopListening: () => void;
  readonly #coming: (Span & { bytes: Promise<Uint8Array>; hasArrived: boolean })[] = [];
  #bytesAhead = 0;
  #mostAhead: number;
  #hasBegun = false;
  #hasSkipped = false;
  #failure: { error: unknown } | undefined;

  constructor(
    private readonly ranges: Ranges,
    private readonly spans: Iterator<Span>,
    private readonly signal: AbortSignal,
    private readonly pace: Pace = 'eager',
  ) {
    this.#mostAhead = pace === 'paced' ? PART_SIZE : MOST_BYTES_AHEAD;
    this.#stopListening = onAbort(signal, () => this.#stopper.abort(signal.reason));
  }

  /** The next range, or undefined after the last. */
  async next(): Promise<HeldRange | undefined> {
    this.#checkUsable();
    this.#request();
    const span = this.#coming.shift();
    if (!span) return undefined;
    if (this.pace === 'paced' && this.#hasBegun) {
      const wanted = span.hasArrived ? this.#mostAhead - PART_SIZE : 2 * this.#mostAhead;
      this.#mostAhead = Math.min(Math.max(wanted, PART_SIZE), MOST_BYTES_AHEAD);
      this.#request();
    }
    this.#hasBegun = true;
    const bytes = await span.bytes.catch((error: unknown) => {
      this.#failure = { error };
      throw error;
    });
    this.#bytesAhead -= span.length;
    this.#request();
    return { offset: span.offset, bytes };
  }

  /** Skips the next spans, whose lengths add up to `length`. Those not yet requested are never requested. */
  skip(length: number): void {
    this.#checkUsable();
    for (let left = length; left > 0; ) {
      const asked = this.#coming.shift();
      this.#bytesAhead -= asked?.length ?? 0;
      left -= (asked ?? (this.spans.next().value as Span)).length;
      this.#hasSkipped = true;
    }
  }

  close(): void {
    this.#stopListening();
    if (this.#bytesAhead > 0 || this.#hasSkipped) this.#stopper.abort();
  }

  #checkUsable(): void {
    if (this.signal.aborted) throw abortedError(this.signal.reason);
    if (this.#failure) throw this.#failure.error;
  }

  #request(): void {
    while (this.#coming.length < MOST_REQUESTS_AHEAD && this.#bytesAhead < this.#mostAhead) {
      const { done, value: span } = this.spans.next();
      if (done) return;
      const bytes = this.ranges.read(span.offset, span.length, this.#stopper.signal);
      const coming = { ...span, bytes, hasArrived: false };
      const noteArrival = (): void => {
        coming.hasArrived = true;
      };
      // A failure is reported when `next` reaches it.
      bytes.then(noteArrival, noteArrival);
      this.#coming.push(coming);
      this.#bytesAhead += span.length;
    }
  }
}
