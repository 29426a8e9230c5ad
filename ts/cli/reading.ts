// The commands extract, unzip, untar, list and test.

import { once } from 'node:events';
import { codecOfSignature } from '../base/codecs';
import { formatOfStart, unreadFormatOf } from '../base/formats';
import { type EntryInfo, extract, type Summary, untar, unzip } from '../index';
import { type Flags, numberFlag, preserved, UsageError } from './arguments';
import type { Input } from './input';
import { report, warn } from './report';
import { Selection, type Visit } from './selection';
import { printable } from './terminal';

/** The command's name, which decides what it refuses and how it matches exclusions. */
type ReadingCommand = 'extract' | 'unzip' | 'untar' | 'list' | 'test';

const context = (command: ReadingCommand, signal: AbortSignal) => ({
  signal,
  excludesAtAnyDepth: command === 'untar',
});

async function print(chunk: string | Buffer): Promise<void> {
  if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
}

async function lengthOf(chunks: AsyncIterable<Buffer>): Promise<number> {
  let length = 0;
  for await (const chunk of chunks) length += chunk.length;
  return length;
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
  command: ReadingCommand,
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
  const visit: Visit = async (given, contents) => {
    // A lone compressed file does not state its size.
    const entry = given.size === undefined ? { ...given, size: await lengthOf(contents()) } : given;
    unprinted += flags.json
      ? `${count++ === 0 ? '[' : ','}\n${printable(JSON.stringify(entry))}`
      : lineFor(entry);
    if (unprinted.length >= PRINTED_AT_ONCE) await flush();
  };
  const done = ({ warnings }: Summary): void => {
    if (flags.json) unprinted += `${count === 0 ? '[' : ''}\n]\n`;
    warnings.forEach(warn);
  };
  // What came before the damage in a tar is worth showing.
  await Selection.use(
    operands,
    { ...flags, quiet: true },
    context(command, signal),
    (selection) => selection.visit(visit),
    done,
  ).finally(flush);
}

export function testArchive(
  command: ReadingCommand,
  operands: string[],
  flags: Flags,
  signal: AbortSignal,
): Promise<void> {
  return Selection.use(
    operands,
    flags,
    context(command, signal),
    async (selection, onProgress) => {
      if (selection.isListed && selection.members.isEverything)
        return (await selection.open()).test({ onProgress, keepGoing: flags['keep-going'] });
      return selection.visit(
        ({ type }, contents) => (type === 'directory' ? undefined : lengthOf(contents())),
        onProgress,
      );
    },
    (summary) => report('Verified', summary, flags),
  );
}

function printContents(
  command: ReadingCommand,
  operands: string[],
  flags: Flags,
  signal: AbortSignal,
): Promise<void> {
  async function work(selection: Selection): Promise<Summary> {
    if (selection.isListed && !flags['keep-going']) {
      // Without the password, nothing is printed at all.
      const archive = await selection.open();
      const locked = archive.entries.find(
        (entry) => entry.encrypted && entry.type === 'file' && selection.members.has(entry),
      );
      if (locked) await archive.read(locked, { end: 0 });
    }
    return selection.visit(async ({ type }, contents) => {
      if (type === 'file') for await (const chunk of contents()) await print(chunk);
    });
  }
  return Selection.use(operands, { ...flags, quiet: true }, context(command, signal), work, (summary) =>
    report(undefined, summary, flags),
  );
}

/** `unzip` and `untar` each take both ZIP and tar. For anything else, their own function gives the refusal. */
function extractorFor(command: ReadingCommand, { start }: Input): typeof extract {
  const format = formatOfStart(start);
  if (command === 'extract' || format === 'zip' || format === 'tar') return extract;
  if (format || unreadFormatOf(start)) return command === 'untar' ? untar : unzip;
  return codecOfSignature(start) ? untar : extract;
}

export async function extractArchive(
  command: ReadingCommand,
  operands: string[],
  flags: Flags,
  signal: AbortSignal,
): Promise<void> {
  if ([flags.list, flags.test, flags.stdout, flags.directory ?? flags.strip].filter(Boolean).length > 1)
    throw new UsageError('listing, testing, printing and extracting do not go together');
  if (flags.list) return listArchive(command, operands, flags, signal);
  if (flags.test) return testArchive(command, operands, flags, signal);
  if (flags.stdout) return printContents(command, operands, flags, signal);

  const directory = flags.directory ?? '.';
  const placing = {
    overwrite: !flags['no-overwrite'],
    strip: numberFlag(flags, 'strip'),
    keepGoing: flags['keep-going'],
    preserve: preserved(flags),
    numericOwner: flags['numeric-owner'],
    symlinks: flags['keep-symlinks'] ? ('keep' as const) : undefined,
    keepFolderLinks: flags['keep-directory-symlink'],
  };
  return Selection.use(
    operands,
    flags,
    context(command, signal),
    async (selection, onProgress) => {
      const { input, members } = selection;
      const options = { ...placing, onProgress, filter: members.isEverything ? undefined : members.has };
      if (selection.isOpen) return (await selection.open()).extract(directory, options);
      const extractor = extractorFor(command, input);
      const password = extractor === untar ? undefined : input.options.password;
      return extractor(input.source, directory, { ...input.options, password, ...options });
    },
    (summary) => report('Extracted', summary, flags),
  );
}
