// Checks of what callers pass. A message names the kind of value found but never the value, which may
// be a password.

import { types } from 'node:util';
import { mismatch } from '../../base/kind-of';
import { warnOfUnknownKeys } from '../../base/unknown-keys';
import { attached } from '../../engine/attached';
import { type Facade, modelOf } from './facade';
import type { Model } from './model';

type Check<Value> = (value: unknown, owner: Facade, member: string, parameter?: string) => Value;

function memberMismatch(
  expected: string,
  value: unknown,
  owner: Facade,
  member: string,
  parameter?: string,
): TypeError {
  const subject = `${owner.constructor.name}.${member}${parameter ? `: ${parameter}` : ''}`;
  return mismatch(subject, expected, value);
}

function checker<Value>(expected: string, accepts: (value: unknown) => boolean): Check<Value> {
  return (value, owner, member, parameter) => {
    if (!accepts(value)) throw memberMismatch(expected, value, owner, member, parameter);
    return value as Value;
  };
}

export const string = checker<string>('a string', (value) => typeof value === 'string');
export const boolean = checker<boolean>('a boolean', (value) => typeof value === 'boolean');
export const integer = checker<number>('an integer', Number.isSafeInteger);
export const number = checker<number>('a finite number', Number.isFinite);

const byteArray = checker<Uint8Array>('a Buffer or Uint8Array', types.isUint8Array);
const options = checker<{ signal?: unknown }>(
  'an object',
  (value) => typeof value === 'object' && value !== null,
);
const signal = checker<AbortSignal | undefined>(
  'an AbortSignal',
  (value) => value === undefined || value instanceof AbortSignal,
);

/** A view of the caller's memory: a method that keeps the bytes copies them. */
export const bytes: Check<Buffer> = (value, owner, member, parameter) => {
  const array = byteArray(value, owner, member, parameter);
  if (attached(array).length === 0) return Buffer.alloc(0);
  return Buffer.isBuffer(array) ? array : Buffer.from(array.buffer, array.byteOffset, array.length);
};

export const copiedBytes: Check<Buffer> = (...place) => Buffer.from(bytes(...place));

export const taskOptions: Check<{ signal: AbortSignal | undefined }> = (value, owner, member, parameter) => {
  const given = options(value, owner, member, parameter);
  warnOfUnknownKeys(`Task.${member}`, given, ['signal']);
  return { signal: signal(given.signal, owner, member, `${parameter}.signal`) };
};

export function handler<Handler>(
  value: Handler | null | undefined,
  owner: Facade,
  member: string,
  parameter?: string,
): Handler | undefined {
  if (value === null || value === undefined) return undefined;
  if (typeof value !== 'function') throw memberMismatch('a function', value, owner, member, parameter);
  return value;
}

export function object<Kind extends Model>(
  value: unknown,
  PublicClass: new () => Facade,
  owner: Facade,
  member: string,
  parameter: string,
): Kind {
  if (value instanceof PublicClass) return modelOf<Kind>(value);
  throw memberMismatch(`a ${PublicClass.name}`, value, owner, member, parameter);
}
