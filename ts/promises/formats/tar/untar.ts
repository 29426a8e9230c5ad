import { statIfAny } from '../../../engine/privacy';
import {
  planCheck,
  type UntarOptions,
  UntarSession,
  untar as untarOperation,
} from '../../../engine/tar/extract';
import type { Summary } from '../../api/common-types';
import { PromiseCall } from '../../call/promise-call';
import * as check from '../../options/check';
import { type Extraction, extractionOf, summaryOf } from '../../options/extract-options';
import { KNOWN } from '../../options/known-options';
import { blocksOf } from '../../sources/inflow';
import { abandon, chunksOf, type Source, sourceOf } from '../../sources/sources';

async function sizeOf(source: string | Uint8Array): Promise<number | undefined> {
  if (typeof source !== 'string') return source.length;
  const info = await statIfAny(source);
  return info?.isFile() ? info.size : undefined;
}

/** Only a pass that writes is progress. */
async function readChunks(call: PromiseCall, source: Source, options: UntarOptions): Promise<Summary> {
  const session = await call.run(UntarSession.open(options));
  try {
    let bytesIn = 0;
    for await (const { bytes, isLast } of blocksOf(chunksOf(source, call), call)) {
      await call.run(session.write(bytes, isLast));
      bytesIn += bytes.length;
      if (options.directory) call.advance(bytes.length, session.chooser.entriesSeen);
    }
    return summaryOf(await call.run(session.finish()), bytesIn);
  } finally {
    session.close();
  }
}

async function untarChunks(call: PromiseCall, source: Source, options: Extraction): Promise<Summary> {
  call.advance(0);
  const checking = source.kind === 'ranges' && (await call.run(planCheck(options)));
  if (checking) await readChunks(call, source, checking);
  const summary = await readChunks(call, source, options);
  call.complete();
  return summary;
}

async function untarWhole(
  call: PromiseCall,
  source: string | Uint8Array,
  options: Extraction,
): Promise<Summary> {
  // The bytes are read over several jobs, and the caller may change them in between.
  const input = typeof source === 'string' ? { path: source } : Buffer.from(source);
  const bytesTotal = await sizeOf(source);
  call.totals = { bytesTotal };
  const summary = summaryOf(await call.track(untarOperation(input, options)), bytesTotal ?? 0);
  call.complete(summary.entries + summary.skipped.length);
  return summary;
}

export async function untar(archive: unknown, to: unknown, given: unknown): Promise<Summary> {
  const source = sourceOf(archive, 'archive');
  try {
    const options = check.options(given, KNOWN.untar);
    const extraction = {
      ...extractionOf(to, options),
      concatenated: options.get('concatenated', check.boolean),
    };
    return await PromiseCall.make(options.common, (call) => {
      if (source.kind === 'path') return untarWhole(call, source.path, extraction);
      if (source.kind === 'bytes') return untarWhole(call, source.bytes, extraction);
      return untarChunks(call, source, extraction);
    });
  } catch (error) {
    abandon(source);
    throw error;
  }
}
