// The loop that passes a source's entries to the writer of any format, and collects its output.

import type {
  ArchiveWriter,
  ByteRange,
  Goal,
  WriteInput,
  WriteReport,
  WriteStep,
} from '../../engine/writing';
import type { Summary } from '../api/common-types';
import type { PromiseCall } from '../call/promise-call';
import { withWarnings } from '../call/summary';
import type { Origin } from './checked-entry';
import { EntryPlanner, type PlannedEntry, type SourceSettings } from './entry-planner';
import type { Feed } from './feed';
import { UNTIMED_IN_RANGE } from './stream-range';

/** `count` only finds the length that the stream would have. */
export type Target =
  | { target: 'file'; path: string; range?: undefined }
  | { target: 'memory' | 'stream' | 'count'; path?: undefined; range?: ByteRange | undefined };

/** What each archive format supplies to turn planned entries into items for its writer. */
export interface WriteFormat<Item> {
  readonly writer: ArchiveWriter<Item>;
  /** Throws if the format cannot hold the entry. */
  check(entry: PlannedEntry): void;
  /** Whether a large buffer may reach the writer in chunks. */
  acceptsChunks(entry: PlannedEntry): boolean;
  itemFor(entry: PlannedEntry): Item;
  /** Called for each of the caller's entries that is left out. */
  onLeftOut?(origin: Origin): void;
  /** The inputs for entries among which some are copies, whose bytes it may have to fetch. */
  inputsWithCopies(entries: readonly PlannedEntry[], planner: EntryPlanner): AsyncIterable<WriteInput<Item>>;
}

// How long a download waits for its source before it sends what it has.
const FLUSH_AFTER_MS = 10;

function settlesSoon(promise: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, FLUSH_AFTER_MS, false);
    const settled = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    promise.then(settled, settled);
  });
}

export class Writing<Item> {
  readonly #planner: EntryPlanner;
  #lastStep: WriteStep | undefined;

  constructor(
    private readonly call: PromiseCall,
    private readonly feed: Feed,
    private readonly settings: SourceSettings,
    private readonly format: WriteFormat<Item>,
    private readonly to: Target,
  ) {
    this.#planner = new EntryPlanner(call, settings, {
      path: to.path,
      check: (entry) => format.check(entry),
      drop(origin) {
        format.onLeftOut?.(origin);
        if (to.target !== 'count') feed.drop(origin);
      },
    });
  }

  /** For any target but a stream. */
  async whole(): Promise<{ summary: Summary; output: Buffer }> {
    const { call, format } = this;
    // However short the list, its bytes are read and its callbacks called only after the call has returned.
    await undefined;
    const planned = call.wantsProgress ? undefined : this.feed.planIfSmall(this.#planner);
    if (planned) {
      const items = planned.map((entry) => format.itemFor(entry));
      const { report, output } = await call.run(format.writer.step('finish', { items }));
      return { summary: this.#summaryOf(report), output };
    }
    let output: Buffer = Buffer.alloc(0);
    for (const chunks = this.chunks(); ; ) {
      const next = await chunks.next();
      if (next.done) return { summary: next.value, output };
      output = next.value;
    }
  }

  /** Yields the archive's bytes, unless it goes to a file. */
  async *chunks(): AsyncGenerator<Buffer, Summary> {
    const { call, format } = this;
    const inputs = this.#inputs();
    await call.run(format.writer.begin());
    try {
      for (let isFirst = true; !this.#isOver; isFirst = false) {
        const pending = inputs.next();
        if (this.to.target === 'stream' && !isFirst && !(await settlesSoon(pending)))
          yield* this.#work('drain', {});
        if (this.#isOver) break;
        const next = await pending;
        if (next.done) break;
        yield* this.#work('makeRoom', next.value);
      }
      // The last report before the file is in place is the last chance to abort.
      if (call.wantsProgress) yield* this.#work('drain', {});
      const { report } = yield* this.#work('finish', {});
      call.complete(report.entries);
      return this.#summaryOf(report);
    } finally {
      format.writer.close();
      // Not awaited: it may be waiting for the source, until the call is stopped.
      inputs.return(undefined).catch(() => {});
    }
  }

  /** A range is over before its source is. */
  get #isOver(): boolean {
    return this.#lastStep?.need === 'nothing';
  }

  async *#inputs(): AsyncGenerator<WriteInput<Item>> {
    const { format } = this;
    const options = {
      acceptsChunks: (entry: PlannedEntry) => format.acceptsChunks(entry),
      sizesOnly: this.to.target === 'count',
      awaitsStream: this.to.range && (() => this.#lastStep?.report.awaitsStream === true),
    };
    for await (const input of this.feed.inputs(this.call, this.#planner, options)) {
      const { items } = input;
      if (items?.some(({ origin }) => origin.kind === 'copy'))
        yield* format.inputsWithCopies(items, this.#planner);
      else yield { ...input, items: items?.map((entry) => format.itemFor(entry)) };
    }
  }

  async *#work(goal: Goal, given: WriteInput<Item>): AsyncGenerator<Buffer, WriteStep> {
    const { call } = this;
    if (this.#lastStep && this.#isOver) return this.#lastStep;
    for (let input = given; ; input = {}) {
      const step = await call.track(this.format.writer.step(goal, input));
      this.#lastStep = step;
      if (step.need !== 'nothing') call.advance(step.bytesRead, step.report.entries);
      if (step.output.length > 0) yield step.output;
      if (step.need !== 'reading') return step;
    }
  }

  #summaryOf({ entries, bytesIn, bytesOut, skipped, warnings }: WriteReport): Summary {
    const { range } = this.to;
    const { firstUntimed } = this.#planner;
    if (range) bytesOut = Math.min(bytesOut, range.end ?? bytesOut) - range.start;
    if (range && firstUntimed !== undefined)
      warnings = [...warnings, { name: firstUntimed, reason: UNTIMED_IN_RANGE }];
    const unread = skipped.map(({ name, reason, code }) => ({ name, reason, code }));
    return withWarnings({ entries, bytesIn, bytesOut, skipped: [...this.#planner.skipped, ...unread] }, [
      ...warnings,
      ...this.#planner.warnings,
      ...this.settings.selection.warnings,
    ]);
  }
}
