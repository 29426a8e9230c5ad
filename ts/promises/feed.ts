// Cuts a source into the inputs of an ArchiveWriter, taking from it only as fast as they are asked for.

import path from 'node:path';
import type { WriteInput } from '../engine/writing';
import * as check from './check';
import { checkEntry, type EntryPlanner, type Given, type Planned } from './entry-planner';
import { blocksOf, discard, holdErrors, pull } from './inflow';
import type { PromiseCall } from './promise-call';

// Enough to keep the threads busy from one step to the next.
const BATCH_ENTRIES = 256;
const BATCH_BYTES = 1024 * 1024;

const dataOf = (entry: unknown): unknown => (entry as { data?: unknown } | undefined)?.data;

export class Feed {
  /** The entries when they are all there from the start. */
  readonly #list: unknown[] | undefined;
  readonly #source: Iterable<unknown> | AsyncIterable<unknown>;
  /** Streams that were handed over and have not been read to their end. */
  readonly #streams = new Set<unknown>();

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
    for (const entry of this.#list ?? []) this.#hold(entry);
  }

  /** Destroys the streams that will now never be read. */
  close(): void {
    for (const stream of this.#streams) discard(stream);
    this.#streams.clear();
  }

  /** Long data that `mayCut` allows is fed as a stream, so that the writer never holds a copy of all of it. */
  async *inputs(
    call: PromiseCall,
    planner: EntryPlanner,
    mayCut: boolean,
  ): AsyncGenerator<WriteInput<Planned>> {
    for await (const planned of this.#plans(call, planner)) {
      let items: Planned[] = [];
      let bytes = 0;
      for (const item of planned) {
        const { content, name, stream } = item;
        const data = content.kind === 'data' ? content.bytes : undefined;
        const chunks = mayCut && data && data.length > BATCH_BYTES ? [data] : stream;
        if (!chunks) items.push(item);
        bytes += data?.length ?? 0;
        if (items.length > 0 && (chunks || items.length === BATCH_ENTRIES || bytes >= BATCH_BYTES)) {
          yield { items };
          items = [];
          bytes = 0;
        }
        if (!chunks) continue;
        let opening: Planned[] = [{ ...item, content: { kind: 'streamed' } }];
        for await (const { bytes: block, isLast } of blocksOf(chunks, call, name)) {
          yield { items: opening, chunk: block, endsStream: isLast };
          opening = [];
        }
        this.#streams.delete(stream);
      }
      if (items.length > 0) yield { items };
    }
  }

  #hold(entry: unknown): void {
    const data = dataOf(entry);
    if (!check.isAsyncIterable(data)) return;
    holdErrors(data);
    this.#streams.add(data);
  }

  async *#plans(call: PromiseCall, planner: EntryPlanner): AsyncGenerator<Iterable<Planned>> {
    const list = this.#list;
    if (list && call.wantsProgress) {
      const all = [...(await planner.plan(list.map(checkEntry)))];
      const sizesKnown = all.every(({ stream }) => !stream);
      call.totals = {
        entriesTotal: all.length,
        bytesTotal: sizesKnown ? all.reduce((sum, { size }) => sum + size, 0) : undefined,
      };
      yield all;
    } else if (list) {
      for (let start = 0; start < list.length; start += BATCH_ENTRIES)
        yield planner.plan(list.slice(start, start + BATCH_ENTRIES).map(checkEntry));
    } else {
      for await (const group of this.#groups(call)) yield planner.plan(group);
    }
  }

  // An async source may keep us waiting, and any source may open a stream as it yields one, so neither is read ahead.
  async *#groups(call: PromiseCall): AsyncGenerator<Given[]> {
    const mayReadAhead = !check.isAsyncIterable(this.#source);
    let group: Given[] = [];
    let bytes = 0;
    for await (const value of pull(this.#source, call)) {
      this.#hold(value);
      const entry = checkEntry(value);
      bytes += entry.bytes?.length ?? 0;
      if (mayReadAhead && !entry.stream && group.length + 1 < BATCH_ENTRIES && bytes < BATCH_BYTES) {
        // The source may reuse its buffer for the next entry.
        group.push(entry.bytes ? { ...entry, bytes: Buffer.from(entry.bytes) } : entry);
        continue;
      }
      yield [...group, entry];
      group = [];
      bytes = 0;
    }
    yield group;
  }
}
