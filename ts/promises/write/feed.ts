// Turns the caller's source into batches for an ArchiveWriter, reading it only as fast as the writer asks.

import path from 'node:path';
import { nextTurn } from '../../base/event-loop';
import { bytesGone } from '../../engine/attached';
import type { WriteInput } from '../../engine/writing';
import { ZipwrightError } from '../../error';
import type { PromiseCall } from '../call/promise-call';
import * as check from '../options/check';
import { discard, pull } from '../sources/inflow';
import { isWebStream } from '../sources/web-streams';
import { type CheckedEntry, checkEntry, type Origin, SourcePath } from './checked-entry';
import { DeferredData, type OpenData } from './deferred-data';
import type { EntryPlanner, PlannedEntry } from './entry-planner';
import { streamInputs } from './stream-inputs';

// Enough to keep the threads busy from one step to the next.
const BATCH_ENTRIES = 1024;
const BATCH_BYTES = 1024 * 1024;

export interface FeedOptions {
  /** Whether a large buffer may be passed in chunks, so that the writer never holds a copy of all of it. */
  acceptsChunks(entry: PlannedEntry): boolean;
  /** Only sizes are wanted: streams are neither opened nor fed. */
  sizesOnly: boolean;
  /**
   * Set when only a range is wanted. An entry of known size is then given to the writer before its stream is
   * opened, and this says whether the writer needs its bytes.
   */
  awaitsStream?: (() => boolean) | undefined;
}

const dataOf = (entry: unknown): unknown => (entry as { data?: unknown } | undefined)?.data;
const bytesIn = ({ content }: PlannedEntry): Uint8Array | undefined =>
  content.kind === 'data' ? content.bytes : undefined;
const isResizable = (data: unknown): data is Uint8Array =>
  ArrayBuffer.isView(data) && (data.buffer as { resizable?: boolean }).resizable === true;

/** Iterators that were used up to find a length. */
const counted = new WeakSet<object>();

export class Feed {
  /** The entries when they are all there from the start. */
  readonly #list: unknown[] | undefined;
  readonly #source: Iterable<unknown> | AsyncIterable<unknown>;
  /** Each entry's stream, wrapped on arrival so that an error before its turn is not lost. */
  readonly #waiting = new Map<unknown, DeferredData>();
  /** The length that each resizable buffer had on arrival, to notice one that shrinks. */
  readonly #lengths = new Map<unknown, number>();
  readonly #unread = new Set<DeferredData>();
  #isClosed = false;

