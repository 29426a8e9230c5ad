// Writing archives: whole, in one job, or over many as a session.

import type { Handle } from '../../binding';
import { ZipwrightError } from '../../error';
import { release, unfinished } from '../handles';
import * as jobs from '../jobs/zip-write';
import type { JobOptions, Operation } from '../operation';
import type { FileType } from '../walk';
import { Archive } from './archive';
import type { Content } from './content';
import { encodeStoredText, writesUtf8 } from './names';

export { clearArchiveAttributes } from '../jobs/files';
export type Packing = jobs.Packing;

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
export interface WriterOptions extends jobs.WriterOptions {
  /** For names and comments; 0 for UTF-8. */
  codePage: number;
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

function* toEntries(
  items: Iterable<WriteItem>,
  codePage: number,
  total = { totalBytes: 0 },
): Iterable<jobs.EntryToWrite> {
  for (const {
    content,
    name,
    comment,
    type,
    size,
    modifiedMs,
    permissions,
    dosAttributes,
    isText,
    packing,
  } of items) {
    total.totalBytes += size;
    const isString = typeof name === 'string';
    const text =
      name === undefined
        ? undefined
        : {
            name: isString ? encodeStoredText(name, codePage) : name,
            comment: encodeStoredText(comment, codePage),
            utf8: isString && writesUtf8(codePage),
          };
    yield { content, text, type, modifiedMs, permissions, dosAttributes, isText, packing };
  }
}

function toReport({ skipped, ...counts }: jobs.ZipReport): WriteReport {
  return { ...counts, skipped: new Map(skipped.map(({ index, reason }) => [index, reason])) };
}

function request(items: Iterable<WriteItem>, options: WriteOptions): jobs.ZipRequest {
  const { comment = '', codePage } = options;
  if (typeof comment === 'string' && comment.includes('PK\x05\x06')) {
    throw new ZipwrightError(
      'EINVAL',
      'the comment holds the signature of an end record, which readers would take for one',
    );
  }
  const stored = typeof comment === 'string' ? encodeStoredText(comment, codePage) : comment;
  // The entries are packed before the total, which they add up.
  const made: jobs.ZipRequest = { ...options, options, comment: stored, entries: [], totalBytes: 0 };
  return Object.assign(made, { entries: toEntries(items, codePage, made) });
}

function events({ onItem }: WriteOptions): JobOptions {
  return {
    onEvent:
      onItem && (({ numbers: [index = 0, size = 0, compressed = 0] }) => onItem(index, size, compressed)),
  };
}

/** The file appears whole or not at all. With `reopen`, the report holds the very file that was written. */
export function* writeZipFile(
  path: string,
  items: Iterable<WriteItem>,
  options: WriteOptions & { reopen?: boolean },
): Operation<WriteReport & { archive: Archive | undefined }> {
  const { report, archive } = yield* jobs.writeZip(
    { request: request(items, options), path, reopen: options.reopen ?? false },
    events(options),
  );
  return { ...toReport(report), archive: archive && new Archive(archive, path, options.codePage) };
}

/** Adds to an archive without rewriting its entries. */
export function* appendToZipFile(
  path: string,
  items: Iterable<WriteItem>,
  options: WriteOptions,
): Operation<WriteReport> {
  return toReport(yield* jobs.appendZip({ request: request(items, options), path }, events(options)));
}

export function* writeZipBytes(
  items: Iterable<WriteItem>,
  options: WriteOptions,
): Operation<WriteReport & { bytes: Buffer }> {
  const { report, bytes } = yield* jobs.writeZipToMemory(
    { request: request(items, options) },
    events(options),
  );
  return { ...toReport(report), bytes };
}

export interface SessionInput {
  items?: WriteItem[];
  /** More of the last item added, which is a streamed one. */
  chunks?: Uint8Array[];
  endsStream?: boolean;
}

export interface SessionStep {
  need: jobs.Need;
  output: Buffer;
  bytesRead: number;
  report: WriteReport;
}

/** An archive written as its entries arrive, to a file or as output to take. Close it. */
export class ZipSession {
  private constructor(
    private readonly session: Handle<'session'>,
    private readonly codePage: number,
  ) {}

  static *begin(path: string | undefined, options: WriterOptions): Operation<ZipSession> {
    return new ZipSession(
      unfinished(yield* jobs.beginZip({ path, options }, { quiet: true })),
      options.codePage,
    );
  }

  *step(
    goal: jobs.Goal,
    { items = [], chunks = [], endsStream = false }: SessionInput,
  ): Operation<SessionStep> {
    const step = yield* jobs.continueZip({
      session: this.session,
      entries: toEntries(items, this.codePage),
      chunks,
      endsStream,
      goal,
    });
    return { ...step, report: toReport(step.report) };
  }

  /** An unfinished file is removed. */
  close(): void {
    release(this.session);
  }
}
