import type { Readable } from 'node:stream';
import { onNextTurn } from '../base/event-loop';
import type { Warning } from '../engine/extraction';
import type { Archive } from '../engine/zip/archive';
import { Doubts } from '../engine/zip/extract';
import { METHOD_NAMES, METHODS } from '../engine/zip/methods';
import { type ReadItem, readItem } from '../engine/zip/read';
import { ZipwrightError } from '../error';
import * as check from './check';
import { failing } from './chunks';
import { entryChunks, readRemote, testEntries } from './entry-contents';
import { type EntryOwner, Placed } from './entry-places';
import { OpenArchive } from './open-archive';
import { readableFrom } from './outflow';
import { PromiseCall } from './promise-call';
import { seekableSourceOf } from './sources';
import { withWarnings } from './summary';
import type { CommonOptions, Summary, ZipReader, ZipReaderEntry } from './types';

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
  readonly #described = new Map<number, ZipReaderEntry>();
  readonly #running = new Set<Promise<unknown>>();
  #entries: ZipReaderEntry[] | undefined;
  #burst: { count: number; last?: PromiseCall } = { count: 0 };
  #doubts: Doubts | undefined;
  #closed = false;

  constructor(opened: OpenArchive, defaults: CommonOptions) {
    this.#opened = opened;
    this.#owner = { archive: opened.archive, password: opened.password, checkOpen: () => this.#checkOpen() };
    this.#defaults = defaults;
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
    const tolerated = archive.tolerated.map((reason) => ({ name: archive.path ?? '', reason }));
    return [...tolerated, ...this.#doubts.warnings];
  }

  get(name: string): ZipReaderEntry | undefined {
    const index = this.#opened.archive.indexOf(check.string(name, 'name'));
    return index === undefined ? undefined : this.#entryAt(index);
  }

  async read(entry: unknown, options?: CommonOptions): Promise<Buffer> {
    const wanted = checkEntry(entry);
    return this.#perform(options, async (call) => {
      this.#checkOpen();
      const { index, item } = this.#find(wanted, call);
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
    const call = this.#streamCall(this.#options(options));
    const find = (): number => this.#find(wanted, call).index;
    const chunks = this.#closed ? failing(this.#closedError()) : entryChunks(this.#opened, find, call);
    return readableFrom(call, chunks, this.#opened.archive.keepOpen());
  }

  async test(options?: CommonOptions): Promise<Summary> {
    const keepGoing = new check.Fields(options).get('keepGoing', check.boolean) ?? false;
    return this.#perform(options, async (call) => {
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
    await Promise.allSettled(this.#running);
    this.#opened.archive.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #options(given: unknown): CommonOptions {
    const {
      threads = this.#defaults.threads,
      signal = this.#defaults.signal,
      onProgress,
    } = new check.Fields(given).common;
    return { threads, signal, onProgress };
  }

  #perform<Result>(options: unknown, work: (call: PromiseCall) => Promise<Result>): Promise<Result> {
    const running = PromiseCall.make(this.#options(options), work);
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

  #find(wanted: string | ZipReaderEntry, call: PromiseCall): { index: number; item: ReadItem } {
    const name = typeof wanted === 'string' ? wanted : wanted.name;
    // An entry object can stand for an earlier one of several with the same name.
    const place = Placed.find(wanted);
    const index = place?.owner === this.#owner ? place.index : this.#opened.archive.indexOf(name);
    if (index === undefined)
      throw new ZipwrightError('ENOENT', 'there is no such entry', {
        entry: name,
        path: this.#opened.archive.path,
      });
    const item = this.#opened.item(index);
    call.totals = { bytesTotal: item.size, entriesTotal: 1 };
    return { index, item };
  }
}

function checkEntry(entry: unknown): string | ZipReaderEntry {
  if (typeof entry === 'string' || typeof (entry as ZipReaderEntry | undefined)?.name === 'string')
    return entry as string | ZipReaderEntry;
  throw check.mismatch('entry', 'a name or an entry', entry);
}

export async function openZip(source: unknown, given: unknown): Promise<ZipReader> {
  const options = new check.Fields(given);
  const { common } = options;
  return PromiseCall.make(common, async (call) => {
    const opened = await OpenArchive.open(call, seekableSourceOf(source, 'archive'), options);
    try {
      opened.checkTotal(opened.archive.totalSize);
      return new Reader(opened, common);
    } catch (error) {
      opened.archive.close();
      throw error;
    }
  });
}
