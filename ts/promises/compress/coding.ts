import { codecsWith, type FileCodec } from '../../base/codecs';
import type { Coding } from '../../engine/codec';
import { ZipwrightError } from '../../error';
import type { DecompressOptions } from '../api/compress-types';
import * as check from '../options/check';
import { tuningFor } from './tuning';

const writtenFormat = check.oneOf(codecsWith('isWritten'));
const readFormat = check.oneOf(codecsWith('suffixes'));

/** The file that a call reads, and the format that its suffixes suggest. */
interface FileHints {
  path: string;
  format(): FileCodec | undefined;
}

/** What the options of a compressing or decompressing call ask for. */
export function codingFor(options: check.Fields, decode: boolean, file?: FileHints): Coding {
  const named = options.get('format', decode ? readFormat : writtenFormat) ?? file?.format();
  const format = decode ? named : (named ?? 'gzip');
  const tuning = tuningFor(options, format, decode);
  if (!decode) return { format, decode, tuning, level: options.get('level', check.level) };
  const onWarning = options.callback<DecompressOptions['onWarning']>('onWarning');
  return {
    format,
    decode,
    tuning,
    maxOutputSize: options.limit('maxOutputSize'),
    maxDictionarySize: options.limit('maxDictionarySize'),
    onWarning: onWarning && ((reason) => onWarning({ name: file?.path ?? '', reason })),
  };
}

const BAD_INPUT = ['NOT_AN_ARCHIVE', 'CORRUPT', 'UNSUPPORTED'];

/** For a decoder whose input came as text: its complaint about the bytes would hide the cause. */
export function blamingText(error: unknown): unknown {
  if (!(error instanceof ZipwrightError) || !BAD_INPUT.includes(error.code)) return error;
  const reason =
    'the compressed data came as a string, and text cannot hold it: pass bytes, and read them without an encoding';
  return new ZipwrightError(error.code, reason, { cause: error });
}
