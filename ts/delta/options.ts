// What callers may pass, checked and turned into what the jobs take.

import { warnOfUnknownKeys } from '../base/unknown-keys';
import type { Format } from '../engine/jobs/codec';
import { ZipwrightError } from '../error';
import type { PackedGranularity } from './jobs';
import { type Kind, typeName } from './lists';

export type Finisher = 'deflate' | 'zlib' | 'gzip' | 'bzip2' | 'zstd' | 'xz' | 'lzma' | 'lzw' | 'none';

export type Monotonicity = 'none' | 'nonDecreasing' | 'nonIncreasing';

export interface EncodeOptions {
  /** The list is cut into at least this many blocks, and this many are encoded at once. 1 by default. */
  numBlocks?: number | undefined;
  /** How hard the finisher works. 'fastest' by default; 'none' leaves it out. */
  level?: 'none' | 'fastest' | 'optimal' | undefined;
  /** A unit that every value is a multiple of, or 0 to have one found. By default nothing is factored out. */
  granularity?: number | bigint | null | undefined;
  /** A hint that saves a bit of each step. A wrong one is harmless. */
  monotonicity?: Monotonicity | undefined;
}

export interface DecodeOptions {
  /** A frame with more values than this fails with `LIMIT_EXCEEDED`, before any is decoded. */
  maxLength?: number | undefined;
}

/** Each meaning with its spellings, the usual one first. */
type Choices<Meaning> = [Meaning, ...string[]][];

const FINISHERS: Choices<Format> = [
  ['deflate', 'deflate', 'deflateRaw'],
  ['zlib', 'zlib'],
  ['gzip', 'gzip', 'gz'],
  ['bzip2', 'bzip2', 'bzip', 'bz2'],
  ['zstd', 'zstd', 'zstandard'],
  ['xz', 'xz'],
  ['zipLzma', 'lzma'],
  ['lzw', 'lzw'],
  ['stored', 'none', 'store', 'stored'],
];

const LEVELS: Choices<number> = [
  [0, 'none', 'noCompression'],
  [1, 'fastest'],
  [9, 'optimal'],
];

const SIGNS: Choices<number> = [
  [0, 'none'],
  [1, 'nonDecreasing', 'increasing', 'ascending'],
  [2, 'nonIncreasing', 'decreasing', 'descending'],
];

function choose<Meaning>(name: string, value: unknown, choices: Choices<Meaning>): Meaning {
  const plain = (word: string): string => word.toLowerCase().replace(/[-_ ]/g, '');
  for (const [meaning, ...spellings] of choices) {
    if (typeof value === 'string' && spellings.map(plain).includes(plain(value))) return meaning;
  }
  const expected = choices.map(([, usual]) => `'${usual}'`).join(', ');
  const found = typeof value === 'string' ? `'${value}'` : typeName(value);
  throw new TypeError(`${name} must be one of ${expected}, not ${found}`);
}

function countOf(name: string, value: unknown, least: number): number {
  if (typeof value !== 'number') throw new TypeError(`${name} must be a number, not ${typeName(value)}`);
  if (value >= least && Math.floor(value) === value) return value;
  throw new RangeError(`${name} must be a whole number of at least ${least}, not ${value}`);
}

export function checkObject(name: string, value: unknown, known: readonly string[]): void {
  if (typeof value !== 'object' || value === null)
    throw new TypeError(`${name} must be an object, not ${typeName(value)}`);
  warnOfUnknownKeys('zipwright/delta', value, known);
}

function packGranularity(granularity: unknown, kind: Kind): PackedGranularity {
  if (granularity === undefined || granularity === null) return undefined;
  if (typeof granularity !== 'number' && typeof granularity !== 'bigint') {
    throw new TypeError(`granularity must be a number or a bigint, not ${typeName(granularity)}`);
  }
  const packed = Buffer.alloc(8);
  const size = Number(granularity);
  if (size === 0) return packed;
  if (kind.name === 'Float16Array') {
    throw new ZipwrightError('UNSUPPORTED', 'a Float16Array takes no granularity other than 0');
  }
  if (kind.isFloat && size > 0 && Number.isFinite(size)) packed.writeDoubleLE(size);
  else if (size > 0 && Number.isInteger(size) && granularity < 2n ** 64n) {
    packed.writeBigUInt64LE(BigInt(granularity));
  } else {
    const expected = kind.isFloat ? 'finite' : 'a whole number of at most 64 bits';
    throw new RangeError(`granularity must be ${expected} and not negative, not ${granularity}`);
  }
  return packed;
}

export interface EncodeSettings {
  numBlocks: number;
  level: number;
  signs: number;
  granularity: PackedGranularity;
}

export function encodeSettings(options: EncodeOptions, kind: Kind): EncodeSettings {
  checkObject('options', options, ['numBlocks', 'level', 'granularity', 'monotonicity']);
  return {
    numBlocks: countOf('numBlocks', options.numBlocks ?? 1, 1),
    level: choose('level', options.level ?? 'fastest', LEVELS),
    signs: choose('monotonicity', options.monotonicity ?? 'none', SIGNS),
    granularity: packGranularity(options.granularity, kind),
  };
}

export function maxLengthOf(options: DecodeOptions): number {
  checkObject('options', options, ['maxLength']);
  return countOf('maxLength', options.maxLength ?? Number.POSITIVE_INFINITY, 0);
}

/** The name of the format, as the addon knows it. */
export function finisherFormat(finisher: unknown): Format {
  return choose('finisher', finisher, FINISHERS);
}
