import { Format } from './codec';
import {
  array,
  bytesIn,
  bytesOut,
  count,
  count32,
  defaulted,
  flag,
  handle,
  int,
  job,
  optional,
  rawText,
  record,
  text,
  time,
} from './description';
import { Failure, FileType, OutputOptions, UnixMetadata } from './files';
import { Content, Password } from './zip-read';
import { ByteRange, Goal, Need, ZipReport } from './zip-write';

export const headers = ['jobs/tar_session.h'];

export const TarSetup = record(
  {
    path: optional(text),
    output: OutputOptions,
    format: Format,
    level: defaulted(int),
    zstdLevel: optional(int),
    keepGoing: flag,
    spoolFolder: text,
    range: optional(ByteRange),
    onlyCounts: defaulted(flag),
    hardLinks: defaulted(flag),
  },
  'jobs::TarSetup',
);
export const TarEntryToWrite = record({
  name: rawText,
  type: FileType,
  content: Content,
  password: defaulted(Password),
  size: optional(count),
  modifiedMs: time,
  permissions: optional(count32),
  mayVanish: flag,
  metadata: optional(UnixMetadata),
  isHardLink: defaulted(flag),
});
export const TarInput = record({
  entries: array(TarEntryToWrite),
  chunk: optional(bytesIn),
  endsStream: defaulted(flag),
  streamFailure: optional(Failure),
  goal: Goal,
});
export const TarWriteStep = record({ need: Need, output: bytesOut, bytesRead: count, report: ZipReport });

const session = handle('tarWriter', 'jobs::TarSession');
export const beginTar = job({ setup: TarSetup }, session);
export const continueTar = job({ session, input: TarInput }, TarWriteStep);
/** The two above in one, for a session of a single step. */
export const writeTar = job({ setup: TarSetup, input: TarInput }, TarWriteStep);
