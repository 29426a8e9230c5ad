import type { Readable } from 'node:stream';
import { onNextTurn } from '../../base/event-loop';
import type { Warning } from '../../engine/extraction';
import type { Archive } from '../../engine/zip/archive';
import { Doubts } from '../../engine/zip/extract';
import { METHOD_NAMES, METHODS } from '../../engine/zip/methods';
import { type ReadItem, readItem } from '../../engine/zip/read';
import { ZipwrightError } from '../../error';
import type { CommonOptions, Summary } from '../api/common-types';
import type { ZipReader, ZipReaderEntry } from '../api/reading-types';
import { failing } from '../call/chunks';
import { readableFrom } from '../call/outflow';
import { PromiseCall } from '../call/promise-call';
import { withWarnings } from '../call/summary';
import { entryChunks, readRemote, testEntries } from '../formats/zip/entry-contents';
import { OpenArchive } from '../formats/zip/open-archive';
import { EntriesAhead } from '../formats/zip/read-ahead';
import * as check from '../options/check';
import { KNOWN } from '../options/known-options';
import type { Keys } from '../options/option-keys';
import { namesALimit } from '../options/option-keys';
import { seekableSourceOf } from '../sources/sources';
import { type EntryOwner, Placed } from './entry-places';

const STACKS_PER_TURN = 256;
const METHODS_BY_NUMBER = new Map(METHOD_NAMES.map((name) => [METHODS[name] as number, name]));

function describe(archive: Archive, index: number): ZipReaderEntry {
  const { name, type, size, compressedSize, crc, method, encryption, modifiedMs, permissions, comment } =
    archive.entry(index);
  return {
    name,
    type,
    size,
    compressedSize,
    mtime: new Date(modifiedMs),
    mode: permissions,
    crc32: crc,
    method: METHODS_BY_NUMBER.get(method) ?? method,
    encrypted: encryption !== 'none',
    comment,
  };
}

class Reader implements ZipReader {
  readonly #opened: OpenArchive;
  readonly #owner: EntryOwner;
  readonly #defaults: CommonOptions;
  readonly #openedWith: object;
  readonly #ahead: EntriesAhead | undefined;
  readonly #described = new Map<number, ZipReaderEntry>();
  readonly #running = new Set<Promise<unknown>>();
  #entries: ZipReaderEntry[] | undefined;
  #burst: { count: number; last?: PromiseCall } = { count: 0 };
  #doubts: Doubts | undefined;
  #closed = false;

  constructor(opened: OpenArchive, defaults: CommonOptions, openedWith: object) {
    this.#opened = opened;
    this.#owner = { archive: opened.archive, password: opened.password, checkOpen: () => this.#checkOpen() };
    this.#defaults = defaults;
    this.#openedWith = openedWith;
    if (!opened.archive.remote) this.#ahead = new EntriesAhead(opened.archive, opened.limits.maxEntrySize);
  }

