// Checks of arguments and options. A value of the wrong type is a TypeError, and one out of range a RangeError.

import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { mismatch } from '../../base/kind-of';
import { DEFAULT_MAX_ENTRIES, levelMeant } from '../../base/settings';
import { attached } from '../../engine/attached';
import type { Limits } from '../../engine/extraction';
import { shortened } from '../../error';
import type { CommonOptions } from '../api/common-types';
import { checkKeys, type Keys, LIMIT_SYNONYMS } from './option-keys';

export type Check<Value> = (value: unknown, name: string) => Value;

export { mismatch };

function ofType<Value>(expected: string, accepts: (value: unknown) => boolean): Check<Value> {
  return (value, name) => {
    if (!accepts(value)) throw mismatch(name, expected, value);
    return value as Value;
  };
}

export const string = ofType<string>('a string', (value) => typeof value === 'string');
export const boolean = ofType<boolean>('a boolean', (value) => typeof value === 'boolean');
export const object = ofType<Record<string, unknown>>(
  'an object',
  (value) => typeof value === 'object' && value !== null,
);
const callable = ofType<unknown>('a function', (value) => typeof value === 'function');
const abortSignal = ofType<AbortSignal>(
  'an AbortSignal',
  (value) => typeof (value as AbortSignal | null)?.addEventListener === 'function',
);

export function integer(least: number, most = Number.POSITIVE_INFINITY): Check<number> {
  return (value, name) => {
    if (typeof value !== 'number') throw mismatch(name, 'a number', value);
    if (value === Math.floor(value) && value >= least && value <= most) return value;
    const range = Number.isFinite(most) ? `from ${least} to ${most}` : `of ${least} or more`;
    throw new RangeError(`${name} must be a whole number ${range}, but is ${value}`);
  };
}

const zlibLevel = integer(-1, 9);
export const level: Check<number> = (value, name) => levelMeant(zlibLevel(value, name));
export const size = integer(0);

export function oneOf<Choice extends string>(choices: readonly Choice[]): Check<Choice> {
  return (value, name) => {
    if (choices.includes(string(value, name) as Choice)) return value as Choice;
    throw new TypeError(
      `${name} must be one of ${choices.join(', ')}, but is "${shortened(value as string)}"`,
    );
  };
}

/** Milliseconds since 1970. */
export const time: Check<number> = (value, name) => {
  if (!types.isDate(value) && typeof value !== 'number') throw mismatch(name, 'a Date or a number', value);
  const milliseconds = new Date(value).getTime();
  if (Number.isNaN(milliseconds)) throw new RangeError(`${name} is not a valid time`);
  return milliseconds;
};

export const isPath = (value: unknown): value is string | URL =>
  typeof value === 'string' || value instanceof URL;

export const path: Check<string> = (value, name) => {
  if (!isPath(value)) throw mismatch(name, 'a path', value);
  if (value === '') throw new TypeError(`${name} must not be empty`);
  return typeof value === 'string' ? value : fileURLToPath(value);
};

/** The value as bytes, with no copy. Undefined unless it is an ArrayBuffer or a view of one. */
export function asBytes(value: unknown): Uint8Array | undefined {
  if (types.isUint8Array(value)) return value;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return types.isAnyArrayBuffer(value) ? new Uint8Array(value) : undefined;
}

/** Bytes, or a string as UTF-8. */
export const data: Check<Uint8Array> = (value, name) => {
  const bytes = typeof value === 'string' ? Buffer.from(value) : asBytes(value);
  if (!bytes) throw mismatch(name, 'a string or bytes', value);
  return attached(bytes);
};

export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof (value as Partial<AsyncIterable<unknown>> | null)?.[Symbol.asyncIterator] === 'function';
}

const NO_VALUES = {};

/** Reads the optional fields of an object. */
export class Fields {
  readonly #values: Record<string, unknown>;

  constructor(
    values: unknown,
    private readonly name = 'options',
  ) {
    this.#values = values === undefined ? NO_VALUES : object(values, name);
  }

  get<Value>(key: string, check: Check<Value>): Value | undefined {
    const value = this.#values[key];
    return value === undefined ? undefined : check(value, `${this.name}.${key}`);
  }

  callback<Callback>(key: string): Callback | undefined {
    return this.get(key, callable) as Callback | undefined;
  }

  nested(key: string): Fields {
    return new Fields(this.#values[key], `${this.name}.${key}`);
  }

  get common(): CommonOptions {
    return {
      threads: this.get('threads', threadCount),
      signal: this.get('signal', abortSignal),
      onProgress: this.callback('onProgress'),
    };
  }

  get codePage(): number {
    return this.get('codePage', integer(0, 65_535)) ?? 0;
  }

  get archiveLimits(): Limits {
    const limit = (key: string): number => this.limit(key) ?? Number.POSITIVE_INFINITY;
    return {
      maxEntries: this.limit('maxEntries') ?? DEFAULT_MAX_ENTRIES,
      maxEntrySize: limit('maxEntrySize'),
      maxTotalSize: limit('maxTotalSize'),
      maxDictionarySize: this.limit('maxDictionarySize'),
    };
  }

  /** A limit that was put directly in the options, not in `limits`, still applies, since ignoring it would be unsafe. */
  limit(key: string): number | undefined {
    if (this.#values === NO_VALUES) return undefined;
    const limits = this.nested('limits');
    const named = (name: string): number | undefined => limits.get(name, size) ?? this.get(name, size);
    const others = LIMIT_SYNONYMS[key]?.flatMap((name) => named(name) ?? []) ?? [];
    return named(key) ?? (others.length > 0 ? Math.min(...others) : undefined);
  }
}

/** A function's options. An unknown key is a TypeError or a warning, as option-keys.ts decides. */
export function options(given: unknown, keys: Keys): Fields {
  if (given !== undefined) checkKeys(object(given, 'options'), keys);
  return new Fields(given);
}

const threadCount = integer(0, 2 ** 16);

/** Checks what a filter returned. A promise is refused, since it would always count as true. */
export function verdict(answer: unknown, name = 'options.filter'): boolean {
  if (types.isPromise(answer)) throw new TypeError(`${name} must return its answer, not a promise`);
  return Boolean(answer);
}

/** Bytes, or a path, which is made absolute. */
export const pathOrBytes: Check<string | Uint8Array> = (value, name) => {
  const source = isPath(value) ? resolve(path(value, name)) : asBytes(value);
  if (!source) throw mismatch(name, 'a path or bytes', value);
  return source;
};
