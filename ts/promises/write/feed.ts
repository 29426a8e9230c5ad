// Cuts a source into the inputs of an ArchiveWriter, taking from it only as fast as they are asked for.

import path from 'node:path';
import { nextTurn } from '../../base/event-loop';
import { bytesGone } from '../../engine/attached';
import type { WriteInput } from '../../engine/writing';
import { ZipwrightError } from '../../error';
import type { PromiseCall } from '../call/promise-call';
import * as check from '../options/check';
import { discard, pull } from '../sources/inflow';
import { isWebStream } from '../sources/web-streams';
import type { EntryPlanner, Planned } from './entry-planner';
import { checkEntry, type Given, type Origin } from './given-entry';
import { LateData, type OpenData } from './late-data';
import { streamInputs } from './stream-inputs';

// Enough to keep the threads busy from one step to the next.
const BATCH_ENTRIES = 1024;
const BATCH_BYTES = 1024 * 1024;

export interface Appetite {
  /** Whether long bytes may be fed as a stream, so that the writer never holds a copy of them all. */
  mayCut(entry: Planned): boolean;
  /** Only sizes are wanted: streams are neither opened nor fed. */
  onlyCounts: boolean;
}

const dataOf = (entry: unknown): unknown => (entry as { data?: unknown } | undefined)?.data;
const bytesIn = ({ content }: Planned): Uint8Array | undefined =>
  content.kind === 'data' ? content.bytes : undefined;
const isResizable = (data: unknown): data is Uint8Array =>
  ArrayBuffer.isView(data) && (data.buffer as { resizable?: boolean }).resizable === true;

/** Iterators that were used up to find a length. */
const counted = new WeakSet<object>();

export class Feed {
  /** The entries when they are all there from the start. */
  readonly #list: unknown[] | undefined;
  readonly #source: Iterable<unknown> | AsyncIterable<unknown>;
  /** What each entry's data was like when it was handed over. */
  readonly #waiting = new Map<unknown, LateData>();
  readonly #lengths = new Map<unknown, number>();
  readonly #unread = new Set<LateData>();
  #isClosed = false;

