import { codecsWith } from '../../base/codecs';
import type { Coding } from '../../engine/codec';
import type { CompressionFormat, DecompressOptions } from '../api/compress-types';
import * as check from '../options/check';

const formatName = check.oneOf(codecsWith('isWritten'));

export const formatOption = (options: check.Fields): CompressionFormat | undefined =>
  options.get('format', formatName);

/** What the options of a compressing or decompressing call ask for. `name` is the input's, for warnings. */
export function codingFor(options: check.Fields, decode: boolean, name = ''): Coding {
  const format = formatOption(options);
  if (!decode) return { format: format ?? 'gzip', decode, level: options.get('level', check.level) };
  const onWarning = options.callback<DecompressOptions['onWarning']>('onWarning');
  return {
    format,
    decode,
    maxOutputSize: options.limit('maxOutputSize'),
    maxDictionarySize: options.limit('maxDictionarySize'),
    onWarning: onWarning && ((reason) => onWarning({ name, reason })),
  };
}
