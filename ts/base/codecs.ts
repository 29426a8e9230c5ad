// Every codec, once. The public types, the checks of options, the sniffing of first bytes, the suffixes and the
// command's help all come from this table. Its native twin is the table in native/codec/codec.cc.

export type TuningOption = 'dictionary' | 'strategy' | 'windowBits' | 'memLevel' | 'zstdLevel';

interface Codec {
  /**
   * For a codec with a file format of its own: each suffix, the usual one first, with what takes its place once
   * the file is decompressed.
   */
  suffixes?: Record<string, string>;
  /** How such a file begins, matched against its first bytes in hexadecimal. */
  signature?: RegExp;
  /** For a file format without a signature: whether the first bytes could be its header. Other data may pass too. */
  mayBegin?: (start: Buffer) => boolean;
  /** We write the file format, as well as read it. */
  isWritten?: true;
  /** The options that it takes, beyond `level`. */
  tuning?: readonly TuningOption[];
  /** We write tars in it. This is the switch that GNU tar has for that. */
  tarSwitch?: string;
  /** We read and write it in a ZIP entry, under this number of APPNOTE 4.4.5. */
  zipMethod?: number;
}

const ZLIB_TUNING = ['strategy', 'windowBits', 'memLevel'] as const;

// Writers round the dictionary's size to 2^n, 3 * 2^n or whole mebibytes, and the range coder begins with 0.
function mayBeginLzma(start: Buffer): boolean {
  if (start.length < 14 || start.readUInt8() >= 9 * 5 * 5 || start[13] !== 0) return false;
  const dictionary = start.readUInt32LE(1);
  const isRounded = /^11?0+$|0{20}$|^1{32}$/.test(dictionary.toString(2));
  const size = start.readBigInt64LE(5);
  return dictionary >= 4096 && isRounded && size >= -1n && size < 2n ** 40n;
}

const TABLE = {
  store: { zipMethod: 0 },
  gzip: {
    suffixes: { '.gz': '', '.gzip': '', '.tgz': '.tar', '.svgz': '.svg' },
    signature: /^1f8b/,
    isWritten: true,
    tuning: ZLIB_TUNING,
    tarSwitch: 'z',
  },
  zlib: {
    suffixes: { '.zz': '', '.zlib': '' },
    // RFC 1950, 2.2.
    mayBegin: (start) =>
      start.length >= 2 && (start.readUInt8() & 0x8f) === 8 && start.readUInt16BE() % 31 === 0,
    isWritten: true,
    tuning: ['dictionary', ...ZLIB_TUNING],
  },
  deflate: {
    suffixes: { '.deflate': '' },
    isWritten: true,
    tuning: ['dictionary', ...ZLIB_TUNING],
    zipMethod: 8,
  },
  deflate64: { zipMethod: 9 },
  bzip2: {
    suffixes: { '.bz2': '', '.bzip2': '', '.tbz': '.tar', '.tbz2': '.tar' },
    signature: /^425a68/,
    isWritten: true,
    tarSwitch: 'j',
    zipMethod: 12,
  },
  lzma: { suffixes: { '.lzma': '' }, mayBegin: mayBeginLzma, zipMethod: 14 },
  xz: {
    suffixes: { '.xz': '', '.txz': '.tar' },
    signature: /^fd377a585a00/,
    isWritten: true,
    tarSwitch: 'J',
    zipMethod: 95,
  },
  zstd: {
    suffixes: { '.zst': '', '.zstd': '', '.tzst': '.tar' },
    // A skippable frame may come first.
    signature: /^(28b52ffd|5.2a4d18)/,
    isWritten: true,
    tuning: ['dictionary', 'zstdLevel'],
    tarSwitch: 'zstd',
    zipMethod: 93,
  },
  ppmd: { zipMethod: 98 },
  lzw: { suffixes: { '.Z': '', '.taZ': '.tar' }, signature: /^1f9d/, isWritten: true },
  lzip: { suffixes: { '.lz': '', '.tlz': '.tar' }, signature: /^4c5a4950/ },
} as const satisfies Record<string, Codec>;

type Table = typeof TABLE;

/** The names of the codecs whose row has `Column`. */
export type CodecWith<Column extends keyof Codec> = {
  [Name in keyof Table]: Column extends keyof Table[Name] ? Name : never;
}[keyof Table];

/** A codec that has a file format, which we read. */
export type FileCodec = CodecWith<'suffixes'>;

/** The rows that have `column`, as pairs of the codec's name and the value. */
export function codecColumn<Column extends keyof Codec>(
  column: Column,
): [CodecWith<Column>, NonNullable<Codec[Column]>][] {
  return Object.entries<Codec>(TABLE).flatMap(([name, { [column]: value }]) =>
    value === undefined ? [] : [[name as CodecWith<Column>, value as NonNullable<Codec[Column]>]],
  );
}

export const codecsWith = <Column extends keyof Codec>(column: Column): CodecWith<Column>[] =>
  codecColumn(column).map(([name]) => name);

export const codecsTaking = (option: string): string[] =>
  codecColumn('tuning').flatMap(([name, options]) => (options.includes(option as TuningOption) ? name : []));

/** How many bytes are enough for `codecOfSignature` and `codecOfStart`. */
export const CODEC_START_SIZE = 14;

const headOf = (start: Uint8Array): Buffer => Buffer.from(start.subarray(0, CODEC_START_SIZE));

/** The codec whose signature `start` begins with. */
export function codecOfSignature(start: Uint8Array): FileCodec | undefined {
  const hex = headOf(start).toString('hex');
  return codecColumn('signature').find(([, signature]) => signature.test(hex))?.[0];
}

/** `codecOfSignature`, or else a guess from the header. So ask this last, when `start` is no archive's. */
export function codecOfStart(start: Uint8Array): FileCodec | undefined {
  return codecOfSignature(start) ?? codecColumn('mayBegin').find(([, test]) => test(headOf(start)))?.[0];
}

/** For a message: "a, b or c". */
export const alternatives = (names: readonly string[]): string =>
  names.length > 1 ? `${names.slice(0, -1).join(', ')} or ${names.at(-1)}` : names.join('');
