// Writing an archive: in one job, or over many as its entries arrive.

import type { Handle } from '../../binding';
import { ZipwrightError } from '../../error';
import { release, unfinished } from '../handles';
import * as jobs from '../jobs/zip-write';
import type { JobOptions, Operation } from '../operation';
import type { ArchiveWriter, Goal, WriteInput, WriteReport, WriteStep } from '../writing';
import { Archive } from './archive';
import { encodeStoredText, writesUtf8 } from './names';
import type { WriteItem } from './plan';

/** With `reopen`, the last step holds the very file that was written. */
export type Destination =
  | { target: 'file' | 'append'; path: string; reopen?: boolean }
  | { target: 'memory' | 'stream'; path?: undefined };

/** native/zip/entry_spec.h says what most of these mean. */
export interface WriteOptions extends jobs.WriterOptions, jobs.OutputOptions {
  /** For names and comments; 0 for UTF-8. */
  codePage: number;
  /** A Buffer is stored as it is. */
  comment?: string | Buffer;
  /** Bytes for the archive to follow. */
  prefix?: Uint8Array;
  /** Hears of each item, by its position, once it is written. True aborts. */
  onItem?: ((index: number, size: number, compressedSize: number) => boolean) | undefined;
}

export interface ZipStep extends WriteStep {
  archive: Archive | undefined;
}

function textOf({ name, comment }: WriteItem, codePage: number): jobs.EntryText | undefined {
  if (name === undefined) return undefined;
  const isString = typeof name === 'string';
  return {
    name: isString ? encodeStoredText(name, codePage) : name,
    comment: encodeStoredText(comment, codePage),
    utf8: isString && writesUtf8(codePage),
  };
}

function storedComment({ comment = '', codePage }: WriteOptions): string | Buffer {
  if (typeof comment !== 'string') return comment;
  if (!comment.includes('PK\x05\x06')) return encodeStoredText(comment, codePage);
  throw new ZipwrightError(
    'EINVAL',
    'the comment holds the signature of an end record, which readers would take for one',
  );
}

export class ZipWriter implements ArchiveWriter<WriteItem> {
  readonly #setup: jobs.ZipSetup;
  readonly #skipped: WriteReport['skipped'] = [];
  #session: Handle<'session'> | undefined;

  constructor(
    destination: Destination,
    private readonly options: WriteOptions,
  ) {
    const { prefix } = options;
    this.#setup = { ...destination, output: options, options, prefix, comment: storedComment(options) };
  }

  /** Without this, the first step must be the last. */
  *begin(): Operation<void> {
    this.#session = unfinished(yield* jobs.beginZip({ setup: this.#setup }, { quiet: true }));
  }

  *step(goal: Goal, { items = [], chunk, endsStream = false }: WriteInput<WriteItem>): Operation<ZipStep> {
    const { codePage, onItem } = this.options;
    // The entries are packed before the total, which they add up.
    const input = { entries: entries(), totalBytes: 0, chunk, endsStream, goal };
    function* entries(): Iterable<jobs.EntryToWrite> {
      for (const item of items) {
        const { content, type, modifiedMs, permissions, dosAttributes, isText, packing } = item;
        input.totalBytes += item.size;
        const text = textOf(item, codePage);
        yield { content, text, type, modifiedMs, permissions, dosAttributes, isText, packing };
      }
    }
    const events: JobOptions = {
      onEvent:
        onItem && (({ numbers: [index = 0, size = 0, compressed = 0] }) => onItem(index, size, compressed)),
    };
    const { report, archive, ...step } = yield* this.#session
      ? jobs.continueZip({ session: this.#session, input }, events)
      : jobs.writeZip({ setup: this.#setup, input }, events);
    for (const skipped of report.skipped) this.#skipped.push(skipped);
    return {
      ...step,
      report: { ...report, skipped: this.#skipped },
      archive: archive && new Archive(archive, this.#setup.path, codePage),
    };
  }

  close(): void {
    if (this.#session) release(this.#session);
  }
}