  constructor(source: unknown) {
    if (check.isPath(source)) this.#list = [{ name: '', path: path.resolve(check.path(source, 'source')) }];
    else if (Array.isArray(source) || source instanceof Set) this.#list = [...source];
    else if (
      !check.isAsyncIterable(source) &&
      (!(Symbol.iterator in Object(source)) || ArrayBuffer.isView(source))
    ) {
      throw check.mismatch('source', 'a folder or an iterable of entries', source);
    }
    this.#source = this.#list ?? (source as Iterable<unknown>);
    for (const entry of this.#list ?? []) this.#receive(entry);
  }

  /** Destroys the streams that will now never be read. */
  close(): void {
    this.#isClosed = true;
    for (const late of this.#unread) late.discard();
    this.#unread.clear();
  }

  drop(origin: Origin): void {
    if (origin.kind === 'late' && this.#unread.delete(origin.late)) origin.late.discard();
  }

  /** The whole source, if it is a short list of short bytes. */
  atOnce(planner: EntryPlanner): Planned[] | undefined {
    const list = this.#list;
    // Looking again at data that is a getter would open a stream that nobody closes.
    if (!list || list.length > BATCH_ENTRIES || this.#unread.size > 0) return undefined;
    let bytes = 0;
    for (const entry of list) {
      const data = dataOf(entry);
      bytes +=
        typeof data === 'string' || data instanceof Uint8Array ? data.length : Number.POSITIVE_INFINITY;
    }
    return bytes <= BATCH_BYTES ? planner.planAtOnce(this.#checkAll(list, planner)) : undefined;
  }

  async *inputs(
    call: PromiseCall,
    planner: EntryPlanner,
    appetite: Appetite,
  ): AsyncGenerator<WriteInput<Planned>> {
    this.#checkNotCounted(appetite);
    for await (const planned of this.#plans(call, planner)) {
      let items: Planned[] = [];
      let bytes = 0;
      for (const entry of planned) {
        const length = bytesIn(entry)?.length;
        if (length !== undefined && length !== entry.size) {
          planner.skip(entry.name, bytesGone(entry.name));
          continue;
        }
        const isApart = entry.origin.kind === 'late' ? !appetite.onlyCounts : isLong(entry, appetite);
        if (!isApart) items.push(entry);
        bytes += length ?? 0;
        if (items.length > 0 && (isApart || items.length === BATCH_ENTRIES || bytes >= BATCH_BYTES)) {
          yield { items };
          [items, bytes] = [[], 0];
        }
        if (isApart) yield* this.#inputsFor(entry, call, planner);
      }
      if (items.length > 0) yield { items };
    }
  }

  async *#inputsFor(
    entry: Planned,
    call: PromiseCall,
    planner: EntryPlanner,
  ): AsyncGenerator<WriteInput<Planned>> {
    const { name, origin, content } = entry;
    let data: Uint8Array | OpenData;
    let size = content.kind === 'streamed' ? content.size : undefined;
    try {
      data = origin.kind === 'late' ? await origin.late.open(call, name) : (bytesIn(entry) as Uint8Array);
    } catch (error) {
      planner.skip(name, error);
      this.drop(origin);
      return;
    }
    const source = 'chunks' in data ? data : { chunks: [data], size: data.length };
    // Late bytes stay a stream, so that they are stored as they were counted.
    size ??= source.size;
    yield* streamInputs(
      { ...entry, content: { kind: 'streamed', size } },
      { ...source, name, size },
      call,
      planner,
    );
    if (origin.kind === 'late') this.#unread.delete(origin.late);
  }

  /** A download would otherwise be an empty archive under the full one's length. */
  #checkNotCounted({ onlyCounts }: Appetite): void {
    const source = this.#source;
    if (counted.has(source))
      throw new ZipwrightError(
        'EINVAL',
        'zipSize has used up these entries: give an array, or a new iterator',
      );
    if (onlyCounts && ('next' in source || 'pipe' in source || isWebStream(source))) counted.add(source);
  }

  #receive(entry: unknown): void {
    const data = dataOf(entry);
    if (data === undefined || typeof data === 'string') return;
    const late = this.#waiting.has(data) ? undefined : this.#hold(data);
    if (late) this.#waiting.set(data, late);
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

  #hold(data: unknown): LateData | undefined {
    const late = LateData.of(data);
    if (late) this.#unread.add(late);
    return late;
  }

  #check(value: unknown, planner: EntryPlanner): Given | undefined {
    const data = dataOf(value);
    const late = typeof data === 'string' ? undefined : (this.#waiting.get(data) ?? this.#hold(data));
    if (late) this.#waiting.delete(data);
    try {
      const given = checkEntry(value, data, late);
      if (isResizable(data) && data.length < (this.#lengths.get(data) ?? 0)) throw bytesGone(given.name);
      return given;
    } catch (error) {
      const { name, entry } = Object(value) as { name?: string; entry?: { name: string } };
      planner.skip(name ?? entry?.name ?? '', error);
      return undefined;
    }
  }

  #checkAll(values: unknown[], planner: EntryPlanner): Given[] {
    return values.map((value) => this.#check(value, planner)).filter((given) => given !== undefined);
  }

  /** To report progress, a list is planned to its end first, which gives the totals. */
  async *#plans(call: PromiseCall, planner: EntryPlanner): AsyncGenerator<Planned[]> {
    const all: Planned[][] | undefined = this.#list && call.wantsProgress ? [] : undefined;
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

  async *#slices(list: unknown[], call: PromiseCall, planner: EntryPlanner): AsyncGenerator<Given[]> {
    for (let start = 0; start < list.length; start += BATCH_ENTRIES) {
      if (start > 0) await call.wait(nextTurn());
      yield this.#checkAll(list.slice(start, start + BATCH_ENTRIES), planner);
    }
  }

  // An async source may keep us waiting, and any source may open a stream as it yields one, so neither is read ahead.
  async *#groups(call: PromiseCall, planner: EntryPlanner): AsyncGenerator<Given[]> {
    const source = this.#source;
    const mayReadAhead = !check.isAsyncIterable(source);
    let group: Given[] = [];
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
        origin.kind !== 'late' &&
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

function isLong(entry: Planned, { mayCut, onlyCounts }: Appetite): boolean {
  return entry.content.kind === 'data' && entry.size > BATCH_BYTES && !onlyCounts && mayCut(entry);
}
