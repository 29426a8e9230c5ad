// Writing archives: whole, in one job, or over many as a session.

import type { Handle } from '../../binding';
import { ZipwrightError } from '../../error';
import { release, unfinished } from '../handles';
import { defineJob, type JobOptions, type Operation } from '../operation';
import { RecordReader } from '../records';
import { FILE_TYPES, type FileType } from '../walk';
import { Archive, type Opened } from './archive';
import { type Content, EntryList, type PackedList, writePermissions } from './content';
import { ENCRYPTIONS, type Encryption, type Password } from './methods';
import { encodeStoredText, writesUtf8 } from './names';

export interface Packing {
  method: number;
  level: number;
  encryption: Encryption;
}

export interface WriteItem {
  content: Content;
  /** Undefined keeps an archived entry's name and comment, byte for byte. A Buffer is stored as it is. */
  name: string | Buffer | undefined;
  comment: string;
  type: FileType;
  /** How many bytes will be read, as far as is known. Only progress depends on it. */
  size: number;
  /** When undefined, these two come from the file or the archived entry. */
  modifiedMs: number | undefined;
  permissions: number | undefined;
  dosAttributes: number;
  isText: boolean;
  /** Undefined copies an archived entry without decoding it. */
  packing: Packing | undefined;
}

/** native/zip/entry_spec.h says what most of these mean. */
export interface WriterOptions {
  /** For names and comments; 0 for UTF-8. */
  codePage: number;
  encryptPassword: Password;
  decryptPassword: Password;
  aesKeepsCrc?: boolean;
  forceZip64?: boolean;
  dosTimesInUtc?: boolean;
  skipUnreadable?: boolean;
}

export interface WriteOptions extends WriterOptions {
  /** A Buffer is stored as it is. */
  comment?: string | Buffer;
  tempDir?: string;
  /** Bytes for the archive to follow, and whether the file is a program. */
  prefix?: Uint8Array;
  executable?: boolean;
  /** Hears of each item, by its position, once it is written. True aborts. */
  onItem?: ((index: number, size: number, compressedSize: number) => boolean) | undefined;
}

export interface WriteReport {
  entries: number;
  bytesIn: number;
  bytesOut: number;
  /** The items, by position, that `skipUnreadable` left out, and why. */
  skipped: Map<number, string>;
}

function pack(items: Iterable<WriteItem>, codePage: number): { list: PackedList; totalBytes: number } {
  const list = new EntryList();
  let totalBytes = 0;
  for (const item of items) {
    const { name, modifiedMs, packing } = item;
    totalBytes += item.size;
    const records = list.begin(item.content).flag(name === undefined);
    if (name !== undefined) {
      const isText = typeof name === 'string';
      records
        .text(isText ? encodeStoredText(name, codePage) : name)
        .text(encodeStoredText(item.comment, codePage));
      records.flag(isText && writesUtf8(codePage));
    }
    records.count(FILE_TYPES.indexOf(item.type)).flag(modifiedMs !== undefined);
    if (modifiedMs !== undefined) records.time(modifiedMs);
    writePermissions(records, item.permissions).count(item.dosAttributes).flag(item.isText).flag(!packing);
    if (packing)
      records.count(packing.method).count(packing.level).count(ENCRYPTIONS.indexOf(packing.encryption));
  }
  return { list: list.finish(), totalBytes };
}

function readReport(bytes: Buffer): WriteReport {
  const records = new RecordReader(bytes);
  const report = {
    entries: records.count(),
    bytesIn: records.count(),
    bytesOut: records.count(),
    skipped: new Map(),
  };
  while (!records.atEnd) report.skipped.set(records.count(), records.text());
  return report;
}

interface Request {
  list: PackedList;
  totalBytes: number;
  options: WriteOptions;
}

