import { chooseItems, extractItems } from '../engine/zip/extract';
import * as check from './check';
import { extractionOf, summaryOf } from './extract-options';
import { OpenArchive } from './open-archive';
import { PromiseCall } from './promise-call';
import type { Summary } from './types';

export async function unzip(source: unknown, to: unknown, given: unknown): Promise<Summary> {
  const options = new check.Fields(given);
  const extraction = extractionOf(to, options);
  return PromiseCall.make(options.common, async (call) => {
    const { archive, password } = await OpenArchive.open(call, source, options);
    try {
      const { items, indexes, bytesTotal, skipped, warnings } = await call.run(
        chooseItems(archive, extraction),
      );
      call.totals = { bytesTotal, entriesTotal: indexes.length };
      const report = await call.track(extractItems(items, { ...extraction, password }));
      call.complete();
      const remarks = { skipped: skipped.concat(report.skipped), warnings: warnings.concat(report.warnings) };
      return summaryOf({ ...report, ...remarks }, archive.size);
    } finally {
      archive.close();
    }
  });
}
