import {
  array,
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
  optional,
  rawText,
  record,
  text,
  time,
} from './description';

export const headers = ['jobs/file_stream.h', 'jobs/input.h'];

export const FileType = choice('os::FileType', {
  file: 'File',
  directory: 'Directory',
  symlink: 'Symlink',
  other: 'Other',
});
export const Input = record({ path: optional(rawText), bytes: defaulted(bytesIn) }, 'jobs::Input');

export const readFile = job({ path: rawText }, bytesOut);
export const writeFile = job({ path: text, bytes: bytesIn });
export const clearArchiveAttributes = job({ paths: array(rawText) });

export const FileRange = record({ offset: count, size: count }, 'jobs::FileReader::Range');
const reader = handle('reader', 'jobs::FileReader');
export const openReader = job({ path: rawText, range: optional(FileRange) }, record({ reader, size: count }));
export const readChunk = job({ reader, size: count }, bytesOut);

export const WriteMode = choice('jobs::FileWriter::Mode', {
  replace: 'Replace',
  truncate: 'Truncate',
  append: 'Append',
});
const writer = handle('writer', 'jobs::FileWriter');
export const openWriter = job({ path: text, mode: WriteMode }, writer);
export const writeChunk = job({ writer, bytes: bytesIn, commit: flag });

export const WalkFailure = record({ code: text, message: text });
export const WalkedItem = record({
  name: rawText,
  type: FileType,
  size: count,
  modifiedMs: time,
  permissions: count32,
  dosAttributes: count32,
  linkTarget: rawText,
  failure: optional(WalkFailure),
});
export const walk = job(
  {
    roots: array(text),
    depth: count,
    followLinks: flag,
    followRoot: flag,
    prunedNames: array(text),
    leftOut: defaulted(text),
  },
  array(listOut(WalkedItem)),
);
