import type { Coding } from '../engine/codec';
import { ZipwrightError } from '../error';
import * as check from './check';
import type { CompressionFormat } from './types';

export const FORMATS: readonly CompressionFormat[] = ['gzip', 'zlib', 'deflate', 'bzip2', 'lzw'];
/** How many bytes tell the formats apart. */
export const SIGNATURE_SIZE = 2;

const formatName = check.oneOf(FORMATS);

function formatOf(start: Uint8Array): CompressionFormat {
  const [first = 0, second = 0] = start.subarray(0, SIGNATURE_SIZE);
  if (first === 0x1f) return second === 0x9d ? 'lzw' : 'gzip';
  if (first === 0x42 && second === 0x5a) return 'bzip2';
  if ((first & 0x8f) === 8 && (first * 256 + second) % 31 === 0) return 'zlib';
  const reason =
    start.length === 0
      ? 'the input is empty'
      : "the input is not gzip, zlib, bzip2 or lzw; for bare deflate, give format: 'deflate'";
  throw new ZipwrightError('NOT_AN_ARCHIVE', reason);
}

/** Checks the options now, and gives the coding once the first bytes are known. */
export function codingFor(options: check.Fields, decode: boolean): (start: Uint8Array) => Coding {
  const format = options.get('format', formatName);
  if (decode) {
    const maxOutputSize = options.limit('maxOutputSize');
    return (start) => ({ format: format ?? formatOf(start), decode, maxOutputSize });
  }
  const coding = { format: format ?? 'gzip', decode, level: options.get('level', check.level) };
  return () => coding;
}
