// What a file's name says about its compression.

import { codecColumn, type FileCodec } from './codecs';

/** Archives and compressors that a name may promise, and that no compressor of ours writes. */
export const FOREIGN_SUFFIX = /\.(zipx?|jar|7z|rar|lz[4o]?|lzma|tlz|br)$/i;

export interface Suffix {
  suffix: string;
  format: FileCodec;
  /** What takes its place once the file is decompressed: `.tar` for `.tgz` and its like, or nothing. */
  plain: string;
}

const KNOWN: readonly Suffix[] = codecColumn('suffixes').flatMap(([format, suffixes]) =>
  Object.entries(suffixes).map(([suffix, plain]) => ({ suffix, format, plain })),
);

/** The suffix that the format's own program writes. */
export const usualSuffix = (format: string): string | undefined =>
  KNOWN.find((known) => known.format === format)?.suffix;

/** The compression suffix of `name`, in either case, except that `.z` and `.taz` are not `.Z` and `.taZ`. */
export function suffixOf(name: string): Suffix | undefined {
  const lowerCase = name.toLowerCase();
  return KNOWN.find(({ suffix }) => name.endsWith(suffix) || lowerCase.endsWith(suffix));
}
