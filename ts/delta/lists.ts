// The kinds of list, and their values as bytes.

import { types } from 'node:util';
import { ZipwrightError } from '../error';

const SIGNED_LIMIT = 2n ** 63n;

/** The numeric typed arrays, by name. */
export interface NumericArrays {
  Int8Array: Int8Array;
  Uint8Array: Uint8Array;
  Uint8ClampedArray: Uint8ClampedArray;
  Int16Array: Int16Array;
  Uint16Array: Uint16Array;
  Int32Array: Int32Array;
  Uint32Array: Uint32Array;
  BigInt64Array: BigInt64Array;
  BigUint64Array: BigUint64Array;
  Float32Array: Float32Array;
  Float64Array: Float64Array;
}

export type NumericArray = NumericArrays[keyof NumericArrays];

/** What a codec encodes. */
export type List = NumericArray | readonly Date[] | readonly number[] | readonly bigint[];

export type PlainItem = Date | number | bigint;

export interface Element {
  width: number;
  isSigned?: boolean;
  isFloat?: boolean;
}

export interface Kind extends Element {
  name: string;
  /** The typed array that holds its values, where that has another name. */
  heldIn?: string;
  /** For a plain array: about how many bytes of the heap each item takes while the array grows. */
  heapPerItem?: number;
}

/** A frame stores a kind as its place here. */
export const KINDS: readonly Kind[] = [
  { name: 'Int8Array', width: 1, isSigned: true },
  { name: 'Uint8Array', width: 1 },
  { name: 'Uint8ClampedArray', width: 1 },
  { name: 'Int16Array', width: 2, isSigned: true },
  { name: 'Uint16Array', width: 2 },
  { name: 'Int32Array', width: 4, isSigned: true },
  { name: 'Uint32Array', width: 4 },
  { name: 'BigInt64Array', width: 8, isSigned: true },
  { name: 'BigUint64Array', width: 8 },
  { name: 'Float32Array', width: 4, isFloat: true },
  { name: 'Float64Array', width: 8, isFloat: true },
  { name: 'Date', width: 8, isFloat: true, heldIn: 'Float64Array', heapPerItem: 140 },
  { name: 'Buffer', width: 1, heldIn: 'Uint8Array' },
  // Coded as its bit patterns.
  { name: 'Float16Array', width: 2 },
  { name: 'number', width: 8, isFloat: true, heldIn: 'Float64Array', heapPerItem: 48 },
  { name: 'bigint', width: 8, isSigned: true, heldIn: 'BigInt64Array', heapPerItem: 80 },
  { name: 'bigint', width: 8, heldIn: 'BigUint64Array', heapPerItem: 80 },
];

export function typeName(value: unknown): string {
  return typeof value === 'object' ? Object.prototype.toString.call(value).slice(8, -1) : typeof value;
}

/** By tag and not by class, so that an array from another realm is recognised. */
export function arrayKindOf(value: unknown): Kind | undefined {
  return ArrayBuffer.isView(value) ? KINDS.find(({ name }) => name === typeName(value)) : undefined;
}

const kindNamed = (wanted: string): Kind => KINDS.find(({ name }) => name === wanted) as Kind;

/** By the first item. Bigints are signed unless one is too large for that. */
function plainKindOf(list: readonly unknown[]): Kind {
  const type = typeof list[0];
  if (type !== 'bigint') return kindNamed(type === 'number' ? type : 'Date');
  const isSigned = !list.some((value) => typeof value === 'bigint' && value >= SIGNED_LIMIT);
  return KINDS.find((kind) => kind.name === type && Boolean(kind.isSigned) === isSigned) as Kind;
}

export function kindOf(list: unknown): Kind {
  if (Array.isArray(list)) return plainKindOf(list);
  const kind = Buffer.isBuffer(list) ? kindNamed('Buffer') : arrayKindOf(list);
  if (kind) return kind;
  throw new TypeError(
    `list must be a numeric typed array or an array of numbers, bigints or Dates, not ${typeName(list)}`,
  );
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

type ArrayClass = new (buffer: ArrayBufferLike, offset: number, length: number) => NumericArray;

/** Shares the bytes, which must be aligned. */
export function arrayOver(bytes: Uint8Array, kind: Kind): NumericArray {
  const name = kind.heldIn ?? kind.name;
  const arrayClass = Reflect.get(globalThis, name) as ArrayClass | undefined;
  if (!arrayClass) throw new ZipwrightError('UNSUPPORTED', `this version of Node has no ${name}`);
  return new arrayClass(bytes.buffer, bytes.byteOffset, bytes.length / kind.width);
}

function valueAt(list: readonly unknown[], index: number, kind: Kind): number | bigint {
  const item = list[index];
  if (kind.name === 'Date' && types.isDate(item)) return Date.prototype.getTime.call(item);
  if (kind.name === 'number' && typeof item === 'number') return item;
  if (kind.name === 'bigint' && typeof item === 'bigint') {
    if (item === (kind.isSigned ? BigInt.asIntN(64, item) : BigInt.asUintN(64, item))) return item;
    throw new RangeError(
      `list[${index}] is ${item}, and the list does not fit in 64 bits, signed or unsigned`,
    );
  }
  const expected = index === 0 ? 'number, a bigint or a Date' : `${kind.name}, as list[0] is`;
  throw new TypeError(`list[${index}] must be a ${expected}, not ${typeName(item)}`);
}

/** A copy of some values. Dates give their times in milliseconds, as doubles. */
export function copyValues(list: List, kind: Kind, start: number, end: number): Uint8Array {
  if (list.length < end) throw new ZipwrightError('EINVAL', 'the list shrank while it was being encoded');
  if (ArrayBuffer.isView(list)) return bytesOf(list).slice(start * kind.width, end * kind.width);
  const bytes = new Uint8Array((end - start) * kind.width);
  const values: Record<number, number | bigint> = arrayOver(bytes, kind);
  for (let index = start; index < end; index++) values[index - start] = valueAt(list, index, kind);
  return bytes;
}
