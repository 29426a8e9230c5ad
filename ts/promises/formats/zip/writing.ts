import type { Readable } from 'node:stream';
import type { WriteItem } from '../../../engine/zip/plan';
import type { Summary } from '../../api/common-types';
import { PromiseCall } from '../../call/promise-call';
import * as check from '../../options/check';
import { KNOWN } from '../../options/known-options';
import { Feed } from '../../write/feed';
import { volumeSizeOf, withoutOldVolumes } from '../../write/volumes';
import { type Target, Writing } from '../../write/writing';
import { findSize, type Prepare, writeAsStream, writeToFile } from '../../write/writing-calls';
import { type ZipSettings, zipSettings } from './settings';
import { ZipWriteFormat } from './writer';

function writing(call: PromiseCall, feed: Feed, settings: ZipSettings, to: Target): Writing<WriteItem> {
  return new Writing(call, feed, settings.source, new ZipWriteFormat(call, settings, to), to);
}

const prepare: Prepare<WriteItem> = (options, to) => {
  const settings = zipSettings(options);
  if (to.target === 'file') {
    settings.writer.overwrite = options.get('overwrite', check.boolean);
    settings.volumeSize = volumeSizeOf(options);
    if (settings.volumeSize)
      settings.source = withoutOldVolumes(settings.source, `${to.path.replace(/\.[^./\\]*$/, '')}.z`);
  }
  return (call, feed) => writing(call, feed, settings, to);
};

export function zip(source: unknown, destination: unknown, options: unknown): Promise<Summary> {
  return writeToFile(source, destination, options, KNOWN.zip, prepare);
}

export async function zipBuffer(source: unknown, given: unknown): Promise<Buffer> {
  const feed = new Feed(source);
  try {
    const options = check.options(given, KNOWN.zipBuffer);
    const settings = zipSettings(options);
    const onSummary = options.callback<(summary: Summary) => void>('onSummary');
    const { summary, output } = await PromiseCall.make(options.common, (call) =>
      writing(call, feed, settings, { target: 'memory' }).whole(),
    );
    if (onSummary) onSummary(summary);
    else warnOf(summary);
    return output;
  } finally {
    feed.close();
  }
}

/** A Buffer has no room to say what was left out. */
function warnOf({ skipped, warnings }: Summary): void {
  const [first] = skipped.length > 0 ? skipped : warnings;
  if (!first) return;
  const counts = `${skipped.length} skipped, ${warnings.length} warned of; onSummary gives them all`;
  process.emitWarning(`zipBuffer: "${first.name}": ${first.reason} (${counts})`, 'ZipwrightWarning');
}

export function zipSize(source: unknown, options: unknown): Promise<number> {
  return findSize(source, options, KNOWN.zipSize, prepare);
}

export function zipStream(source: unknown, options: unknown): Readable {
  return writeAsStream(source, options, KNOWN.zipStream, prepare);
}
