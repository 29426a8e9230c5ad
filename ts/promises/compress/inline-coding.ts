// Compressing or decompressing a few kilobytes costs less than handing them to another thread, so it is done
// on this one while the event loop's turn has time.

import { nextTurn } from '../../base/event-loop';
import { type Coding, transformBytes } from '../../engine/codec';
import { runSync } from '../../engine/drivers';

// Hostile input can take far longer for its size than ordinary input does.
const LARGEST_INPUT = 16 * 1024;
const LARGEST_OUTPUT = 256 * 1024;
// Up to this much input, waiting for the next turn costs less than a background job.
const LARGEST_WORTH_WAITING = 2 * 1024;

/** The other formats take too long to set up. A decoder that is given no format sees gzip's or zlib's first bytes. */
function isDeflated({ format }: Coding, bytes: Uint8Array): boolean {
  if (format) return format === 'gzip' || format === 'zlib' || format === 'deflate';
  return (bytes[0] === 0x1f && bytes[1] === 0x8b) || ((bytes[0] ?? 0) & 0x8f) === 8;
}

export function mayCodeInline(coding: Coding, bytes: Uint8Array): boolean {
  return bytes.length <= LARGEST_INPUT && !coding.onWarning && isDeflated(coding, bytes);
}

/** Undefined for long output or any failure. The call then runs as a background job, which reports the failure. */
export function codeInline(
  { format, decode, level, tuning, maxOutputSize }: Coding,
  bytes: Uint8Array,
): Buffer | undefined {
  const limit = Math.min(maxOutputSize ?? LARGEST_OUTPUT, LARGEST_OUTPUT);
  try {
    return runSync(
      transformBytes({ coding: { format, decode, level, tuning, maxOutputSize: limit }, bytes }),
      { threads: 1 },
    );
  } catch {
    return undefined;
  }
}

export const isWorthWaitingFor = (bytes: Uint8Array): boolean => bytes.length <= LARGEST_WORTH_WAITING;

let comingTurn: Promise<void> | undefined;

/** One promise for all who wait, so that each of them goes on before any can make its next call. */
export function sharedNextTurn(): Promise<void> {
  comingTurn ??= nextTurn().then(() => {
    comingTurn = undefined;
  });
  return comingTurn;
}
