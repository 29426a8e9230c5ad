// What `openArchive` and `openZip` give.

import type { Readable } from 'node:stream';
import { nextTurn, onNextTurn } from '../../base/event-loop';
import type { PlainBuffer } from '../../base/plain-buffer';
import { type Chooser, ENTRIES_PER_TURN, type Warning } from '../../engine/extraction';
import { ZipwrightError } from '../../error';
import type { CommonOptions, Summary } from '../api/common-types';
import type { ArchiveFormat, ListedEntry, OpenedArchive } from '../api/reading-types';
import { readableFrom } from '../call/outflow';
import { PromiseCall } from '../call/promise-call';
import * as check from '../options/check';
import { extractionOf } from '../options/extract-options';
import { KNOWN } from '../options/known-options';
import { type Keys, namesALimit } from '../options/option-keys';
import type { ArchiveInput } from './archive-input';
import type { ArchiveReader, Directory, PassTask, ReadSettings } from './archive-reader';
import { type ByteRange, byteRangeOf, type EntryRequest, entryBytes, entryChunks } from './entry-contents';
import { EntryOrigin, type EntryOwner } from './entry-origins';
import { decodeEntries } from './pass';
import { Passwords } from './passwords';
import { nameOf, nameOrEntry, noSuchEntry, WantedEntries } from './wanted-entries';

const STACKS_PER_TURN = 256;
const NO_FIELDS = new check.Fields(undefined);

interface ReaderParts {
  archive: ArchiveReader;
  directory: Directory;
  input: ArchiveInput;
  settings: ReadSettings;
  /** Holds the limits. */
  chooser: Chooser;
  /** The options as they were given. */
  openedWith: object;
}

/** The options of one method call, with the reader's own as their defaults. */
interface MethodOptions {
  common: CommonOptions;
  passwords: Passwords;
  fields: check.Fields;
  range?: ByteRange | undefined;
}

export class Reader implements OpenedArchive {
  readonly #parts: ReaderParts;
  readonly #directory: Directory;
  readonly #owner: EntryOwner;
  readonly #defaults: MethodOptions;
  readonly #described = new Map<number, ListedEntry>();
  readonly #running = new Set<Promise<unknown>>();
  readonly #entries: ListedEntry[] = [];
  #describedCount = 0;
  #streamsThisTurn: { count: number; last?: PromiseCall } = { count: 0 };
  /** The reader itself, and each stream that is open. */
  #users = 1;
  #closing: Promise<void> | undefined;

  constructor(parts: ReaderParts, common: CommonOptions) {
    const {
      directory,
      settings: { passwords },
    } = parts;
    this.#parts = parts;
    this.#directory = directory;
    this.#owner = { reader: this, directory, passwords, checkOpen: () => this.#checkOpen() };
    this.#defaults = { common, passwords, fields: NO_FIELDS };
  }

  get format(): ArchiveFormat {
    return this.#parts.archive.format;
  }

  get entries(): readonly ListedEntry[] {
    this.#describeUpTo(this.#directory.count);
    return this.#entries;
  }

  /** Makes `entries` a slice at a time, so that its first use does not hold up the event loop. */
  static async describeAll(reader: Reader, call: PromiseCall): Promise<void> {
    const { count } = reader.#directory;
    for (let end = ENTRIES_PER_TURN; end < count; end += ENTRIES_PER_TURN) {
      reader.#describeUpTo(end);
      await call.wait(nextTurn());
    }
  }

  get comment(): string {
    return this.#directory.comment;
  }

  get warnings(): Warning[] {
    return this.#directory.warnings;
  }

  get(name: string): ListedEntry | undefined {
    const index = this.#directory.indexOf(check.string(name, 'name'));
    if (index === undefined) return undefined;
    const entry = this.#entries[index] ?? this.#described.get(index) ?? this.#describe(index);
    this.#described.set(index, entry);
    return entry;
  }

  read(entry: unknown, given?: unknown): Promise<PlainBuffer> {
    return this.#read(entry, given) as Promise<PlainBuffer>;
  }

