// The commands zip and tar.

import { fstatSync, statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { codecOfSignature } from '../base/codecs';
import { type FormatName, formatOfName, formatOfStart } from '../base/formats';
import { suffixOf } from '../base/suffixes';
import {
  CkDateTime,
  type EntryInfo,
  openZip,
  readArchive,
  type SevenZipOptions,
  type Summary,
  sevenZip,
  type TarOptions,
  tar,
  tarStream,
  type ZipOptions,
  ZipwrightError,
  zip,
  zipStream,
} from '../index';
import { type Flags, numberFlag, preserved, splitSize, UsageError } from './arguments';
import { isDescriptor, startOf } from './kinds';
import { Members } from './members';
import { onceEach, sourceOf } from './paths';
import { report, warn } from './report';
import { askSecrets, binaryOutput, withProgress } from './terminal';
import { updateZip } from './updating';

const FOR_ONE_KIND = {
  zip: ['method', 'encrypt', 'encryption', 'code-page', 'update', 'split-size'],
  tar: ['xattrs', 'hard-dereference', 'zstd-level', 'format'],
} as const;
const NOT_FOR_7Z = ['code-page', 'update', ...FOR_ONE_KIND.tar] as const;
type Command = keyof typeof FOR_ONE_KIND;

async function newPassword(flags: Flags, signal: AbortSignal): Promise<string | undefined> {
  const given = process.env.ZIPWRIGHT_PASSWORD;
  if (given !== undefined || !(flags.encrypt || flags.encryption)) return given;
  const [password, again] = (await askSecrets(['Password: ', 'Again: '], signal)) ?? [];
  if (password === undefined)
    throw new ZipwrightError('PASSWORD_REQUIRED', 'there is no terminal to ask: set ZIPWRIGHT_PASSWORD');
  if (password !== again) throw new ZipwrightError('WRONG_PASSWORD', 'the two passwords differ');
  return password;
}

function fixedTime({ mtime }: Flags): number | undefined {
  if (mtime === undefined) return undefined;
  const date = new CkDateTime();
  if (date.SetFromTimestamp(mtime.replace(/^\d{4}-\d\d-\d\d$/, '$&T00:00:00Z')) || date.SetFromRfc822(mtime))
    return Math.round(date.GetAsUnixTimeDbl(false) * 1000);
  throw new UsageError(`--mtime needs a date such as 2024-07-31, not "${mtime}"`);
}

/** The output's suffix outweighs the command's name. */
function kindToWrite(command: Command, output: string, flags: Flags): FormatName {
  const kind = flags.format ? 'tar' : (formatOfName(output) ?? command);
  const unfit = kind === '7z' ? NOT_FOR_7Z : kind === command ? [] : FOR_ONE_KIND[command];
  const misfit = unfit.find((name) => flags[name] !== undefined);
  if (misfit)
    throw new UsageError(`--${misfit} does not apply to "${output}", which names a ${kind} archive`);
  if (kind === '7z' && preserved(flags).length > 0)
    throw new UsageError(
      `"${output}" names a 7z archive, which stores no owners, attributes or special bits`,
    );
  if (kind === 'tar' && process.env.ZIPWRIGHT_PASSWORD !== undefined)
    throw new UsageError('ZIPWRIGHT_PASSWORD is set, but a tar archive cannot be encrypted');
  if (kind === 'zip' && (suffixOf(output) || /\.rar$/i.test(output)))
    warn({ name: output, reason: 'it will be a ZIP archive, whatever its suffix says' });
  return kind;
}

async function isArchive(file: string): Promise<boolean> {
  const start = startOf(file);
  const kind = formatOfStart(start) ?? (codecOfSignature(start) && 'tar');
  try {
    // A lone compressed file is one entry of unknown size.
    if (kind === 'tar') for await (const { size } of readArchive(file)) return size !== undefined;
    else if (kind === undefined) await (await openZip(file)).close();
    return true;
  } catch {
    return false;
  }
}

// Forgetting the archive's name must not cost the first file.
async function checkReplaceable(output: string): Promise<void> {
  const existing = statSync(output, { throwIfNoEntry: false });
  if (!existing?.isFile() || existing.size === 0 || isDescriptor(output) || (await isArchive(output))) return;
  throw new ZipwrightError('EEXIST', 'the output exists and is not an archive: give -f to replace it', {
    path: output,
  });
}

export async function writeArchive(
  command: Command,
  [output, ...paths]: string[],
  flags: Flags,
  signal: AbortSignal,
): Promise<void> {
  if (output === undefined || (paths.length === 0 && !flags['files-from'] && !flags['names-stdin']))
    throw new UsageError(`${command} needs an archive and at least one path`);
  const volumeSize = splitSize(flags);
  if (volumeSize && (output === '-' || isDescriptor(output) || flags.update))
    throw new UsageError('--split-size needs a file, and does not go with --update');
  if (flags.update && (output === '-' || flags['no-overwrite'] || flags['keep-going']))
    throw new UsageError('--update needs a file, and goes with neither --no-overwrite nor --keep-going');
  const kind = kindToWrite(command, output, flags);
  const members = new Members([], flags.exclude, command === 'tar');
  const source = await sourceOf(paths, flags, signal);
  const makeFilter = (): ((entry: EntryInfo) => boolean) => {
    const isWanted = onceEach(source, flags['follow-symlinks']);
    return (entry) => members.has(entry) && isWanted(entry);
  };
  const common = {
    level: numberFlag(flags, 'level'),
    threads: numberFlag(flags, 'threads'),
    followSymlinks: flags['follow-symlinks'],
    keepGoing: flags['keep-going'],
    filter: makeFilter(),
    mtime: fixedTime(flags),
    signal,
  };
  if (output !== '-' && !flags.force) await checkReplaceable(output);
  const tarOptions: TarOptions = {
    ...common,
    format: flags.format as TarOptions['format'],
    zstdLevel: numberFlag(flags, 'zstd-level'),
    preserve: preserved(flags),
    numericOwner: flags['numeric-owner'],
    hardLinks: !flags['hard-dereference'],
  };
  const packing = {
    ...common,
    method: flags.method as ZipOptions['method'],
    encryption: flags.encryption as ZipOptions['encryption'],
    password: await newPassword(flags, signal),
  };
  const zipOptions: ZipOptions = {
    ...packing,
    codePage: numberFlag(flags, 'code-page'),
    preserve: preserved(flags).filter((key) => key !== 'xattrs'),
  };

  // Named, the file that the shell opened for us is kept out of its own archive.
  const isRedirected = output === '-' && process.platform !== 'win32' && fstatSync(1).isFile();
  const summary = await withProgress(flags.quiet, async (onProgress) => {
    if (output !== '-' || isRedirected) {
      const file = isRedirected ? '/dev/stdout' : output;
      const more = { onProgress, overwrite: isRedirected || !flags['no-overwrite'] };
      if (kind === 'tar') return tar(source, file, { ...tarOptions, ...more });
      if (kind === '7z')
        return sevenZip(source, file, { ...(packing as SevenZipOptions), ...more, volumeSize });
      const isUpdate = flags.update && !isDescriptor(file);
      return isUpdate
        ? updateZip(source, file, () => ({ ...zipOptions, onProgress, filter: makeFilter() }))
        : zip(source, file, { ...zipOptions, ...more, volumeSize });
    }
    const sink = binaryOutput();
    const archive =
      kind === 'tar'
        ? tarStream(source, { ...tarOptions, onProgress })
        : zipStream(source, { ...zipOptions, onProgress });
    const summarized = new Promise<Summary>((resolve) => archive.on('summary', resolve));
    await pipeline(archive, sink);
    return summarized;
  });
  report(
    output === '-' || isDescriptor(output) ? undefined : kind === 'zip' ? 'Zipped' : 'Archived',
    summary,
    flags,
  );
}
