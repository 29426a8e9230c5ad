import { chooseItems, extractItems } from '../../../engine/zip/extract';
import type { Summary } from '../../api/common-types';
import { PromiseCall } from '../../call/promise-call';
import * as check from '../../options/check';
import { extractionOf, summaryOf } from '../../options/extract-options';
import { KNOWN } from '../../options/known-options';
import { abandon, type Source, sourceOf } from '../../sources/sources';
import { OpenArchive } from './open-archive';
import { unzipRemote } from './unzip-remote';

// Creating a file takes about as long as writing this much.
const BYTES_PER_FILE = 16 * 1024;

async function unzipSource(source: Source, to: unknown, given: unknown): Promise<Summary> {
  const options = check.options(given, KNOWN.unzip);
  const extraction = extractionOf(to, options);
  return PromiseCall.make(options.common, async (call) => {
    const opened = await OpenArchive.open(call, source, options);
    const { archive, password } = opened;
    try {
      const chosen = await call.run(chooseItems(archive, extraction));
      const { items, indexes, bytesTotal, skipped, warnings } = chosen;
      call.totals = { bytesTotal, entriesTotal: indexes.length };
      const report = await (archive.remote
        ? unzipRemote(opened, chosen, { ...extraction, password }, call)
        : call.track(
            extractItems(items, {
              ...extraction,
              password,
              bytes: bytesTotal + indexes.length * BYTES_PER_FILE,
            }),
          ));
      call.complete();
      const remarks = { skipped: skipped.concat(report.skipped), warnings: warnings.concat(report.warnings) };
      return summaryOf({ ...report, ...remarks }, archive.size);
    } finally {
      archive.close();
    }
  });
}

export async function unzip(archive: unknown, to: unknown, given: unknown): Promise<Summary> {
  const source = sourceOf(archive, 'archive');
  try {
    return await unzipSource(source, to, given);
  } catch (error) {
    abandon(source);
    throw error;
  }
}
