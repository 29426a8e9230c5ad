// Every codec, once. The public types, the checks of options, the sniffing of first bytes, the suffixes and the
// command's help all come from this table. Its native twin is the table in native/codec/codec.cc.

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
  /** We write tars in it. This is the switch that GNU tar has for that. */
  tarSwitch?: string;
  /** We read and write it in a ZIP entry, under this number of APPNOTE 4.4.5. */
  zipMethod?: number;
}

const TABLE = {
  store: { zipMethod: 0 },
  gzip: {
    suffixes: { '.gz': '', '.gzip': '', '.tgz': '.tar', '.svgz': '.svg' },
    signature: /^1f8b/,
    isWritten: true,
    tarSwitch: 'z',
  },
  zlib: {
    suffixes: { '.zz': '', '.zlib': '' },
    // RFC 1950, 2.2.
    mayBegin: (start) =>
      start.length >= 2 && (start.readUInt8() & 0x8f) === 8 && start.readUInt16BE() % 31 === 0,
    isWritten: true,
  },
  deflate: { suffixes: { '.deflate': '' }, isWritten: true, zipMethod: 8 },
  deflate64: { zipMethod: 9 },
  bzip2: {
    suffixes: { '.bz2': '', '.bzip2': '', '.tbz': '.tar', '.tbz2': '.tar' },
    signature: /^425a68/,
    isWritten: true,
    tarSwitch: 'j',
    zipMethod: 12,
  },
  lzma: { zipMethod: 14 },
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
    tarSwitch: 'zstd',
    zipMethod: 93,
  },
  ppmd: { zipMethod: 98 },
  lzw: { suffixes: { '.Z': '', '.taZ': '.tar' }, signature: /^1f9d/, isWritten: true },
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
