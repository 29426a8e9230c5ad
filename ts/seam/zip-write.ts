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
  int,
  job,
  listIn,
  optional,
  rawText,
  record,
  text,
  time,
} from './description';
import { Failure, FileType, OutputOptions } from './files';
import { ArchivedContent, archive, Content, Encryption, OpenedArchive, Password, ZipOwner } from './zip-read';

export const headers = ['jobs/zip_session.h'];

export const Packing = record({
  method: heldAs('uint16_t', count),
  level: int,
  encryption: Encryption,
  originalPassword: defaulted(Password),
});
export const EntryText = record({ name: rawText, comment: rawText, utf8: flag, isPosixName: flag });
export const EntryToWrite = record({
  content: Content,
  streamSize: optional(count),
  crc: optional(count32),
  streamedFrom: optional(ArchivedContent),
  mayVanish: flag,
  text: optional(EntryText),
  type: FileType,
  modifiedMs: optional(time),
  permissions: optional(count32),
  owner: optional(ZipOwner),
  dosAttributes: count32,
  isText: flag,
  packing: optional(Packing),
});
export const WriterOptions = record(
  {
    encryptPassword: Password,
    aesKeepsCrc: defaulted(flag),
    forceZip64: defaulted(flag),
    dosTimesInUtc: defaulted(flag),
    skipUnreadable: defaulted(flag),
    keepGoing: defaulted(flag),
  },
  'zip::WriterOptions',
);
export const UnreadableEntry = record(
  { index: count, name: rawText, code: text, reason: text },
  'zip::Writer::Skipped',
);
export const WriteWarning = record({ name: rawText, reason: text }, 'zip::Writer::Warning');
export const ZipReport = record(
  {
    entries: count,
    bytesIn: count,
    bytesOut: count,
    skipped: array(UnreadableEntry),
    warnings: array(WriteWarning),
    awaitsStream: flag,
  },
  'zip::Writer::Report',
);

export const ByteRange = record({ start: count, end: defaulted(count) }, 'zipwright::ByteRange');
export const Target = choice('jobs::ZipSetup::Target', {
  file: 'File',
  append: 'Append',
  memory: 'Memory',
  stream: 'Stream',
  count: 'Count',
});
export const ZipSetup = record(
  {
    target: Target,
    path: defaulted(text),
    output: OutputOptions,
    options: WriterOptions,
    prefix: defaulted(bytesIn),
    reopen: defaulted(flag),
    volumeSize: optional(count),
    range: optional(ByteRange),
  },
  'jobs::ZipSetup',
);

export const Goal = choice('jobs::ZipSession::Goal', {
  makeRoom: 'MakeRoom',
  drain: 'Drain',
  finish: 'Finish',
});
export const Need = choice('jobs::ZipSession::Need', {
  input: 'Input',
  reading: 'Reading',
  nothing: 'Nothing',
});
export const Original = record({ archive: held(archive), isReplaced: flag });
export const ZipInput = record({
  entries: listIn(EntryToWrite),
  totalBytes: count,
  bytesBefore: count,
  comment: optional(rawText),
  original: optional(Original),
  chunk: optional(bytesIn),
  endsStream: flag,
  streamFailure: optional(Failure),
  goal: Goal,
});
export const ZipStep = record({
  need: Need,
  output: bytesOut,
  bytesRead: count,
  report: ZipReport,
  archive: optional(OpenedArchive),
});

const session = handle('session', 'jobs::ZipSession');
export const beginZip = job({ setup: ZipSetup }, session);
export const continueZip = job({ session, input: ZipInput }, ZipStep);
/** The two above in one, for a session of a single step. */
export const writeZip = job({ setup: ZipSetup, input: ZipInput }, ZipStep, BORROWS_INPUT);
