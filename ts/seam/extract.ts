import {
  array,
  bytesIn,
  choice,
  count,
  count32,
  defaulted,
  flag,
  handle,
  job,
  listIn,
  member,
  optional,
  rawText,
  record,
  text,
  time,
} from './description';
import { Input } from './files';
import { Password, ReadItem } from './zip-read';

export const headers = ['jobs/untar.h'];

export const ExtractOptions = record(
  {
    overwrite: flag,
    onlyNewer: defaulted(flag),
    skipAccessDenied: defaulted(flag),
    clearReadOnly: defaulted(flag),
  },
  'extract::Options',
);
export const Skipped = record({ name: member('path', text), reason: text }, 'extract::Skipped');
export const ExtractReport = record(
  { files: count, directories: count, bytes: count, skipped: array(Skipped) },
  'extract::Report',
);

export const unzip = job(
  { items: listIn(ReadItem), password: Password, directory: text, options: ExtractOptions },
  ExtractReport,
);

export const TarLimits = record(
  { maxEntries: count, maxEntrySize: defaulted(count), maxTotalSize: defaulted(count) },
  'tar::Limits',
);
export const TarRequest = record(
  { directory: optional(text), options: ExtractOptions, limits: TarLimits },
  'tar::ExtractRequest',
);
export const TarEntryType = choice('tar::EntryType', {
  file: 'File',
  directory: 'Directory',
  symlink: 'Symlink',
  hardlink: 'HardLink',
  other: 'Other',
});
export const TarEntry = record(
  { name: text, type: TarEntryType, size: count, modifiedMs: time, mode: count32 },
  'tar::Entry',
);

const session = handle('untar', 'jobs::UntarSession');
export const untar = job({ input: Input, request: TarRequest }, ExtractReport);
export const checkTar = job({ input: Input, request: TarRequest });
export const openUntar = job({ request: TarRequest, asks: flag }, session);
/** Either brings input or answers for the entry at which the last step stopped. */
export const stepUntar = job(
  { session, path: rawText, input: optional(bytesIn), inputEnded: defaulted(flag), wanted: defaulted(flag) },
  record({ entriesSeen: count, entry: optional(TarEntry) }),
  { keepsInput: true },
);
export const finishUntar = job({ session, path: rawText }, ExtractReport);
