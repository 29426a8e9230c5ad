import { runSync } from '../engine/drivers';
import { ZipwrightError } from '../error';
import type { TransformOptions } from './hints';
import { transformValues } from './jobs';
import {
  arrayKindOf,
  arrayOver,
  bytesOf,
  KINDS,
  type Kind,
  type NumericArray,
  type NumericArrays,
  typeName,
} from './lists';

/**
 * Two functions that undo each other. Each gets one block of at most 65,536 values, which it may change,
 * and returns as many.
 */
export interface BlockTransform<Values = NumericArray> {
  /** May return another kind of typed array, the same for every block. */
  encode(values: Values, options: TransformOptions): NumericArray;
  /** Gets what `encode` returned, and returns what `encode` got. */
  decode(encoded: NumericArray, options: TransformOptions): NumericArray;
}

/** A transform for every kind of list, with overrides by kind. Dates arrive as milliseconds. */
export type Transform = BlockTransform & {
  readonly [Name in keyof NumericArrays]?: BlockTransform<NumericArrays[Name]>;
} & {
  readonly Date?: BlockTransform<Float64Array>;
  readonly number?: BlockTransform<Float64Array>;
  readonly bigint?: BlockTransform<BigInt64Array | BigUint64Array>;
};

/** Returns a new array of the same kind. Integers wrap around; floats are taken as their bit patterns. */
export interface SuppliedTransform {
  readonly encode: <Values extends NumericArray>(values: Values) => Values;
  readonly decode: <Values extends NumericArray>(encoded: Values) => Values;
}

function supply(transform: number): SuppliedTransform {
  const direction =
    (undo: boolean) =>
    <Values extends NumericArray>(values: Values): Values => {
      const element = arrayKindOf(values);
      if (!element) throw new TypeError(`values must be a numeric typed array, not ${typeName(values)}`);
      const bytes = runSync(transformValues({ values: bytesOf(values), element, transform, undo }));
      return arrayOver(bytes, element) as Values;
    };
  return Object.freeze({ encode: direction(false), decode: direction(true) });
}

/** The supplied transforms. A codec runs them natively, off the JavaScript thread in an async call. */
export const transforms = Object.freeze({
  /** The values as they are. */
  none: supply(0),
  /** Each value less the one before: for timestamps, counters and prices. */
  delta: supply(1),
  /** The change in that difference: for values that move at a nearly steady rate. */
  deltaOfDelta: supply(2),
  /** The bits that differ from the value before: for flags and for floats that often repeat. */
  xor: supply(3),
});

/** How one kind of list is transformed: by the caller's functions, or by a supplied transform's number. */
export interface Plan {
  custom: BlockTransform | undefined;
  native: number;
}

function planOf(transform: unknown, what: string): Plan {
  const { encode, decode } = Object(transform) as Partial<BlockTransform>;
  if (typeof encode !== 'function' || typeof decode !== 'function') {
    throw new TypeError(`${what} must be an object with encode and decode functions`);
  }
  const native = Object.values(transforms).findIndex((own) => own.encode === encode && own.decode === decode);
  if (native >= 0) return { custom: undefined, native };
  return { custom: { encode: encode.bind(transform), decode: decode.bind(transform) }, native: 0 };
}

/** Reads the transform once, so that a later change to it cannot change the codec. */
export function planTransforms(transform: unknown): (kind: Kind) => Plan {
  const general = planOf(transform, 'transform');
  const overrides = new Map<string, Plan>();
  for (const { name } of KINDS) {
    const override: unknown = Reflect.get(transform as object, name);
    if (override !== undefined) overrides.set(name, planOf(override, `transform.${name}`));
  }
  // An override for Float64Array is meant for quantities, which times are not.
  return ({ name, heldIn = name }) =>
    overrides.get(name) ?? (name === 'Date' ? undefined : overrides.get(heldIn)) ?? general;
}

/** Undefined unless `decode` returns as many values as it got, of the list's kind. */
export function decodeCustom(
  custom: BlockTransform,
  encoded: NumericArray,
  kind: Kind,
  options: TransformOptions,
): Uint8Array | undefined {
  const { length } = encoded;
  const values = custom.decode(encoded, options);
  const fits = arrayKindOf(values)?.name === (kind.heldIn ?? kind.name) && values.length === length;
  // A copy, since the transform may use its array again.
  return fits ? bytesOf(values).slice() : undefined;
}

/** Decodes the result too: a transform that loses data must fail now, while the caller still has the list. */
export function encodeCustom(
  custom: BlockTransform,
  values: Uint8Array,
  kind: Kind,
  options: TransformOptions,
): { bytes: Uint8Array; kind: Kind } {
  const encoded = custom.encode(arrayOver(values.slice(), kind), options);
  const encodedKind = arrayKindOf(encoded);
  if (!encodedKind) {
    throw new TypeError(`the transform's encode must return a numeric typed array, not ${typeName(encoded)}`);
  }
  const bytes = bytesOf(encoded).slice();
  const restored = decodeCustom(custom, arrayOver(bytes.slice(), encodedKind), kind, options);
  if (!restored || Buffer.compare(restored, values) !== 0) {
    const reason = 'the transform would lose data: its decode does not return what its encode was given';
    throw new ZipwrightError('EINVAL', reason);
  }
  return { bytes, kind: encodedKind };
}
