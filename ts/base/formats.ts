// Every archive format, once. The library and the command both tell formats apart by this table. The code that
// reads a format is in the folder of its name in ts/promises/formats/.

import { codecOfSignature } from './codecs';
import { suffixOf } from './suffixes';

interface Format {
  /** As a message names a file of it. */
  title: string;
  suffixes: readonly string[];
  begins: (start: Buffer) => boolean;
  /** It is read front to back. Any other has a directory, for which a stream must first be stored. */
  isSequential?: true;
  /** A program may come before it, so it is tried when the first bytes tell nothing. */
  allowsBytesInFront?: true;
}

const TAR_BLOCK = 512;
const ISO_SIGNATURE_AT = 32_769;

/** How many bytes are enough to tell every format. */
export const START_SIZE = ISO_SIGNATURE_AT + 5;

const signature =
  (...texts: string[]) =>
  (start: Buffer, at = 0): boolean =>
    texts.some((text) => start.toString('latin1', at, at + text.length) === text);

/** The oldest tars have no signature, only a checksum of the header, which some summed as signed bytes. */
function isTarHeader(block: Buffer): boolean {
  if (block.length < TAR_BLOCK) return false;
  if (signature('ustar\x0000', 'ustar  \0')(block, 257)) return true;
  const stated = Number.parseInt(block.toString('latin1', 148, 156).replace(/^\0+/, ''), 8);
  const summed = Buffer.from(block.subarray(0, TAR_BLOCK)).fill(' ', 148, 156);
  const sum = summed.reduce((total, byte) => total + byte, 0);
  return stated === sum || stated === sum - 256 * summed.filter((byte) => byte > 127).length;
}

export const isAllZeros = (bytes: Uint8Array): boolean => bytes.every((byte) => byte === 0);

/** An empty tar is two blocks of zeros or more, and another tar may follow it. */
function beginsAsTar(start: Buffer): boolean {
  const first = start.findIndex((byte) => byte !== 0);
  if (first < 0) return start.length >= TAR_BLOCK;
  return isTarHeader(start.subarray(first - (first % TAR_BLOCK)));
}

// In the order in which they are tried. A tar begins with a name, which could pass for a signature.
const TABLE = {
  // Before ZIP, whose search from the end would find a ZIP that a self-extracting 7z holds.
  '7z': {
    title: 'a 7z archive',
    suffixes: ['.7z'],
    begins: signature("7z\xbc\xaf'\x1c"),
    allowsBytesInFront: true,
  },
  zip: {
    title: 'a ZIP archive',
    suffixes: ['.zip', '.zipx', '.jar'],
    // A local header, an end record of either kind, or the mark of a volume.
    begins: signature('PK\x03\x04', 'PK\x05\x06', 'PK\x06\x06', 'PK\x07\x08', 'PK00PK'),
    allowsBytesInFront: true,
  },
  tar: { title: 'a tar archive', suffixes: ['.tar'], begins: beginsAsTar, isSequential: true },
} as const satisfies Record<string, Format>;

export type FormatName = keyof typeof TABLE;
export const FORMATS: Readonly<Record<FormatName, Format>> = TABLE;
export const FORMAT_NAMES = Object.keys(TABLE) as FormatName[];

/** Formats that we only recognise, so that a refusal can name them. */
const UNREAD: Record<string, Format['begins']> = {
  'a RAR archive': signature('Rar!\x1a\x07'),
  'an ISO image': (start) => signature('CD001', 'BEA01')(start, ISO_SIGNATURE_AT),
  'a cab archive': signature('MSCF\0\0\0\0'),
  'a cpio archive': (start) =>
    /^07070[127][\da-f]{16}/i.test(start.toString('latin1', 0, 22)) || isBinaryCpio(start),
  'an ar archive': signature('!<arch>\n'),
  'an lz4 file': signature('\x04"M\x18', '\x02!L\x18'),
  'an lzop file': signature('\x89LZO\0'),
  'an RPM package': signature('\xed\xab\xee\xdb'),
  'a xar archive': signature('xar!\0'),
};

/** Its signature is only two bytes, so the first name must also end where the header says. */
function isBinaryCpio(start: Buffer): boolean {
  if (start.length < 26 || !signature('\xc7q', 'q\xc7')(start)) return false;
  const nameSize = start[0] === 0xc7 ? start.readUInt16LE(20) : start.readUInt16BE(20);
  return start.indexOf(0, 26) === 25 + nameSize;
}

export const formatOfStart = (start: Buffer): FormatName | undefined =>
  FORMAT_NAMES.find((name) => FORMATS[name].begins(start));

/** The title of a format that `start` begins, and that we do not read. */
export const unreadFormatOf = (start: Buffer): string | undefined =>
  Object.entries(UNREAD).find(([, begins]) => begins(start))?.[0];

/** The title of whatever `start` certainly begins. Zeros alone begin many things. */
export function titleOfStart(start: Buffer): string | undefined {
  const format = isAllZeros(start) ? undefined : formatOfStart(start);
  const codec = codecOfSignature(start);
  return format ? FORMATS[format].title : (unreadFormatOf(start) ?? (codec && `${codec} data`));
}

/** Whether bytes after `start` could no longer change what it is taken for. */
export function isEnoughToTell(start: Buffer): boolean {
  if (start.length >= START_SIZE || FORMATS.zip.begins(start)) return true;
  return start.length >= TAR_BLOCK && titleOfStart(start) !== undefined;
}

/** The format that a file's name asks for. Only a tar is compressed as a whole. */
export function formatOfName(file: string): FormatName | undefined {
  const compression = suffixOf(file);
  const plain = (
    compression ? file.slice(0, -compression.suffix.length) + compression.plain : file
  ).toLowerCase();
  const format = FORMAT_NAMES.find((name) => FORMATS[name].suffixes.some((suffix) => plain.endsWith(suffix)));
  return compression && format !== 'tar' ? undefined : format;
}
