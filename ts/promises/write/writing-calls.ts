// The shapes of a call that writes an archive of any format: to a file, as a stream, and only to find its size.

import path from 'node:path';
import type { Readable } from 'node:stream';
import type { Summary } from '../api/common-types';
import { readableFrom } from '../call/outflow';
import { PromiseCall } from '../call/promise-call';
import * as check from '../options/check';
import type { Keys } from '../options/option-keys';
import { Feed } from './feed';
import { rangeOf } from './stream-range';
import type { Target, Writing } from './writing';

/** Checks a format's options at once, and returns the function that starts the work. */
export type Prepare<Item> = (
  options: check.Fields,
  to: Target,
) => (call: PromiseCall, feed: Feed) => Writing<Item>;

export async function writeToFile<Item>(
  source: unknown,
  destination: unknown,
  given: unknown,
  keys: Keys,
  prepare: Prepare<Item>,
): Promise<Summary> {
  const feed = new Feed(source);
  try {
    const to: Target = { target: 'file', path: path.resolve(check.path(destination, 'destination')) };
    const options = check.options(given, keys);
    const start = prepare(options, to);
    return (await PromiseCall.make(options.common, (call) => start(call, feed).whole())).summary;
  } finally {
    feed.close();
  }
}

export function writeAsStream<Item>(
  source: unknown,
  given: unknown,
  keys: Keys,
  prepare: Prepare<Item>,
): Readable {
  const options = check.options(given, keys);
  const start = prepare(options, { target: 'stream', range: rangeOf(options) });
  const { common } = options;
  const feed = new Feed(source);
  const call = new PromiseCall(common);
  const stream = readableFrom(call, report(), () => feed.close());
  async function* report(): AsyncGenerator<Buffer> {
    stream.emit('summary', yield* start(call, feed).chunks());
  }
  return stream;
}

/** The length of the whole stream, whatever range the options name. */
export async function findSize<Item>(
  source: unknown,
  given: unknown,
  keys: Keys,
  prepare: Prepare<Item>,
): Promise<number> {
  // The feed is not closed, since its streams are yet to be read by the call that writes the archive.
  const feed = new Feed(source);
  const options = check.options(given, keys);
  const start = prepare(options, { target: 'count' });
  // The same options are likely to go to that call, whose progress this is not.
  const common = { ...options.common, onProgress: undefined };
  return (await PromiseCall.make(common, (call) => start(call, feed).whole())).summary.bytesOut;
}
