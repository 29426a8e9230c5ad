import { promises } from 'node:fs';
import path from 'node:path';
import type { Readable } from 'node:stream';
import { type SessionInput, type SessionStep, ZipSession } from '../engine/zip/write';
import { ZipwrightError } from '../error';
import * as check from './check';
import { readableFrom } from './outflow';
import { PromiseCall } from './promise-call';
import { inTurn } from './turns';
import type { Summary } from './types';
import { EntryPlanner } from './zip-entries';
import { ZipFeed } from './zip-feed';
import { checkUsable, type ZipSettings, zipSettings } from './zip-settings';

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

/** Yields the archive's bytes, unless it goes to `file`. */
async function* write(
  call: PromiseCall,
  feed: ZipFeed,
  settings: ZipSettings,
  file?: string,
): AsyncGenerator<Buffer, Summary> {
  checkUsable(settings);
  const planner = new EntryPlanner(call, settings, file);
  const inputs = feed.inputs(call, planner, !file);
  const session = await call.run(ZipSession.begin(file, settings.writer));

  async function* work(
    goal: Parameters<ZipSession['step']>[0],
    given: SessionInput,
  ): AsyncGenerator<Buffer, SessionStep> {
    for (let input = given; ; input = {}) {
      const takeStep = (): Promise<SessionStep> => call.track(session.step(goal, input));
      // A step to a file may last as long as an entry does, so it must not hold up the streams.
      const step = await (file ? takeStep() : inTurn(takeStep));
      if (step.need !== 'nothing') call.advance(step.bytesRead, step.report.entries);
      if (step.output.length > 0) yield step.output;
      if (step.need !== 'reading') return step;
    }
  }

  try {
    for (let isFirst = true; ; isFirst = false) {
      const pending = inputs.next();
      if (!file && !isFirst && !(await settlesSoon(pending))) yield* work('drain', {});
      const next = await pending;
      if (next.done) break;
      yield* work('makeRoom', next.value);
    }
    // The last report before the file is in place is the last chance to abort.
    yield* work('drain', {});
    const { entries, bytesIn, bytesOut } = (yield* work('finish', {})).report;
    call.complete(entries);
    return { entries, bytesIn, bytesOut, skipped: planner.skipped };
  } finally {
    session.close();
    // Not awaited: it may be waiting for the source, until the call is stopped.
    inputs.return(undefined).catch(() => {});
  }
}

export async function zip(source: unknown, destination: unknown, given: unknown): Promise<Summary> {
  const feed = new ZipFeed(source);
  try {
    const file = path.resolve(check.path(destination, 'destination'));
    const options = new check.Fields(given);
    const settings = zipSettings(options);
    const overwrite = options.get('overwrite', check.boolean) ?? true;
    return await PromiseCall.make(options.common, async (call) => {
      if (!overwrite && (await promises.lstat(file).catch(() => undefined))) {
        throw new ZipwrightError('EEXIST', 'the destination exists already', { path: file });
      }
      return (await write(call, feed, settings, file).next()).value as Summary;
    });
  } finally {
    feed.close();
  }
}

export function zipStream(source: unknown, given: unknown): Readable {
  const options = new check.Fields(given);
  const settings = zipSettings(options);
  const { common } = options;
  const feed = new ZipFeed(source);
  const call = new PromiseCall(common);
  const stream = readableFrom(call, report(), () => feed.close());
  async function* report(): AsyncGenerator<Buffer> {
    stream.emit('summary', yield* write(call, feed, settings));
  }
  return stream;
}
