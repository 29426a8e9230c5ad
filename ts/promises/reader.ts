import type { Readable } from 'node:stream';
import type { Archive } from '../engine/zip/archive';
import { METHOD_NAMES, METHODS } from '../engine/zip/methods';
import { ItemReader, type ReadItem, readItem, testItems } from '../engine/zip/read';
import { ZipwrightError } from '../error';
import * as check from './check';
import { OpenArchive } from './open-archive';
import { readableFrom } from './outflow';
import { PromiseCall } from './promise-call';
import { inTurn } from './turns';
import type { CommonOptions, Summary, ZipReader, ZipReaderEntry } from './types';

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
    method: METHOD_NAMES.find((known) => METHODS[known] === method) ?? method,
    encrypted: encryption !== 'none',
    comment,
  };
}

class Reader implements ZipReader {
  readonly #opened: OpenArchive;
  readonly #defaults: CommonOptions;
  readonly #described = new Map<number, ZipReaderEntry>();
  readonly #running = new Set<Promise<unknown>>();
  #entries: ZipReaderEntry[] | undefined;
  #places: Map<ZipReaderEntry, number> | undefined;
  #closed = false;

  constructor(opened: OpenArchive, defaults: CommonOptions) {
    this.#opened = opened;
    this.#defaults = defaults;
  }

  get entries(): readonly ZipReaderEntry[] {
    this.#entries ??= Array.from({ length: this.#opened.archive.count }, (_, index) => this.#entryAt(index));
    return this.#entries;
  }

  get comment(): string {
    return this.#opened.archive.comment;
  }

  get(name: string): ZipReaderEntry | undefined {
    const index = this.#opened.archive.indexOf(check.string(name, 'name'));
    return index === undefined ? undefined : this.#entryAt(index);
  }

  async read(entry: unknown, options?: CommonOptions): Promise<Buffer> {
    const wanted = checkEntry(entry);
    return this.#perform(options, async (call) => {
      const bytes = await call.track(readItem(this.#item(wanted, call), this.#opened.password));
      call.complete();
      return bytes;
    });
  }

  stream(entry: unknown, options?: CommonOptions): Readable {
    const wanted = checkEntry(entry);
    const call = new PromiseCall(this.#options(options));
    // Opened now, so that the stream outlives `close`.
    const opening = (async () =>
      call.run(ItemReader.open(this.#item(wanted, call), this.#opened.password)))();
    const close = (): Promise<void> =>
      opening.then(
        (reader) => reader.close(),
        () => {},
      );
    opening.catch(() => {});
    async function* chunks(): AsyncGenerator<Buffer> {
      const reader = await opening;
      const next = (): Promise<Buffer | undefined> => inTurn(() => call.run(reader.next()));
      for (let chunk = await next(); chunk; chunk = await next()) {
        call.advance(chunk.length);
        yield chunk;
      }
      call.complete();
    }
    return readableFrom(call, chunks(), close);
  }

  async test(options?: CommonOptions): Promise<Summary> {
    return this.#perform(options, async (call) => {
      this.#checkOpen();
      const { archive, password } = this.#opened;
      await call.track(testItems(await this.#opened.select(call), password));
      call.complete();
      return {
        entries: archive.count,
        bytesIn: archive.size,
        bytesOut: call.totals.bytesTotal ?? 0,
        skipped: [],
      };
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

  #entryAt(index: number): ZipReaderEntry {
    const entry = this.#described.get(index) ?? describe(this.#opened.archive, index);
    this.#described.set(index, entry);
    return entry;
  }

  #placeOf(wanted: string | ZipReaderEntry): number | undefined {
    if (typeof wanted === 'string' || !this.#entries) return undefined;
    this.#places ??= new Map(this.#entries.map((entry, index) => [entry, index]));
    return this.#places.get(wanted);
  }

  #checkOpen(): void {
    if (this.#closed)
      throw new ZipwrightError('EBADF', 'the archive has been closed', { path: this.#opened.archive.path });
  }

  #item(wanted: string | ZipReaderEntry, call: PromiseCall): ReadItem {
    this.#checkOpen();
    const name = typeof wanted === 'string' ? wanted : wanted.name;
    // An entry object can stand for an earlier one of several with the same name.
    const index = this.#placeOf(wanted) ?? this.#opened.archive.indexOf(name);
    if (index === undefined)
      throw new ZipwrightError('ENOENT', 'there is no such entry', {
        entry: name,
        path: this.#opened.archive.path,
      });
    const item = this.#opened.item(index);
    call.totals = { bytesTotal: item.size, entriesTotal: 1 };
    return item;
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
    const opened = await OpenArchive.open(call, source, options);
    try {
      if (Number.isFinite(options.archiveLimits.maxTotalSize)) opened.checkTotal(opened.archive.totalSize());
      return new Reader(opened, common);
    } catch (error) {
      opened.archive.close();
      throw error;
    }
  });
}
