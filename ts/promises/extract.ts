import { promises } from 'node:fs';
import path from 'node:path';
import type { ExtractReport } from '../engine/jobs/extract';
import { type UntarOptions as EngineOptions, UntarSession, untar as untarOperation } from '../engine/tar';
import { extractItems } from '../engine/zip/read';
import * as check from './check';
import { blocksOf, discard, holdErrors } from './inflow';
import { OpenArchive } from './open-archive';
import { PromiseCall } from './promise-call';
import type { Summary, UntarOptions } from './types';

function summaryOf({ files, directories, bytes, skipped }: ExtractReport, bytesIn: number): Summary {
  return { entries: files + directories, bytesIn, bytesOut: bytes, skipped };
}

function readOptions(directory: unknown, options: check.Fields): EngineOptions & { directory: string } {
  const filter = options.callback<UntarOptions['filter']>('filter');
  return {
    directory: path.resolve(check.path(directory, 'directory')),
    overwrite: options.get('overwrite', check.boolean) ?? true,
    limits: options.archiveLimits,
    filter:
      filter &&
      (({ name, type, size, modifiedMs, permissions }) =>
        check.verdict(filter({ name, type, size, mtime: new Date(modifiedMs), mode: permissions }))),
  };
}

// A failure to examine the archive is reported by whatever opens it.
async function sizeOf(source: string | Uint8Array): Promise<number | undefined> {
  if (typeof source !== 'string') return source.length;
  const info = await promises.stat(source).catch(() => undefined);
  return info?.isFile() ? info.size : undefined;
}

export async function unzip(source: unknown, to: unknown, given: unknown): Promise<Summary> {
  const options = new check.Fields(given);
  const { filter, ...destination } = readOptions(to, options);
  return PromiseCall.make(options.common, async (call) => {
    const opened = await OpenArchive.open(call, source, options);
    try {
      const selection = await opened.select(call, filter);
      const report = await call.track(extractItems(selection, { ...destination, password: opened.password }));
      call.complete();
      return summaryOf(report, opened.archive.size);
    } finally {
      opened.archive.close();
    }
  });
}

async function untarStream(
  call: PromiseCall,
  stream: AsyncIterable<unknown>,
  options: EngineOptions,
): Promise<Summary> {
  const session = await call.run(UntarSession.open(options));
  try {
    let bytesIn = 0;
    call.advance(0);
    for await (const { bytes, isLast } of blocksOf(stream, call)) {
      await call.run(session.write(bytes, isLast));
      bytesIn += bytes.length;
      call.advance(bytes.length, session.chooser.entriesSeen);
    }
    const report = await call.run(session.finish());
    call.complete(session.chooser.entriesSeen);
    return summaryOf(report, bytesIn);
  } finally {
    session.close();
  }
}

async function untarWhole(
  call: PromiseCall,
  source: string | Uint8Array,
  options: EngineOptions,
): Promise<Summary> {
  // The bytes are read over several jobs, and the caller may change them in between.
  const input = typeof source === 'string' ? { path: source } : Buffer.from(source);
  const bytesTotal = await sizeOf(source);
  call.totals = { bytesTotal };
  const summary = summaryOf(await call.track(untarOperation(input, options)), bytesTotal ?? 0);
  call.complete(summary.entries + summary.skipped.length);
  return summary;
}

export async function untar(source: unknown, to: unknown, given: unknown): Promise<Summary> {
  holdErrors(source);
  const options = new check.Fields(given);
  const engineOptions = readOptions(to, options);
  if (!check.isAsyncIterable(source)) {
    const whole = check.pathOrBytes(source, 'archive');
    return PromiseCall.make(options.common, (call) => untarWhole(call, whole, engineOptions));
  }
  return PromiseCall.make(options.common, (call) => untarStream(call, source, engineOptions)).catch(
    (error: unknown) => {
      discard(source);
      throw error;
    },
  );
}
