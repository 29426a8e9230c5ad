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
import { FileType } from './files';
import { Content, Encryption, OpenedArchive, Password } from './zip-read';

export const headers = ['jobs/zip_session.h'];

export const Packing = record({ method: heldAs('uint16_t', count), level: int, encryption: Encryption });
export const EntryText = record({ name: rawText, comment: rawText, utf8: flag });
export const EntryToWrite = record({
  content: Content,
  text: optional(EntryText),
  type: FileType,
  modifiedMs: optional(time),
  permissions: optional(count32),
  dosAttributes: count32,
  isText: flag,
  packing: optional(Packing),
});
export const WriterOptions = record(
  {
    encryptPassword: Password,
    decryptPassword: Password,
    aesKeepsCrc: defaulted(flag),
    forceZip64: defaulted(flag),
    dosTimesInUtc: defaulted(flag),
    skipUnreadable: defaulted(flag),
  },
  'zip::WriterOptions',
);
export const UnreadableEntry = record({ index: count, reason: text }, 'zip::Writer::Skipped');
export const ZipReport = record(
  { entries: count, bytesIn: count, bytesOut: count, skipped: array(UnreadableEntry) },
  'jobs::ZipReport',
);

export const ZipRequest = record({
  entries: listIn(EntryToWrite),
  totalBytes: count,
  options: WriterOptions,
  comment: rawText,
  prefix: defaulted(bytesIn),
  tempDir: defaulted(text),
  executable: defaulted(flag),
});
export const writeZip = job(
  { request: ZipRequest, path: text, reopen: flag },
  record({ report: ZipReport, archive: optional(OpenedArchive) }),
);
export const appendZip = job({ request: ZipRequest, path: text }, ZipReport);
export const writeZipToMemory = job({ request: ZipRequest }, record({ report: ZipReport, bytes: bytesOut }));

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
const session = handle('session', 'jobs::ZipSession');
export const beginZip = job({ path: optional(text), options: WriterOptions }, session);
export const continueZip = job(
  { session, entries: listIn(EntryToWrite), chunks: array(bytesIn), endsStream: flag, goal: Goal },
  record({ need: Need, output: bytesOut, bytesRead: count, report: ZipReport }),
  { keepsInput: true },
);
