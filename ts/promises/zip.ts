import { promises } from 'node:fs';
import path from 'node:path';
import type { Readable } from 'node:stream';
import { METHODS } from '../engine/zip/methods';
import { newItem } from '../engine/zip/plan';
import { ZipWriter } from '../engine/zip/write';
import { ZipwrightError } from '../error';
import * as check from './check';
import { EntryPlanner } from './entry-planner';
import { Feed } from './feed';
import { readableFrom } from './outflow';
import { PromiseCall } from './promise-call';
import type { Summary } from './types';
import { write } from './writing';
import { checkUsable, type ZipSettings, zipSettings } from './zip-settings';

function writeZip(
  call: PromiseCall,
  feed: Feed,
  settings: ZipSettings,
  file?: string,
): AsyncGenerator<Buffer, Summary> {
  checkUsable(settings);
  const { packing } = settings;
  const planner = new EntryPlanner(call, settings, file);
  return write(call, {
    planner,
    inputs: feed.inputs(call, planner, !file && packing.method !== METHODS.store),
    writer: new ZipWriter(file ? { target: 'file', path: file } : { target: 'stream' }, settings.writer),
    toItem: (entry) => newItem(entry, packing),
    toFile: file !== undefined,
  });
}

export async function zip(source: unknown, destination: unknown, given: unknown): Promise<Summary> {
  const feed = new Feed(source);
  try {
    const file = path.resolve(check.path(destination, 'destination'));
    const options = new check.Fields(given);
    const settings = zipSettings(options);
    const overwrite = options.get('overwrite', check.boolean) ?? true;
    return await PromiseCall.make(options.common, async (call) => {
      if (!overwrite && (await promises.lstat(file).catch(() => undefined))) {
        throw new ZipwrightError('EEXIST', 'the destination exists already', { path: file });
      }
      return (await writeZip(call, feed, settings, file).next()).value as Summary;
    });
  } finally {
    feed.close();
  }
}

export function zipStream(source: unknown, given: unknown): Readable {
  const options = new check.Fields(given);
  const settings = zipSettings(options);
  const { common } = options;
  const feed = new Feed(source);
  const call = new PromiseCall(common);
  const stream = readableFrom(call, report(), () => feed.close());
  async function* report(): AsyncGenerator<Buffer> {
    stream.emit('summary', yield* writeZip(call, feed, settings));
  }
  return stream;
}
