// The options that a custom transform is told of. Its `decode` needs them too, so the frame keeps them.

import type { Kind } from './lists';
import type { EncodeSettings, Monotonicity } from './options';

export interface TransformOptions {
  /** A bigint for a list of 64-bit integers, else a number. 0 asks for one to be found; null for none. */
  readonly granularity: number | bigint | null;
  readonly monotonicity: Monotonicity;
}

export const HINTS_SIZE = 10;
const GRANULARITY_AT = 2;
const MONOTONICITIES: readonly Monotonicity[] = ['none', 'nonDecreasing', 'nonIncreasing'];

/** Undefined when both options have their defaults. */
export function packHints({ signs, granularity }: EncodeSettings): Buffer | undefined {
  if (signs === 0 && !granularity) return undefined;
  return Buffer.concat([Buffer.of(signs, granularity ? 1 : 0), granularity ?? Buffer.alloc(8)]);
}

function granularityIn(hints: Buffer, { isFloat, width }: Kind): number | bigint {
  if (isFloat) return hints.readDoubleLE(GRANULARITY_AT);
  const whole = hints.readBigUInt64LE(GRANULARITY_AT);
  return width === 8 ? whole : Number(whole);
}

export function unpackHints(hints: Buffer | undefined, kind: Kind): TransformOptions {
  return Object.freeze({
    granularity: hints?.[1] ? granularityIn(hints, kind) : null,
    monotonicity: MONOTONICITIES[hints?.[0] ?? 0] ?? 'none',
  });
}
