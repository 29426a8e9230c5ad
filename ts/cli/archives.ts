import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { nameForPath } from '../engine/zip/names';
import { ZipwrightError } from '../error';
import {
  type CommonOptions,
  type DataEntry,
  type EntryInfo,
  type OpenZipOptions,
  openZip,
  type PathEntry,
  type Summary,
  unzip,
  type ZipOptions,
  type ZipReader,
  zip,
  zipStream,
} from '../promises';
import { formatIso8601, parseDate } from '../text/dates';
import { type Flags, numberFlag, UsageError } from './arguments';
import { askSecrets, binaryOutput, formatSize, printable, standardInput, withProgress } from './terminal';

function report(verb: string, { entries, bytesIn, bytesOut, skipped }: Summary, { quiet }: Flags): void {
  for (const { name, reason } of skipped) console.error(printable(`zipwright: skipped ${name}: ${reason}`));
  if (!quiet)
    console.log(
      `${verb} ${entries} ${entries === 1 ? 'entry' : 'entries'}: ${formatSize(bytesIn)} in, ${formatSize(bytesOut)} out`,
    );
}

async function newPassword(flags: Flags, signal: AbortSignal): Promise<string | undefined> {
  const given = process.env.ZIPWRIGHT_PASSWORD;
  if (given !== undefined || !(flags.encrypt || flags.encryption)) return given;
  const [password, again] = (await askSecrets(['Password: ', 'Again: '], signal)) ?? [];
  if (password === undefined)
    throw new ZipwrightError('PASSWORD_REQUIRED', 'there is no terminal to ask: set ZIPWRIGHT_PASSWORD');
  if (password !== again) throw new ZipwrightError('WRONG_PASSWORD', 'the two passwords differ');
  return password;
}

export async function zipPaths(
  [output, ...paths]: string[],
  flags: Flags,
  signal: AbortSignal,
): Promise<void> {
  if (output === undefined || paths.length === 0)
    throw new UsageError('zip needs an archive and at least one path');
  const mtime =
    flags.mtime === undefined
      ? undefined
      : parseDate(flags.mtime.replace(/^\d{4}-\d\d-\d\d$/, '$&T00:00:00Z'));
  if (flags.mtime !== undefined && mtime === undefined)
    throw new UsageError(`--mtime needs a date such as 2024-07-31, not "${flags.mtime}"`);
  const seen = new Set<string>();
  const options: ZipOptions = {
    level: numberFlag(flags, 'level'),
    method: flags.method as ZipOptions['method'],
    encryption: flags.encryption as ZipOptions['encryption'],
    password: await newPassword(flags, signal),
    codePage: numberFlag(flags, 'code-page'),
    threads: numberFlag(flags, 'threads'),
    followSymlinks: flags['follow-symlinks'],
    overwrite: !flags['no-overwrite'],
    // Paths on the command line may overlap.
    filter: ({ name }: EntryInfo) => !seen.has(name) && seen.add(name),
    mtime,
    signal,
  };
  const entries = paths.map((path): PathEntry | DataEntry =>
    path === '-' ? { name: '-', data: process.stdin } : { name: nameForPath(path), path },
  );
  if (output !== '-') {
    report(
      'Zipped',
      await withProgress(flags.quiet, (onProgress) => zip(entries, output, { ...options, onProgress })),
      flags,
    );
    return;
  }
  const sink = binaryOutput();
  await withProgress(flags.quiet, (onProgress) => {
    const archive = zipStream(entries, { ...options, onProgress });
    return pipeline(
      archive.on('summary', (summary: Summary) => report('Zipped', summary, { quiet: true })),
      sink,
    );
  });
}

/** Calls `use`, and again with a typed password if it turns out to need one. */
async function reading<Result>(
  operands: string[],
  flags: Flags,
  signal: AbortSignal,
  use: (archive: string | Buffer, options: OpenZipOptions & CommonOptions) => Promise<Result>,
): Promise<Result> {
  const [file] = operands;
  if (file === undefined || operands.length > 1) throw new UsageError('exactly one archive is needed');
  const options: OpenZipOptions = {
    codePage: numberFlag(flags, 'code-page'),
    threads: numberFlag(flags, 'threads'),
    limits: { maxEntries: numberFlag(flags, 'max-entries'), maxTotalSize: numberFlag(flags, 'max-size') },
    signal,
  };
  // The directory is at the end, so an archive from a pipe has to be held whole.
  const archive = file === '-' ? await buffer(standardInput(signal)) : file;
  const attempt = (password?: string): Promise<Result> =>
    withProgress(flags.quiet, (onProgress) => use(archive, { ...options, password, onProgress }));
  try {
    return await attempt(process.env.ZIPWRIGHT_PASSWORD);
  } catch (error) {
    if (!(error instanceof ZipwrightError) || error.code !== 'PASSWORD_REQUIRED') throw error;
    const [password] = (await askSecrets(['Password: '], signal)) ?? [];
    if (password !== undefined) return attempt(password);
    throw new ZipwrightError(error.code, 'the entry is encrypted: set ZIPWRIGHT_PASSWORD', error);
  }
}

function withReader<Result>(
  operands: string[],
  flags: Flags,
  signal: AbortSignal,
  use: (reader: ZipReader, options: CommonOptions) => Result | Promise<Result>,
): Promise<Result> {
  return reading(operands, flags, signal, async (archive, options) => {
    const reader = await openZip(archive, options);
    try {
      return await use(reader, options);
    } finally {
      await reader.close();
    }
  });
}

export async function unzipArchive(operands: string[], flags: Flags, signal: AbortSignal): Promise<void> {
  const overwrite = !flags['no-overwrite'];
  const summary = await reading(operands, flags, signal, (archive, options) =>
    unzip(archive, flags.directory ?? '.', { ...options, overwrite }),
  );
  report('Extracted', summary, flags);
}

export async function testArchive(operands: string[], flags: Flags, signal: AbortSignal): Promise<void> {
  report(
    'Verified',
    await withReader(operands, flags, signal, (reader, options) => reader.test(options)),
    flags,
  );
}

export async function listArchive(operands: string[], flags: Flags, signal: AbortSignal): Promise<void> {
  const entries = await withReader(operands, { ...flags, quiet: true }, signal, (reader) => reader.entries);
  if (flags.json) {
    console.log(`[${entries.map((entry) => `\n${printable(JSON.stringify(entry))}`).join(',')}\n]`);
    return;
  }
  const time = (date: Date): string => formatIso8601(date.getTime(), true).slice(0, 16).replace('T', ' ');
  process.stdout.write(
    entries
      .map(({ size, mtime, name }) => `${String(size).padStart(12)}  ${time(mtime)}  ${printable(name)}\n`)
      .join(''),
  );
}