  get entries(): readonly ZipReaderEntry[] {
    if (this.#entries) return this.#entries;
    const entries = new Array<ZipReaderEntry>(this.#opened.archive.count);
    for (const [index, entry] of this.#described) entries[index] = entry;
    for (let index = 0; index < entries.length; index++) entries[index] ??= this.#describe(index);
    this.#entries = entries;
    return this.#entries;
  }

  get comment(): string {
    return this.#opened.archive.comment;
  }

  get warnings(): Warning[] {
    const { archive } = this.#opened;
    if (!this.#doubts) {
      this.#doubts = new Doubts();
      for (let index = 0; !archive.hasPlainNames && index < archive.count; index++)
        this.#doubts.add(archive.entry(index));
    }
    return [...archive.warnings, ...this.#doubts.warnings];
  }

  get(name: string): ZipReaderEntry | undefined {
    const index = this.#opened.archive.indexOf(check.string(name, 'name'));
    return index === undefined ? undefined : this.#entryAt(index);
  }

  async read(entry: unknown, options?: CommonOptions): Promise<Buffer> {
    const wanted = checkEntry(entry);
    const common = this.#options(options, KNOWN.read);
    const isPlain = !this.#closed && !common.onProgress && !common.signal?.aborted;
    const found = isPlain ? this.#indexOf(wanted) : undefined;
    const ahead = found === undefined ? undefined : this.#ahead?.take(found);
    if (Buffer.isBuffer(ahead) && !common.signal) return ahead;
    return this.#perform(common, async (call) => {
      this.#checkOpen();
      const { index, item } = this.#find(wanted, call, found);
      const early = ahead && (await ahead);
      call.checkStopped();
      if (early) return early;
      const { archive, password } = this.#opened;
      const bytes = await (archive.remote
        ? readRemote(this.#opened, index, call)
        : call.track(readItem(item, password)));
      call.complete();
      return bytes;
    });
  }

  stream(entry: unknown, options?: CommonOptions): Readable {
    const wanted = checkEntry(entry);
    const call = this.#streamCall(this.#options(options, KNOWN.read));
    const find = (): number => this.#find(wanted, call).index;
    const chunks = this.#closed ? failing(this.#closedError()) : entryChunks(this.#opened, find, call);
    return readableFrom(call, chunks, this.#opened.archive.keepOpen());
  }

  async test(options?: CommonOptions): Promise<Summary> {
    const keepGoing = new check.Fields(options).get('keepGoing', check.boolean) ?? false;
    return this.#perform(this.#options(options, KNOWN.test), async (call) => {
      this.#checkOpen();
      await this.#opened.checkAll(call);
      const doubts = new Doubts();
      const { entries, bytesOut, skipped } = await testEntries(this.#opened, { keepGoing, doubts }, call);
      this.#doubts = doubts;
      call.complete();
      return withWarnings({ entries, bytesIn: this.#opened.archive.size, bytesOut, skipped }, this.warnings);
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    const ahead = this.#ahead?.close();
    if (ahead || this.#running.size > 0) await Promise.allSettled([...this.#running, ahead]);
    this.#opened.archive.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #options(given: unknown, keys: Keys): CommonOptions {
    if (given === undefined) return this.#defaults;
    const {
      threads = this.#defaults.threads,
      signal = this.#defaults.signal,
      onProgress,
    } = new check.Fields(given).common;
    // The options that it was opened with hold already, and may be given again.
    const fresh = Object.entries(given as object).filter(
      ([key, value]) => value !== undefined && value !== Reflect.get(this.#openedWith, key),
    );
    if (fresh.some(([key]) => key === 'limits' || namesALimit(key)))
      throw new TypeError("a reader's limits are set once: give them to openZip");
    check.options(Object.fromEntries(fresh), keys);
    return { threads, signal, onProgress };
  }

  #perform<Result>(options: CommonOptions, work: (call: PromiseCall) => Promise<Result>): Promise<Result> {
    const running = PromiseCall.make(options, work);
    this.#running.add(running);
    return running.finally(() => this.#running.delete(running));
  }

  #describe(index: number): ZipReaderEntry {
    return Placed.mark(describe(this.#opened.archive, index), this.#owner, index);
  }

  #entryAt(index: number): ZipReaderEntry {
    if (this.#entries) return this.#entries[index] as ZipReaderEntry;
    const entry = this.#described.get(index) ?? this.#describe(index);
    this.#described.set(index, entry);
    return entry;
  }

  // Capturing a stack is most of what a stream costs, so those of a long burst share one.
  #streamCall(options: CommonOptions): PromiseCall {
    if (this.#burst.count++ === 0)
      onNextTurn(() => {
        this.#burst = { count: 0 };
      });
    const call = new PromiseCall(options, this.#burst.count > STACKS_PER_TURN ? this.#burst.last : undefined);
    this.#burst.last = call;
    return call;
  }

  #closedError(): ZipwrightError {
    return new ZipwrightError('EBADF', 'the archive has been closed', { path: this.#opened.archive.path });
  }

  #checkOpen(): void {
    if (this.#closed) throw this.#closedError();
  }

  #indexOf(wanted: string | ZipReaderEntry): number | undefined {
    // An entry object can stand for an earlier one of several with the same name.
    const place = Placed.find(wanted);
    return place?.owner === this.#owner ? place.index : this.#opened.archive.indexOf(nameOf(wanted));
  }

  #find(
    wanted: string | ZipReaderEntry,
    call: PromiseCall,
    index = this.#indexOf(wanted),
  ): { index: number; item: ReadItem } {
    if (index === undefined)
      throw new ZipwrightError('ENOENT', 'there is no such entry', {
        entry: nameOf(wanted),
        path: this.#opened.archive.path,
      });
    const item = this.#opened.item(index);
    call.totals = { bytesTotal: item.size, entriesTotal: 1 };
    return { index, item };
  }
}

const nameOf = (wanted: string | ZipReaderEntry): string =>
  typeof wanted === 'string' ? wanted : wanted.name;

function checkEntry(entry: unknown): string | ZipReaderEntry {
  if (typeof entry === 'string' || typeof (entry as ZipReaderEntry | undefined)?.name === 'string')
    return entry as string | ZipReaderEntry;
  throw check.mismatch('entry', 'a name or an entry', entry);
}

export async function openZip(source: unknown, given: unknown): Promise<ZipReader> {
  const options = check.options(given, KNOWN.openZip);
  const { common } = options;
  return PromiseCall.make(common, async (call) => {
    const opened = await OpenArchive.open(call, seekableSourceOf(source, 'archive'), options);
    try {
      opened.checkTotal(opened.archive.totalSize);
      return new Reader(opened, { threads: common.threads, signal: common.signal }, { ...(given as object) });
    } catch (error) {
      opened.archive.close();
      throw error;
    }
  });
}
