// The options `start` and `end` of a stream.

import type { ByteRange } from '../../engine/writing';
import * as check from '../options/check';

/** The options count the last byte in, as those of `fs.createReadStream` do. The result does not. */
export function rangeOf(options: check.Fields): ByteRange | undefined {
  const start = options.get('start', check.integer(0, Number.MAX_SAFE_INTEGER));
  const last = options.get('end', check.integer(start ?? 0));
  if (start === undefined && last === undefined) return undefined;
  return {
    start: start ?? 0,
    end: last === undefined || last >= Number.MAX_SAFE_INTEGER ? undefined : last + 1,
  };
}

export const UNTIMED_IN_RANGE =
  'the entry has no mtime, so it gets the time of each call, and ranges from different calls may not fit together';
