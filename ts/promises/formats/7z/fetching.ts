// Bringing the ranges that a job lacks while it decodes a remote archive.

import type { HeldRange, Ranges, Span } from '../../../engine/ranges';
import type { PromiseCall } from '../../call/promise-call';

const FIRST_REQUEST = 256 * 1024;
const LONGEST_REQUEST = 4 * 1024 * 1024;

/** Its requests grow, so that little is fetched in vain for an entry near the start of a block. */
export class RangeFetcher {
  #length = FIRST_REQUEST;
  #ahead: { offset: number; range: Promise<HeldRange> } | undefined;

  constructor(private readonly remote: Ranges) {}

  /** Nothing past `end` is fetched. With `readsAhead`, the next range is on its way while this one is decoded. */
  async fetch(missing: Span, end: number, readsAhead: boolean, call: PromiseCall): Promise<HeldRange> {
    const ahead = this.#ahead;
    this.#ahead = undefined;
    const range = await (ahead?.offset === missing.offset ? ahead.range : this.#request(missing, end, call));
    const offset = range.offset + range.bytes.length;
    if (readsAhead && offset < end) {
      this.#ahead = { offset, range: this.#request({ offset, length: 0 }, end, call) };
      // A failure is reported at its turn.
      this.#ahead.range.catch(() => {});
    }
    return range;
  }

  async #request({ offset, length: least }: Span, end: number, call: PromiseCall): Promise<HeldRange> {
    const length = Math.max(least, Math.min(this.#length, end - offset));
    this.#length = Math.min(2 * this.#length, LONGEST_REQUEST);
    return { offset, bytes: await this.remote.read(offset, length, call.signal) };
  }
}
