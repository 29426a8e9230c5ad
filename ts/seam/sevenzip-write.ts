import { Format } from './codec';
import {
  array,
  bytesIn,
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
import { Failure, FileType, OutputOptions } from './files';
import { Content, Password } from './zip-read';
import { ZipReport } from './zip-write';

export const headers = ['sevenzip/write_session.h'];

/** `zipLzma` stands for LZMA2. */
export const SevenZipCompression = record({ format: Format, level: int }, 'sevenzip::Compression');
export const SevenZipSetup = record(
  {
    path: text,
    output: OutputOptions,
    volumeSize: optional(count),
    compression: SevenZipCompression,
    /** UTF-16LE. */
    password: defaulted(bytesIn),
    keepGoing: flag,
    spoolFolder: text,
  },
  'sevenzip::WriteSetup',
);
export const SevenZipNewEntry = record(
  {
    name: rawText,
    type: FileType,
    modifiedMs: time,
    permissions: optional(count32),
    dosAttributes: defaulted(count32),
    compression: SevenZipCompression,
  },
  'sevenzip::NewEntry',
);
export const SevenZipItem = record({
  entry: SevenZipNewEntry,
  content: Content,
  password: defaulted(Password),
  mayVanish: flag,
});

const session = handle('sevenZipWriter', 'sevenzip::WriteSession');
export const beginSevenZip = job({ setup: SevenZipSetup }, session);
export const continueSevenZip = job(
  {
    session,
    items: array(SevenZipItem),
    chunk: optional(bytesIn),
    endsStream: defaulted(flag),
    streamFailure: optional(Failure),
    finishes: flag,
  },
  record({ bytesRead: count, report: ZipReport }),
);