  async #read(entry: unknown, given: unknown): Promise<Buffer> {
    const wanted = nameOrEntry(entry, 'entry');
    const options = this.#options(given, KNOWN.read);
    const { common } = options;
    const isPlain = !this.#closing && !options.range && !common.onProgress && !common.signal?.aborted;
    const found = isPlain ? this.#indexOf(wanted) : undefined;
    const ahead = found === undefined ? undefined : this.#directory.takeReadAhead?.(found);
    if (Buffer.isBuffer(ahead) && !common.signal) return ahead;
    return this.#perform(common, async (call) => {
      const request = this.#request(wanted, options, found);
      const early = ahead && (await ahead);
      call.checkStopped();
      return early ?? entryBytes(request, call);
    });
  }

  stream(entry: unknown, given?: unknown): Readable {
    const wanted = nameOrEntry(entry, 'entry');
    const options = this.#options(given, KNOWN.read);
    const call = this.#streamCall(options.common);
    const refusal = this.#closing && this.#closedError();
    // The entry is looked for only when its first chunk is wanted.
    const request = (): EntryRequest => this.#request(wanted, options);
    async function* chunks(): AsyncGenerator<Buffer> {
      if (refusal) throw refusal;
      yield* entryChunks(request(), call);
    }
    if (refusal) return readableFrom(call, chunks(), () => {});
    this.#users++;
    return readableFrom(call, chunks(), () => this.#leave());
  }

  async test(given?: unknown): Promise<Summary> {
    const options = this.#options(given, KNOWN.test);
    const keepGoing = options.fields.get('keepGoing', check.boolean);
    return this.#decode({ directory: undefined, overwrite: false, keepGoing }, options);
  }

  async extract(directory: unknown, given?: unknown): Promise<Summary> {
    const options = this.#options(given, KNOWN.readerExtract);
    const wanted = WantedEntries.of(options.fields, this.#parts.input.path, this.#owner);
    return this.#decode(extractionOf(directory, options.fields), options, wanted);
  }

  close(): Promise<void> {
    const close = async (): Promise<void> => {
      const ahead = this.#directory.stopReadAhead?.();
      if (ahead || this.#running.size > 0) await Promise.allSettled([...this.#running, ahead]);
      await this.#leave();
    };
    this.#closing ??= close();
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #leave(): Promise<unknown> | undefined {
    if (--this.#users > 0) return undefined;
    this.#parts.archive.close();
    return this.#parts.input.close();
  }

  #options(given: unknown, keys: Keys): MethodOptions {
    if (given === undefined) return this.#defaults;
    const fields = new check.Fields(given);
    const {
      threads = this.#defaults.common.threads,
      signal = this.#defaults.common.signal,
      onProgress,
    } = fields.common;
    // The options that it was opened with hold already, and may be given again.
    const fresh = Object.entries(given as object).filter(
      ([key, value]) => value !== undefined && value !== Reflect.get(this.#parts.openedWith, key),
    );
    if (fresh.some(([key]) => key === 'limits' || namesALimit(key)))
      throw new TypeError("a reader's limits are set once: give them to openZip or openArchive");
    const passwords =
      Passwords.of(check.options(Object.fromEntries(fresh), keys)) ?? this.#defaults.passwords;
    const range = keys === KNOWN.read ? byteRangeOf(fields) : undefined;
    return { common: { threads, signal, onProgress }, passwords, fields, range };
  }

  #perform<Result>(options: CommonOptions, work: (call: PromiseCall) => Promise<Result>): Promise<Result> {
    const running = PromiseCall.make(options, (call) => {
      this.#checkOpen();
      return work(call);
    });
    this.#running.add(running);
    return running.finally(() => this.#running.delete(running));
  }

  #decode(
    task: Omit<PassTask, 'chooser' | 'passwords'>,
    { common, passwords }: MethodOptions,
    wanted?: WantedEntries,
  ): Promise<Summary> {
    const { archive, input, settings } = this.#parts;
    const request = { ...task, limits: settings.limits, passwords, path: input.path };
    return this.#perform(common, (call) => decodeEntries(archive, request, call, wanted));
  }

  #describeUpTo(end: number): void {
    for (let index = this.#describedCount; index < end; index++)
      this.#entries.push(this.#described.get(index) ?? this.#describe(index));
    this.#describedCount = end;
  }

  #describe(index: number): ListedEntry {
    return EntryOrigin.mark(this.#directory.entry(index), this.#owner, index);
  }

  // Capturing a stack is most of what a stream costs, so when many start in one turn, the later ones share one.
  #streamCall(options: CommonOptions): PromiseCall {
    const streams = this.#streamsThisTurn;
    if (streams.count++ === 0)
      onNextTurn(() => {
        this.#streamsThisTurn = { count: 0 };
      });
    streams.last = new PromiseCall(options, streams.count > STACKS_PER_TURN ? streams.last : undefined);
    return streams.last;
  }

  #closedError(): ZipwrightError {
    return new ZipwrightError('EBADF', 'the archive has been closed', { path: this.#parts.input.path });
  }

  #checkOpen(): void {
    if (this.#closing) throw this.#closedError();
  }

  #indexOf(wanted: string | { name: string }): number | undefined {
    // An entry object can stand for an earlier one of several with the same name.
    const origin = EntryOrigin.of(wanted);
    return origin?.owner === this.#owner ? origin.index : this.#directory.indexOf(nameOf(wanted));
  }

  #request(
    wanted: string | { name: string },
    { passwords, range }: MethodOptions,
    index = this.#indexOf(wanted),
  ): EntryRequest {
    if (index === undefined) throw noSuchEntry(nameOf(wanted), this.#parts.input.path);
    const { name, size } = this.#directory.entry(index);
    this.#parts.chooser.checkSize({ name, size });
    return { directory: this.#directory, index, name, size, passwords, range };
  }
}
