// The kinds of list, and their values as bytes.

import { ZipwrightError } from '../error';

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
export type List = NumericArray | readonly Date[];

export interface Element {
  width: number;
  isSigned?: boolean;
  isFloat?: boolean;
}

export interface Kind extends Element {
  name: string;
  /** The typed array that holds its values, where that has another name. */
  heldIn?: string;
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
  { name: 'Date', width: 8, isFloat: true, heldIn: 'Float64Array' },
  { name: 'Buffer', width: 1, heldIn: 'Uint8Array' },
  // Coded as its bit patterns.
  { name: 'Float16Array', width: 2 },
];

export function typeName(value: unknown): string {
  return typeof value === 'object' ? Object.prototype.toString.call(value).slice(8, -1) : typeof value;
}

/** By tag and not by class, so that an array from another realm is recognised. */
export function arrayKindOf(value: unknown): Kind | undefined {
  return ArrayBuffer.isView(value) ? KINDS.find(({ name }) => name === typeName(value)) : undefined;
}

export function kindOf(list: unknown): Kind {
  const special = (Array.isArray(list) && 'Date') || (Buffer.isBuffer(list) && 'Buffer');
  const kind = special ? KINDS.find(({ name }) => name === special) : arrayKindOf(list);
  if (kind) return kind;
  throw new TypeError(`list must be a numeric typed array or an array of Dates, not ${typeName(list)}`);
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

function timeAt(dates: readonly Date[], index: number): number {
  try {
    return Date.prototype.getTime.call(dates[index]);
  } catch {
    const found = typeName(dates[index]);
    throw new TypeError(`list[${index}] must be a Date, not ${found}; numbers go in a typed array`);
  }
}

/** A copy of some values. Dates give their times in milliseconds, as doubles. */
export function copyValues(list: List, kind: Kind, start: number, end: number): Uint8Array {
  if (list.length < end) throw new ZipwrightError('EINVAL', 'the list shrank while it was being encoded');
  if (ArrayBuffer.isView(list)) return bytesOf(list).slice(start * kind.width, end * kind.width);
  const times = new Float64Array(end - start);
  for (let index = start; index < end; index++) times[index - start] = timeAt(list, index);
  return bytesOf(times);
}
