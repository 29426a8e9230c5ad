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
  record,
  text,
  time,
} from './description';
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

export const UntarRequest = record(
  { path: optional(text), directory: optional(text), options: ExtractOptions },
  'jobs::UntarRequest',
);
export const TarEntryType = choice('tar::EntryType', {
  file: 'File',
  directory: 'Directory',
  symlink: 'Symlink',
  hardlink: 'HardLink',
  other: 'Other',
});
export const TarEntry = record(
  { name: text, type: TarEntryType, size: count, modifiedMs: time, permissions: member('mode', count32) },
  'tar::Entry',
);

const session = handle('untar', 'jobs::UntarSession');
export const isWorthCheckingFirst = job({ request: UntarRequest }, flag);
export const openUntar = job({ request: UntarRequest }, record({ session, size: count }));
export const stepUntar = job(
  { session, input: optional(bytesIn), inputEnded: defaulted(flag), verdicts: array(count32) },
  record({ hasMore: flag, entries: array(TarEntry), bytesRead: count, bytesAfterEnd: count }),
  { keepsInput: true },
);
export const finishUntar = job({ session }, ExtractReport);
