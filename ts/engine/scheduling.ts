// What JavaScript decides about a job: whether it runs on this thread, and otherwise which kind the native
// scheduler is told that it is. docs/architecture.md explains the rules.

import { hasTimeThisTurn } from '../base/event-loop';
import type { JobKind } from '../binding';
import type { JobOptions } from './operation';

// About a millisecond of compressing.
const LARGEST_INLINE_JOB = 64 * 1024;
const LARGEST_SHORT_JOB = 8 * 1024 * 1024;
const USUAL_EXPANSION = 4;
const SLOW_FORMAT_COST = 16;
const BUSY_TOTAL_MS = 100;
const BUSY_JOB_MS = 1;

/** Whether work on this many bytes in memory may run on the JavaScript thread now. */
export function mayRunInline(bytes: number): boolean {
  return bytes <= LARGEST_INLINE_JOB && hasTimeThisTurn();
}

/** The `bytes` of a job that codes this much input, so that it is in proportion to the time that it takes. */
export function codingWork(
  bytes: number,
  { format, decode }: { format?: string | undefined; decode?: boolean | undefined },
): number {
  if (decode) return USUAL_EXPANSION * bytes;
  return format === 'gzip' || format === 'zlib' || format === 'deflate' ? bytes : SLOW_FORMAT_COST * bytes;
}

/** The time that one call's jobs have taken. A long stream is many small jobs, and must not pass for a small call. */
export class TimeUsed {
  #totalMs = 0;
  #lastJobMs = 0;

  addJob(milliseconds: number): void {
    this.#totalMs += milliseconds;
    this.#lastJobMs = milliseconds;
  }

  kindOfNext({ bytes, quiet }: JobOptions): JobKind {
    const isSmall = bytes === undefined ? quiet : bytes <= LARGEST_SHORT_JOB;
    if (!isSmall) return 'long';
    return this.#totalMs > BUSY_TOTAL_MS && this.#lastJobMs > BUSY_JOB_MS ? 'step' : 'short';
  }
}
