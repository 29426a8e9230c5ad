// The options that only some codecs take.

import { alternatives, codecsTaking, type TuningOption } from '../../base/codecs';
import { warnOnce } from '../../base/unknown-keys';
import type { Tuning } from '../../engine/jobs/codec';
import * as check from '../options/check';

const windowBits = check.integer(8, 15);

const CHECKS = {
  // A copy, since a stream goes on using it.
  dictionary: (value, name) => Buffer.from(check.data(value, name)),
  strategy: check.integer(0, 4),
  windowBits,
  memLevel: check.integer(1, 9),
  zstdLevel: check.integer(-(2 ** 17), 22),
} satisfies Record<TuningOption, check.Check<unknown>>;

const DECODING_CHECKS = {
  dictionary: CHECKS.dictionary,
  // To zlib, 0 means whatever the data needs.
  windowBits: (value: unknown, name: string) => (value === 0 ? undefined : windowBits(value, name)),
};

/** Undefined when none applies. One that `format` does not take is left out, with a process warning. */
export function tuningFor(
  options: check.Fields,
  format: string | undefined,
  decode: boolean,
): Tuning | undefined {
  const checks: Record<string, check.Check<unknown>> = decode ? DECODING_CHECKS : CHECKS;
  let tuning: Record<string, unknown> | undefined;
  for (const option in checks) {
    const value = options.get(option, checks[option] as check.Check<unknown>);
    if (value === undefined) continue;
    const formats = codecsTaking(option);
    if (format === undefined || formats.includes(format)) tuning = { ...tuning, [option]: value };
    else warnOnce(`${format} ignores the option "${option}": it is for ${alternatives(formats)}`);
  }
  return tuning;
}

export const checkZstdLevel = CHECKS.zstdLevel;
