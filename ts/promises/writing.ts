// Drives a writer of any format with the inputs of a Feed.

import type { ArchiveWriter, Goal, WriteInput, WriteStep } from '../engine/writing';
import type { EntryPlanner, Planned } from './entry-planner';
import type { PromiseCall } from './promise-call';
import { inTurn } from './turns';
import type { Summary } from './types';

// How long a download waits for its source before it sends what it has.
const PATIENCE_MS = 10;

function settlesSoon(promise: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PATIENCE_MS, false);
    const settled = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    promise.then(settled, settled);
  });
}

export interface Writing<Item> {
  planner: EntryPlanner;
  inputs: AsyncGenerator<WriteInput<Planned>>;
  writer: ArchiveWriter<Item>;
  toItem: (entry: Planned) => Item;
  toFile: boolean;
}

/** Yields the archive's bytes, unless it goes to a file. */
export async function* write<Item>(
  call: PromiseCall,
  { planner, inputs, writer, toItem, toFile }: Writing<Item>,
): AsyncGenerator<Buffer, Summary> {
  await call.run(writer.begin());

  async function* work(goal: Goal, given: WriteInput<Item>): AsyncGenerator<Buffer, WriteStep> {
    for (let input = given; ; input = {}) {
      const takeStep = (): Promise<WriteStep> => call.track(writer.step(goal, input));
      // A step to a file may last as long as an entry does, so it must not hold up the streams.
      const step = await (toFile ? takeStep() : inTurn(takeStep));
      if (step.need !== 'nothing') call.advance(step.bytesRead, step.report.entries);
      if (step.output.length > 0) yield step.output;
      if (step.need !== 'reading') return step;
    }
  }

  try {
    for (let isFirst = true; ; isFirst = false) {
      const pending = inputs.next();
      if (!toFile && !isFirst && !(await settlesSoon(pending))) yield* work('drain', {});
      const next = await pending;
      if (next.done) break;
      yield* work('makeRoom', { ...next.value, items: Array.from(next.value.items ?? [], toItem) });
    }
    // The last report before the file is in place is the last chance to abort.
    yield* work('drain', {});
    const { entries, bytesIn, bytesOut } = (yield* work('finish', {})).report;
    call.complete(entries);
    return { entries, bytesIn, bytesOut, skipped: planner.skipped };
  } finally {
    writer.close();
    // Not awaited: it may be waiting for the source, until the call is stopped.
    inputs.return(undefined).catch(() => {});
  }
}
