// Writing an archive: in one job, or over many as its entries arrive.

import type { Handle } from '../../binding';
import { type ErrorCode, ZipwrightError } from '../../error';
import { release, unfinished } from '../handles';
import type { OutputOptions } from '../jobs/files';
import * as jobs from '../jobs/zip-write';
import { type JobOptions, type Operation, pause } from '../operation';
import { nameFromBytes, nameToBytes } from '../raw-names';
import type { ArchiveWriter, ByteRange, Goal, WriteInput, WriteReport, WriteStep } from '../writing';
import { Archive } from './archive';
import { METHODS, type Password } from './methods';
import { decodeStoredText, encodeStoredText, writesUtf8 } from './names';
import type { WriteItem } from './plan';

/** With `reopen`, the last step holds the very file that was written. `count` only finds a stream's length. */
export type Destination =
  | { target: 'file' | 'append'; path: string; reopen?: boolean; volumeSize?: number | undefined }
  | { target: 'memory' | 'stream' | 'count'; path?: undefined; range?: ByteRange | undefined };

/** native/zip/entry_spec.h says what most of these mean. */
export interface WriteOptions extends jobs.WriterOptions, OutputOptions {
  /** For names and comments; 0 for UTF-8. */
  codePage: number;
  /** By default, that of the archive that `follow` names. */
  comment?: string | undefined;
  /** For archived entries that are not copied raw, unless they have their own. */
  decryptPassword?: Password;
  /** Bytes for the archive to follow. */
  prefix?: Uint8Array;
  /** Hears of each item, by its position, once it is written. True aborts. */
  onItem?: ((index: number, size: number, compressedSize: number) => boolean) | undefined;
}

export interface ZipStep extends WriteStep {
  archive: Archive | undefined;
}

const LONGEST_COMMENT = 0xffff;
// Packing this many takes a few milliseconds, and so does copying this much.
const SLICE_ITEMS = 4096;
const SLICE_BYTES = 16 * 1024 * 1024;
// About what a stream reads before it has output to give, and what an entry costs besides its contents.
const STREAM_STEP_BYTES = 1024 * 1024;
const ITEM_COST_BYTES = 512;

export function storedText(name: string, comment: string, codePage: number): jobs.EntryText {
  const bytes = nameToBytes(name);
  const isText = typeof bytes === 'string';
  return {
    name: isText ? encodeStoredText(name, codePage) : bytes,
    comment: comment && encodeStoredText(comment, codePage),
    utf8: isText && writesUtf8(codePage),
    isPosixName: !isText || name.includes('\\') || (name[1] === ':' && /^[a-z]/i.test(name)),
  };
}

function storedComment(comment: string, codePage: number): string | Buffer {
  if (comment.includes('PK\x05\x06'))
    throw new ZipwrightError(
      'EINVAL',
      'the comment holds the signature of an end record, which readers would take for one',
    );
  const stored = encodeStoredText(comment, codePage);
  if (stored.length <= LONGEST_COMMENT) return stored;
  throw new ZipwrightError(
    'LIMIT_EXCEEDED',
    `the archive's comment is ${stored.length} bytes long, and ZIP allows ${LONGEST_COMMENT}`,
  );
}

function toEntry(item: WriteItem, { codePage, decryptPassword }: WriteOptions): jobs.EntryToWrite {
  const { content, streamedFrom, name, type, modifiedMs, permissions, dosAttributes, isText, packing } = item;
  return {
    content,
    streamSize: content.kind === 'streamed' ? content.size : undefined,
    crc: item.crc,
    streamedFrom,
    mayVanish: content.kind === 'file' && content.wasFound === true,
    text: name === undefined ? undefined : storedText(name, item.comment, codePage),
    type,
    modifiedMs,
    permissions,
    owner: item.owner,
    dosAttributes,
    isText,
    packing:
      packing && content.kind === 'archived'
        ? { ...packing, originalPassword: packing.originalPassword ?? decryptPassword }
        : packing,
  };
}

const sizeOf = (items: readonly WriteItem[]): number => items.reduce((total, { size }) => total + size, 0);

/** Its cost follows its size: there is no file to wait for, no key to derive and no large model to set up. */
const isQuick = ({ content, packing }: WriteItem): boolean =>
  content.kind === 'data' && packing?.encryption === 'none' && packing.method <= METHODS.deflate;

function* slicesOf(items: Iterable<WriteItem>): Iterable<WriteItem[]> {
  let slice: WriteItem[] = [];
  let bytes = 0;
  for (const item of items) {
    if (item.content.kind === 'data') bytes += item.size;
    if (slice.push(item) < SLICE_ITEMS && bytes < SLICE_BYTES) continue;
    yield slice;
    [slice, bytes] = [[], 0];
  }
  yield slice;
}