  constructor(source: unknown) {
    if (check.isPath(source)) this.#list = [new SourcePath(path.resolve(check.path(source, 'source')))];
    else if (Array.isArray(source) || source instanceof Set) this.#list = [...source];
    else if (
      !check.isAsyncIterable(source) &&
      (!(Symbol.iterator in Object(source)) || ArrayBuffer.isView(source))
    ) {
      throw check.mismatch('source', 'a path or an iterable of entries', source);
    }
    this.#source = this.#list ?? (source as Iterable<unknown>);
    for (const entry of this.#list ?? []) this.#receive(entry);
  }

  /** Destroys the streams that will now never be read. */
  close(): void {
    this.#isClosed = true;
    for (const deferred of this.#unread) deferred.discard();
    this.#unread.clear();
  }

  drop(origin: Origin): void {
    if (origin.kind === 'deferred' && this.#unread.delete(origin.deferred)) origin.deferred.discard();
  }

  /** Plans the whole source, if it is a short list of small strings and buffers. */
  planIfSmall(planner: EntryPlanner): PlannedEntry[] | undefined {
    const list = this.#list;
    // Looking again at data that is a getter would open a stream that nobody closes.
    if (!list || list.length > BATCH_ENTRIES || this.#unread.size > 0) return undefined;
    let bytes = 0;
    for (const entry of list) {
      const data = dataOf(entry);
      bytes +=
        typeof data === 'string' || data instanceof Uint8Array ? data.length : Number.POSITIVE_INFINITY;
    }
    return bytes <= BATCH_BYTES ? planner.planWithoutWalk(this.#checkAll(list, planner)) : undefined;
  }

  async *inputs(
    call: PromiseCall,
    planner: EntryPlanner,
    options: FeedOptions,
  ): AsyncGenerator<WriteInput<PlannedEntry>> {
    this.#checkNotCounted(options);
    for await (const planned of this.#plans(call, planner)) {
      let items: PlannedEntry[] = [];
      let bytes = 0;
      for (const entry of planned) {
        const length = bytesIn(entry)?.length;
        if (length !== undefined && length !== entry.size) {
          planner.skip(entry.name, bytesGone(entry.name));
          continue;
        }
        const isStreamed =
          entry.origin.kind === 'deferred' ? !options.sizesOnly : isLargeBuffer(entry, options);
        if (!isStreamed) items.push(entry);
        bytes += length ?? 0;
        if (items.length > 0 && (isStreamed || items.length === BATCH_ENTRIES || bytes >= BATCH_BYTES)) {
          yield { items };
          [items, bytes] = [[], 0];
        }
        if (isStreamed) yield* this.#inputsFor(entry, call, planner, options);
      }
      if (items.length > 0) yield { items };
    }
  }

  async *#inputsFor(
    entry: PlannedEntry,
    call: PromiseCall,
    planner: EntryPlanner,
    { awaitsStream }: FeedOptions,
  ): AsyncGenerator<WriteInput<PlannedEntry>> {
    const { name, origin, content } = entry;
    let data: Uint8Array | OpenData;
    let size = content.kind === 'streamed' ? content.size : undefined;
    const isGivenFirst = awaitsStream !== undefined && size !== undefined;
    if (isGivenFirst) {
      yield { items: [entry] };
      if (!awaitsStream()) return this.drop(origin);
    }
    try {
      data =
        origin.kind === 'deferred' ? await origin.deferred.open(call, name) : (bytesIn(entry) as Uint8Array);
    } catch (error) {
      if (isGivenFirst) throw error;
      planner.skip(name, error);
      this.drop(origin);
      return;
    }
    const source = 'chunks' in data ? data : { chunks: [data], size: data.length };
    // Bytes from a function are still written as a stream, because zipSize counted them as one.
    size ??= source.size;
    yield* streamInputs(
      isGivenFirst ? undefined : { ...entry, content: { kind: 'streamed' as const, size } },
      { ...source, name, size },
      call,
      planner,
    );
    if (origin.kind === 'deferred') this.#unread.delete(origin.deferred);
  }

  /** Refuses an iterator that was used up for its size: the download would be an empty archive with the wrong length. */
  #checkNotCounted({ sizesOnly }: FeedOptions): void {
    const source = this.#source;
    if (counted.has(source))
      throw new ZipwrightError(
        'EINVAL',
        'finding the size has used up these entries: give an array, or a new iterator',
      );
    if (sizesOnly && ('next' in source || 'pipe' in source || isWebStream(source))) counted.add(source);
  }

  #receive(entry: unknown): void {
    const data = dataOf(entry);
    if (data === undefined || typeof data === 'string') return;
    const deferred = this.#waiting.has(data) ? undefined : this.#defer(data);
    if (deferred) this.#waiting.set(data, deferred);
    if (this.#list && isResizable(data)) this.#lengths.set(data, data.length);
  }

  /** A source that was busy when the call ended may yet give an entry, whose stream must not stay open. */
  #watched(source: AsyncIterable<unknown>): AsyncIterable<unknown> & { destroy(): void } {
    const iterator = source[Symbol.asyncIterator]();
    const next = async (): Promise<IteratorResult<unknown>> => {
      const result = await iterator.next();
      if (!result.done) this.#receive(result.value);
      if (this.#isClosed) this.close();
      return result;
    };
    return {
      [Symbol.asyncIterator]: () => ({
        next,
        ...(iterator.return && { return: iterator.return.bind(iterator) }),
      }),
      destroy: () => discard(source),
    };
  }

  #defer(data: unknown): DeferredData | undefined {
    const deferred = DeferredData.of(data);
    if (deferred) this.#unread.add(deferred);
    return deferred;
  }

  #check(value: unknown, planner: EntryPlanner): CheckedEntry | undefined {
    const data = dataOf(value);
    const deferred = typeof data === 'string' ? undefined : (this.#waiting.get(data) ?? this.#defer(data));
    if (deferred) this.#waiting.delete(data);
    try {
      const given = checkEntry(value, data, deferred);
      if (isResizable(data) && data.length < (this.#lengths.get(data) ?? 0)) throw bytesGone(given.name);
      return given;
    } catch (error) {
      const { name, entry } = Object(value) as { name?: string; entry?: { name: string } };
      planner.skip(name ?? entry?.name ?? '', error);
      return undefined;
    }
  }

  #checkAll(values: unknown[], planner: EntryPlanner): CheckedEntry[] {
    return values.map((value) => this.#check(value, planner)).filter((given) => given !== undefined);
  }

  /** To report progress, a list is planned to its end first, which gives the totals. */
  async *#plans(call: PromiseCall, planner: EntryPlanner): AsyncGenerator<PlannedEntry[]> {
    const all: PlannedEntry[][] | undefined = this.#list && call.wantsProgress ? [] : undefined;
    for await (const group of this.#list
      ? this.#slices(this.#list, call, planner)
      : this.#groups(call, planner)) {
      for await (const planned of planner.plan(group)) {
        if (all) all.push(planned);
        else yield planned;
      }
    }
    if (!all) return;
    let [entriesTotal, bytesTotal] = [0, 0];
    for (const planned of all) {
      entriesTotal += planned.length;
      for (const { content, size } of planned)
        bytesTotal += content.kind === 'streamed' ? (content.size ?? Number.NaN) : size;
    }
    call.totals = { entriesTotal, bytesTotal: Number.isNaN(bytesTotal) ? undefined : bytesTotal };
    for (let planned = all.shift(); planned; planned = all.shift()) yield planned;
  }

  async *#slices(list: unknown[], call: PromiseCall, planner: EntryPlanner): AsyncGenerator<CheckedEntry[]> {
    for (let start = 0; start < list.length; start += BATCH_ENTRIES) {
      if (start > 0) await call.wait(nextTurn());
      yield this.#checkAll(list.slice(start, start + BATCH_ENTRIES), planner);
    }
  }

  // An async source may keep us waiting, and any source may open a stream as it yields one, so neither is read ahead.
  async *#groups(call: PromiseCall, planner: EntryPlanner): AsyncGenerator<CheckedEntry[]> {
    const source = this.#source;
    const mayReadAhead = !check.isAsyncIterable(source);
    let group: CheckedEntry[] = [];
    let bytes = 0;
    let count = 0;
    for await (const value of pull(mayReadAhead ? source : this.#watched(source), call)) {
      if (++count % BATCH_ENTRIES === 0) await call.wait(nextTurn());
      const given = this.#check(value, planner);
      if (!given) continue;
      const { origin } = given;
      if (origin.kind === 'bytes') bytes += origin.bytes.length;
      if (
        group.push(given) < BATCH_ENTRIES &&
        mayReadAhead &&
        origin.kind !== 'deferred' &&
        bytes < BATCH_BYTES
      ) {
        // The source may reuse its buffer for the next entry.
        if (origin.kind === 'bytes') origin.bytes = Buffer.from(origin.bytes);
        continue;
      }
      yield group;
      [group, bytes] = [[], 0];
    }
    yield group;
  }
}

function isLargeBuffer(entry: PlannedEntry, { acceptsChunks, sizesOnly }: FeedOptions): boolean {
  return entry.content.kind === 'data' && entry.size > BATCH_BYTES && !sizesOnly && acceptsChunks(entry);
}