function request(items: Iterable<WriteItem>, options: WriteOptions): Request {
  const { comment = '', codePage } = options;
  if (typeof comment === 'string' && comment.includes('PK\x05\x06')) {
    throw new ZipwrightError(
      'EINVAL',
      'the comment holds the signature of an end record, which readers would take for one',
    );
  }
  const stored = typeof comment === 'string' ? encodeStoredText(comment, codePage) : comment;
  return { ...pack(items, codePage), options: { ...options, comment: stored } };
}

function events({ onItem }: WriteOptions): JobOptions {
  return {
    onEvent:
      onItem && (({ numbers: [index = 0, size = 0, compressed = 0] }) => onItem(index, size, compressed)),
  };
}

const toFileJob = defineJob<Request & { path: string }, { report: Buffer; archive?: Opened }>('writeZip');

/** The file appears whole or not at all. With `reopen`, the report holds the very file that was written. */
export function* writeZipFile(
  path: string,
  items: Iterable<WriteItem>,
  options: WriteOptions & { reopen?: boolean },
): Operation<WriteReport & { archive: Archive | undefined }> {
  const { report, archive } = yield* toFileJob({ ...request(items, options), path }, events(options));
  return { ...readReport(report), archive: archive && new Archive(archive, path, options.codePage) };
}

const appendJob = defineJob<Request & { path: string }, Buffer>('appendZip');

/** Adds to an archive without rewriting its entries. */
export function* appendToZipFile(
  path: string,
  items: Iterable<WriteItem>,
  options: WriteOptions,
): Operation<WriteReport> {
  return readReport(yield* appendJob({ ...request(items, options), path }, events(options)));
}

const toMemoryJob = defineJob<Request, { report: Buffer; bytes: Buffer }>('writeZipToMemory');

export function* writeZipBytes(
  items: Iterable<WriteItem>,
  options: WriteOptions,
): Operation<WriteReport & { bytes: Buffer }> {
  const { report, bytes } = yield* toMemoryJob(request(items, options), events(options));
  return { ...readReport(report), bytes };
}

/** Does nothing outside Windows. */
export const clearArchiveAttributes = defineJob<{ paths: Buffer[] }, void>('clearArchiveAttributes');

// In the order of native/jobs/zip_session.h, which says what they mean.
const GOALS = ['makeRoom', 'drain', 'finish'] as const;
const NEEDS = ['input', 'reading', 'nothing'] as const;

export interface SessionInput {
  items?: WriteItem[];
  /** More of the last item added, which is a streamed one. */
  chunks?: Uint8Array[];
  endsStream?: boolean;
}

export interface SessionStep {
  need: (typeof NEEDS)[number];
  output: Buffer;
  bytesRead: number;
  report: WriteReport;
}

const beginJob = defineJob<{ path: string | undefined; options: WriterOptions }, Handle<'session'>>(
  'beginZip',
);
const continueJob = defineJob<
  { session: Handle<'session'>; list: PackedList; chunks: Uint8Array[]; endsStream: boolean; goal: number },
  { need: number; output: Buffer; bytesRead: number; report: Buffer }
>('continueZip');

/** An archive written as its entries arrive, to a file or as output to take. Close it. */
export class ZipSession {
  private constructor(
    private readonly session: Handle<'session'>,
    private readonly codePage: number,
  ) {}

  static *begin(path: string | undefined, options: WriterOptions): Operation<ZipSession> {
    return new ZipSession(unfinished(yield* beginJob({ path, options }, { quiet: true })), options.codePage);
  }

  *step(
    goal: (typeof GOALS)[number],
    { items = [], chunks = [], endsStream = false }: SessionInput,
  ): Operation<SessionStep> {
    const { list } = pack(items, this.codePage);
    const step = yield* continueJob({
      session: this.session,
      list,
      chunks,
      endsStream,
      goal: GOALS.indexOf(goal),
    });
    return { ...step, need: NEEDS[step.need] ?? 'nothing', report: readReport(step.report) };
  }

  /** An unfinished file is removed. */
  close(): void {
    release(this.session);
  }
}