export class ZipWriter implements ArchiveWriter<WriteItem> {
  readonly #setup: jobs.ZipSetup;
  readonly #skipped: WriteReport['skipped'] = [];
  readonly #warnings: WriteReport['warnings'] = [];
  #comment: string | Buffer | undefined;
  #original: jobs.Original | undefined;
  #session: Handle<'session'> | undefined;
  #totalBytes = 0;
  #bytesGiven = 0;
  #bytesRead = 0;

  constructor(
    destination: Destination,
    private readonly options: WriteOptions,
  ) {
    const { prefix, comment, codePage } = options;
    this.#setup = { ...destination, output: options, options, prefix };
    if (comment !== undefined) this.#comment = storedComment(comment, codePage);
  }

  /** Names the archive that this one is a new version of. It gives its comment, and if it is replaced, the bytes in front of it. */
  follow(archive: Archive, isReplaced: boolean): void {
    this.#comment ??= archive.storedComment;
    if (!this.options.prefix) this.#original = { archive, isReplaced };
  }

  warn(name: string, reason: string): void {
    this.#warnings.push({ name, reason });
  }

  *begin(): Operation<void> {
    this.#session = unfinished(yield* jobs.beginZip({ setup: this.#setup }, { quiet: true }));
  }

  *step(
    goal: Goal,
    { items = [], chunk, endsStream = false, streamFailure }: WriteInput<WriteItem>,
  ): Operation<ZipStep> {
    const { codePage, onItem } = this.options;
    const input: jobs.ZipInput = {
      entries: items.map((item) => toEntry(item, this.options)),
      totalBytes: this.#totalBytes,
      bytesBefore: this.#totalBytes && this.#bytesRead,
      comment: goal === 'finish' ? this.#comment : undefined,
      original: this.#original,
      chunk,
      endsStream,
      streamFailure,
      goal,
    };
    this.#original = undefined;
    this.#bytesGiven += sizeOf(items);
    const options: JobOptions = {
      ...this.#workOf(items),
      onEvent:
        onItem && (({ numbers: [index = 0, size = 0, compressed = 0] }) => onItem(index, size, compressed)),
    };
    const { need, output, bytesRead, report, archive } = yield* this.#session
      ? jobs.continueZip({ session: this.#session, input }, options)
      : jobs.writeZip({ setup: this.#setup, input }, options);
    this.#bytesRead += bytesRead;
    const reopened = archive && new Archive(archive, this.#setup.path, codePage);
    return { need, output, bytesRead, report: this.#addUp(report), archive: reopened };
  }

  /** The whole archive, with progress. A long list is gone through twice, in slices that let the event loop turn. */
  *writeAll(count: number, items: () => Iterable<WriteItem>): Operation<ZipStep> {
    if (count <= SLICE_ITEMS) {
      const all = [...items()];
      this.#totalBytes = sizeOf(all);
      return yield* this.step('finish', { items: all });
    }
    for (const slice of slicesOf(items())) {
      this.#totalBytes += sizeOf(slice);
      yield* pause();
    }
    yield* this.begin();
    try {
      for (const slice of slicesOf(items())) yield* this.step('makeRoom', { items: slice });
      return yield* this.step('finish', {});
    } finally {
      this.close();
    }
  }

  close(): void {
    if (this.#session) release(this.#session);
  }

  #workOf(items: readonly WriteItem[]): Pick<JobOptions, 'bytes' | 'inMemory'> {
    const { target } = this.#setup;
    if (target === 'append') return {};
    if (target === 'stream') return { bytes: STREAM_STEP_BYTES };
    const bytes = Math.max(this.#bytesGiven - this.#bytesRead, 0) + items.length * ITEM_COST_BYTES;
    return { bytes, inMemory: target === 'memory' && !this.#session && items.every(isQuick) };
  }

  #addUp({ entries, bytesIn, bytesOut, skipped, warnings, awaitsStream }: jobs.ZipReport): WriteReport {
    const { codePage } = this.options;
    const shown = (name: string | Buffer): string =>
      writesUtf8(codePage) ? nameFromBytes(name) : decodeStoredText(name, false, codePage);
    for (const { index, name, code, reason } of skipped)
      this.#skipped.push({ index, name: shown(name), code: code as ErrorCode, reason });
    for (const { name, reason } of warnings) this.warn(shown(name), reason);
    return { entries, bytesIn, bytesOut, skipped: this.#skipped, warnings: this.#warnings, awaitsStream };
  }
}
