import {
  array,
  BORROWS_INPUT,
  bytesIn,
  bytesOut,
  choice,
  count,
  count32,
  defaulted,
  flag,
  handle,
  held,
  heldAs,
  job,
  listOut,
  optional,
  rawText,
  record,
  text,
  time,
  variant,
} from './description';
import { FileType } from './files';

export const headers = ['jobs/read_content.h', 'zip/owner.h'];

export const Encryption = choice('crypto::Encryption', {
  none: 'None',
  'aes-128': 'Aes128',
  'aes-192': 'Aes192',
  'aes-256': 'Aes256',
  zipcrypto: 'ZipCrypto',
});
export const Password = record({ aes: text, zipCrypto: rawText }, 'zip::Password');

export const archive = handle('archive', 'const zip::Archive');

export const ZipOwner = record({ uid: count, gid: count }, 'zip::Owner');
export const DirectoryRecord = record({
  flags: count32,
  storedName: heldAs('std::string_view', rawText),
  unicodeName: heldAs('std::string_view', text),
  storedComment: heldAs('std::string_view', rawText),
  unicodeComment: heldAs('std::string_view', text),
  type: FileType,
  method: count32,
  encryption: Encryption,
  crc: count32,
  compressedSize: count,
  size: count,
  modifiedMs: time,
  permissions: count32,
  dosAttributes: count32,
  isText: flag,
  hasPosixName: flag,
  owner: optional(ZipOwner),
  /** Of the local header. */
  offset: count,
  /** From there to whatever comes next. */
  space: count,
});
export const OpenedArchive = record({
  handle: archive,
  size: count,
  totalSize: count,
  storedComment: rawText,
  tolerated: array(text),
  encryptions: array(Encryption),
  records: listOut(DirectoryRecord),
  /** All ASCII, with no backslash, so that nothing about them is guessed. */
  hasPlainNames: flag,
  /** For ts/engine/zip/name-index.ts. */
  nameHashes: optional(bytesOut),
});
export const openZipFile = job(
  { path: text, maxEntries: count, maxDictionarySize: optional(count) },
  OpenedArchive,
);
export const openZipBytes = job(
  { bytes: bytesIn, maxEntries: count, maxDictionarySize: optional(count) },
  OpenedArchive,
);
export const checkLocalHeaders = job({ archive: held(archive) });

export const DataContent = record({ bytes: bytesIn });
export const FileContent = record({ path: rawText }, 'zip::FileContent');
export const ArchivedContent = record(
  { archive: held(archive), index: heldAs('size_t', count) },
  'zip::ArchivedContent',
);
export const DeflatedContent = record({ bytes: bytesIn, size: count, crc: count32 }, 'zip::DeflatedContent');
export const StreamedContent = record({});
export const Content = variant({
  data: DataContent,
  file: FileContent,
  archived: ArchivedContent,
  deflated: DeflatedContent,
  streamed: StreamedContent,
});

export const UnzipItem = record({
  content: Content,
  name: rawText,
  hasPosixName: defaulted(flag),
  type: FileType,
  size: count,
  modifiedMs: time,
  permissions: optional(count32),
  dosAttributes: count32,
});

const oneItem = { item: UnzipItem, password: Password };
const reader = handle('entry', 'jobs::ContentReader');
export const readEntry = job(oneItem, bytesOut, BORROWS_INPUT);
/** The contents of plain entries, up to the first that fails. */
export const readNeighbours = job({ archive: held(archive), first: count, end: count }, array(bytesOut));
export const readCompressed = job(oneItem, bytesOut, BORROWS_INPUT);
export const openEntry = job(oneItem, reader);
export const readEntryChunk = job({ reader, size: count }, bytesOut);
/** Checks a raw deflate stream, and finds its size and CRC. */
export const measureDeflated = job({ bytes: bytesIn }, record({ size: count, crc: count32 }), BORROWS_INPUT);
