// The commands unzip, untar, list and test.

import { once } from 'node:events';
import {
  type CommonOptions,
  type EntryInfo,
  type OpenZipOptions,
  openZip,
  readArchive,
  type SeekableArchive,
  type Summary,
  untar,
  unzip,
  type ZipReader,
  ZipwrightError,
} from '../index';
import { type Flags, numberFlag, UsageError } from './arguments';
import { type Uses, useArchive } from './input';
import type { Kind } from './kinds';
import { report, warn } from './report';
import { printable } from './terminal';

type Visit = (entry: EntryInfo, contents: () => AsyncIterable<Buffer>) => Promise<unknown> | undefined;

async function withReader<Result>(
  archive: SeekableArchive,
  { onProgress: _, ...options }: OpenZipOptions & CommonOptions,
  use: (reader: ZipReader) => Promise<Result>,
): Promise<Result> {
  const reader = await openZip(archive, options);
  return use(reader).finally(() => reader.close());
}

/** Goes through the selected entries of either kind. */
function visiting(visit: Visit, flags: Flags): Omit<Uses<Summary>, 'done'> {
  const newSummary = (): Summary => ({ entries: 0, bytesIn: 0, bytesOut: 0, skipped: [], warnings: [] });
  async function attempt(summary: Summary, entry: EntryInfo, work: () => ReturnType<Visit>): Promise<void> {
    try {
      await work();
      summary.entries++;
      summary.bytesOut += entry.size ?? 0;
    } catch (error) {
      if (
        !flags['keep-going'] ||
        !(error instanceof ZipwrightError) ||
        ['ABORTED', 'LIMIT_EXCEEDED'].includes(error.code)
      )
        throw error;
      summary.skipped.push({ name: entry.name, reason: error.message, code: error.code });
    }
  }
  return {
    zip: (archive, options, members) =>
      withReader(archive, options, async (reader) => {
        const summary = { ...newSummary(), warnings: [...reader.warnings] };
        for (const entry of reader.entries.filter(members.has)) {
          await attempt(summary, entry, async () => {
            await visit(entry, () => reader.stream(entry));
            summary.bytesIn += entry.compressedSize;
          });
        }
        return summary;
      }),
    async tar(archive, options, members) {
      const summary = newSummary();
      const entries = readArchive(archive, {
        ...options,
        onProgress(progress) {
          summary.bytesIn = progress.bytesDone;
          options.onProgress?.(progress);
        },
      });
      for await (const entry of entries) {
        if (members.has(entry)) await attempt(summary, entry, () => visit(entry, () => entry.stream()));
      }
      return { ...summary, warnings: entries.warnings };
    },
  };
}

async function print(chunk: string | Buffer): Promise<void> {
  if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
}

function lineFor({ size, mtime, name }: EntryInfo): string {
  const local = new Date(mtime.getTime() - mtime.getTimezoneOffset() * 60_000);
  const time = Number.isNaN(local.getTime())
    ? '?'.padEnd(16)
    : local.toISOString().slice(0, -8).replace('T', ' ');
  return `${String(size).padStart(12)}  ${time}  ${printable(name)}\n`;
}

const PRINTED_AT_ONCE = 64 * 1024;

export async function listArchive(
  usual: Kind,
  operands: string[],
  flags: Flags,
  signal: AbortSignal,
): Promise<void> {
  let unprinted = '';
  let count = 0;
  const flush = (): Promise<void> => {
    const text = unprinted;
    unprinted = '';
    return print(text);
  };
  const visit: Visit = (entry) => {
    unprinted += flags.json
      ? `${count++ === 0 ? '[' : ','}\n${printable(JSON.stringify(entry))}`
      : lineFor(entry);
    return unprinted.length >= PRINTED_AT_ONCE ? flush() : undefined;
  };
  const done = ({ warnings }: Summary): void => {
    if (flags.json) unprinted += `${count === 0 ? '[' : ''}\n]\n`;
    warnings.forEach(warn);
  };
  // What came before the damage in a tar is worth showing.
  await useArchive(usual, operands, { ...flags, quiet: true }, signal, {
    ...visiting(visit, flags),
    done,
  }).finally(flush);
}

export function testArchive(
  usual: Kind,
  operands: string[],
  flags: Flags,
  signal: AbortSignal,
): Promise<void> {
  const each = visiting(async ({ type }, contents) => {
    if (type !== 'directory') for await (const _ of contents());
  }, flags);
  return useArchive(usual, operands, flags, signal, {
    tar: each.tar,
    zip: (archive, options, members) =>
      members.isEverything
        ? withReader(archive, options, (reader) =>
            reader.test({ onProgress: options.onProgress, keepGoing: flags['keep-going'] }),
          )
        : each.zip(archive, options, members),
    done: (summary) => report('Verified', summary, flags),
  });
}

function printContents(usual: Kind, operands: string[], flags: Flags, signal: AbortSignal): Promise<void> {
  const each = visiting(async ({ type }, contents) => {
    if (type === 'file') for await (const chunk of contents()) await print(chunk);
  }, flags);
  return useArchive(usual, operands, { ...flags, quiet: true }, signal, {
    tar: each.tar,
    async zip(archive, options, members) {
      // Asking for the password starts the work again, so nothing may have been printed by then.
      if (options.password === undefined && !flags['keep-going'])
        await withReader(archive, options, async (reader) => {
          const locked = reader.entries.find(
            (entry) => entry.encrypted && entry.type === 'file' && members.has(entry),
          );
          if (locked) await reader.read(locked);
        });
      return each.zip(archive, options, members);
    },
    done: (summary) => report(undefined, summary, flags),
  });
}

export async function extractArchive(
  usual: Kind,
  operands: string[],
  flags: Flags,
  signal: AbortSignal,
): Promise<void> {
  const instead = flags.list
    ? listArchive
    : flags.test
      ? testArchive
      : flags.stdout
        ? printContents
        : undefined;
  if ([flags.list, flags.test, flags.stdout, flags.directory ?? flags.strip].filter(Boolean).length > 1)
    throw new UsageError('listing, testing, printing and extracting do not go together');
  if (instead) return instead(usual, operands, flags, signal);

  const directory = flags.directory ?? '.';
  const placing = {
    overwrite: !flags['no-overwrite'],
    strip: numberFlag(flags, 'strip'),
    keepGoing: flags['keep-going'],
  };
  return useArchive(usual, operands, flags, signal, {
    zip: (archive, options, { has, isEverything }) =>
      unzip(archive, directory, { ...options, ...placing, filter: isEverything ? undefined : has }),
    tar: (archive, options, { has, isEverything }) =>
      untar(archive, directory, { ...options, ...placing, filter: isEverything ? undefined : has }),
    done: (summary) => report('Extracted', summary, flags),
  });
}
