import {
  array,
  bytesIn,
  bytesOut,
  count,
  count32,
  defaulted,
  flag,
  handle,
  job,
  listOut,
  optional,
  record,
  text,
  time,
} from './description';
import { NativeReport, UnzipPlan } from './extract';
import { FileType, positional } from './files';
import { HeldRange, Span } from './zip-arriving';

export const headers = ['sevenzip/extraction.h'];

const archive = handle('sevenZip', 'const sevenzip::Archive');
const keys = handle('sevenZipKeys', 'sevenzip::Keys');

/** `password` is UTF-16LE. */
export const makeSevenZipKeys = job({ password: bytesIn }, keys);

/** A name that ends in `.001` brings the further volumes too. */
export const openSevenZipFiles = job({ path: text }, record({ file: positional, size: count }));
export const holdBytes = job({ bytes: bytesIn }, positional);

export const SevenZipBlockKeys = record({ block: count, keys });
/** Without `file`, the archive is remote, and a job says which range it lacks. */
export const SevenZipAccess = record({
  file: optional(positional),
  size: count,
  keys: optional(keys),
  /** In place of `keys`, for these blocks. */
  blockKeys: defaulted(array(SevenZipBlockKeys)),
  maxDictionarySize: optional(count),
  maxTotalSize: count,
});

export const SevenZipBlock = record({
  packed: Span,
  size: count,
  isCompressed: flag,
  isEncrypted: flag,
  /** Its packed bytes are its contents. */
  isVerbatim: flag,
  /** Empty if it can be decoded. */
  whyUnsupported: text,
});
export const SevenZipRecord = record({
  /** Among the header's entries and names. */
  place: count,
  type: FileType,
  /** An entry without contents is in no block. */
  block: optional(count),
  offset: count,
  size: count,

  modifiedMs: optional(time),
  permissions: optional(count32),
  dosAttributes: count32,
});
export const OpenedSevenZip = record({
  archive,
  blocks: listOut(SevenZipBlock),
  records: listOut(SevenZipRecord),
  /** UTF-16LE, each ended by a zero. */
  names: bytesOut,
  totalSize: count,
  /** How many entries only say that a file was deleted. They have no records. */
  deletions: count,
});
export const openSevenZip = job(
  { access: SevenZipAccess, ranges: array(HeldRange), label: text, maxEntries: count },
  record({ opened: optional(OpenedSevenZip), missing: Span }),
);

const reader = handle('sevenZipReader', 'sevenzip::EntryReader');
export const openSevenZipReader = job({ archive, access: SevenZipAccess }, reader);
/** The name is for failures. */
export const SevenZipStart = record({ place: count, name: text });
/** Without `start`, it goes on with the same entry. */
export const readSevenZip = job(
  { reader, start: optional(SevenZipStart), size: count, fetched: optional(HeldRange) },
  record({ bytes: bytesOut, isComplete: flag, hasProvenKey: flag, missing: optional(Span) }),
);

const extraction = handle('sevenZipExtraction', 'sevenzip::Extraction');
export const openSevenZipExtraction = job(
  { archive, access: SevenZipAccess, places: array(count), plan: UnzipPlan, onlyVerifies: defaulted(flag) },
  extraction,
);
export const runSevenZipExtraction = job(
  { extraction, fetched: optional(HeldRange) },
  record({ missing: optional(Span), bytesDone: count, entriesDone: count }),
);
export const finishSevenZipExtraction = job({ extraction }, NativeReport);
