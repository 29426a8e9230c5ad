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
  job,
  listOut,
  member,
  optional,
  rawText,
  record,
  text,
  time,
} from './description';

export const headers = ['jobs/file_stream.h', 'jobs/input.h', 'jobs/walk.h'];

export const FileType = choice('os::FileType', {
  file: 'File',
  directory: 'Directory',
  symlink: 'Symlink',
  other: 'Other',
});
export const Input = record({ path: optional(rawText), bytes: defaulted(bytesIn) }, 'jobs::Input');

export const OutputOptions = record(
  {
    tempDir: member('temporaryDirectory', defaulted(text)),
    executable: defaulted(flag),
    overwrite: defaulted(flag),
    mode: optional(count32),
  },
  'os::OutputFile::Options',
);

export const readFile = job({ path: rawText }, bytesOut);
export const writeFile = job({ path: text, bytes: bytesIn }, undefined, BORROWS_INPUT);
export const clearArchiveAttributes = job({ paths: array(rawText) });

export const FileRange = record({ offset: count, size: count }, 'jobs::FileReader::Range');
const reader = handle('reader', 'jobs::FileReader');
export const openReader = job({ path: rawText, range: optional(FileRange) }, record({ reader, size: count }));
export const readChunk = job({ reader, size: count }, bytesOut);

/** An open file, or anything else that is read by position. */
export const positional = handle('positional', 'const RandomAccess');
export const openPositional = job({ path: rawText }, record({ file: positional, size: count }));
export const readPositional = job({ file: positional, offset: count, length: count }, bytesOut);

export const WriteMode = choice('jobs::FileWriter::Mode', {
  replace: 'Replace',
  truncate: 'Truncate',
  append: 'Append',
});
const writer = handle('writer', 'jobs::FileWriter');
export const openWriter = job({ path: text, mode: WriteMode, overwrite: flag }, writer);
export const writeChunk = job({ writer, bytes: bytesIn, commit: flag }, undefined, BORROWS_INPUT);

export const Failure = record({ code: text, message: text });
export const ExtendedAttribute = record({ name: rawText, value: rawText }, 'os::ExtendedAttribute');
export const UnixMetadata = record(
  {
    uid: optional(count),
    gid: optional(count),
    userName: rawText,
    groupName: rawText,
    xattrs: array(ExtendedAttribute),
    /** Of the modification time, beyond its whole milliseconds. Without it, a tar holds only whole seconds. */
    extraNanoseconds: optional(count32),
  },
  'os::UnixMetadata',
);
export const MetadataRequest = record({ ownerNames: flag, xattrs: flag }, 'jobs::MetadataRequest');
export const WalkedItem = record({
  root: count,
  name: rawText,
  type: FileType,
  size: count,
  modifiedMs: time,
  permissions: count32,
  dosAttributes: count32,
  linkTarget: rawText,
  failure: optional(Failure),
  isUnlisted: flag,
  metadata: optional(UnixMetadata),
});
export const WalkRoot = record({ path: text, isFollowed: flag }, 'jobs::WalkRoot');
export const WalkRequest = record(
  {
    roots: array(WalkRoot),
    depth: count,
    followLinks: flag,
    announcesFolders: flag,
    leftOut: defaulted(text),
    metadata: optional(MetadataRequest),
  },
  'jobs::WalkRequest',
);
const walker = handle('walker', 'jobs::Walker');
/** It ends after an unlisted folder, if not before. There is no walker once all has been given. */
export const WalkBatch = record({ items: listOut(WalkedItem), walker: optional(walker) });
export const beginWalk = job({ request: WalkRequest, most: count }, WalkBatch);
export const continueWalk = job({ walker, skipsFolder: flag, most: count }, WalkBatch);
