// What a file's name says about its compression.

type Format = 'gzip' | 'zlib' | 'deflate' | 'bzip2' | 'xz' | 'zstd' | 'lzw';

/** The suffix that each format's own program writes. */
export const SUFFIXES: Readonly<Record<Format, string>> = {
  gzip: '.gz',
  zlib: '.zz',
  deflate: '.deflate',
  bzip2: '.bz2',
  xz: '.xz',
  zstd: '.zst',
  lzw: '.Z',
};

/** Archives and compressors that a name may promise, and that no compressor of ours writes. */
export const FOREIGN_SUFFIX = /\.(zipx?|jar|7z|rar|lz[4o]?|lzma|tlz|br)$/i;

export interface Suffix {
  suffix: string;
  format: Format;
  /** What takes its place once the file is decompressed: `.tar` for `.tgz` and its like, or nothing. */
  plain: string;
}

const KNOWN: readonly Suffix[] = [
  ...(Object.keys(SUFFIXES) as Format[]).map((format) => ({ suffix: SUFFIXES[format], format, plain: '' })),
  { suffix: '.gzip', format: 'gzip', plain: '' },
  { suffix: '.zlib', format: 'zlib', plain: '' },
  { suffix: '.bzip2', format: 'bzip2', plain: '' },
  { suffix: '.zstd', format: 'zstd', plain: '' },
  { suffix: '.svgz', format: 'gzip', plain: '.svg' },
  { suffix: '.tgz', format: 'gzip', plain: '.tar' },
  { suffix: '.tbz', format: 'bzip2', plain: '.tar' },
  { suffix: '.tbz2', format: 'bzip2', plain: '.tar' },
  { suffix: '.txz', format: 'xz', plain: '.tar' },
  { suffix: '.tzst', format: 'zstd', plain: '.tar' },
  { suffix: '.taZ', format: 'lzw', plain: '.tar' },
];

/** The compression suffix of `name`, in either case, except that `.z` and `.taz` are not `.Z` and `.taZ`. */
export function suffixOf(name: string): Suffix | undefined {
  const lowerCase = name.toLowerCase();
  return KNOWN.find(({ suffix }) => name.endsWith(suffix) || lowerCase.endsWith(suffix));
}
