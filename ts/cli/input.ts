// The archive that a reading command names, with its options.

import { statSync } from 'node:fs';
import { type FileHandle, mkdtemp, open, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { type CommonOptions, type OpenZipOptions, type UntarOptions, ZipwrightError } from '../index';
import { type Flags, maxSize, numberFlag, UsageError } from './arguments';
import { type Kind, kindOfName, kindOfStart, START_SIZE, startOf } from './kinds';
import { Members } from './members';
import { askSecrets, standardInput, withProgress } from './terminal';

/** What to do with an archive of each kind. */
export interface Uses<Result> {
  zip(
    archive: string | FileHandle,
    options: OpenZipOptions & CommonOptions,
    members: Members,
  ): Promise<Result>;
  tar(
    archive: string | AsyncIterable<Buffer>,
    options: Pick<UntarOptions, keyof CommonOptions | 'limits' | 'concatenated'>,
    members: Members,
  ): Promise<Result>;
  /** Called once the progress bar is gone. */
  done(result: Result): void;
}

async function peek(
  stream: AsyncIterable<Buffer>,
): Promise<{ start: Buffer; chunks: AsyncIterable<Buffer> }> {
  const rest = stream[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  for (let ended = false; !ended && start.length < START_SIZE; ) {
    const next = await rest.next();
    if (next.done) ended = true;
    else start = Buffer.concat([start, next.value]);
  }
  async function* chunks(): AsyncGenerator<Buffer> {
    yield start;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { start, chunks: chunks() };
}

const ROOM_FOR_HEADERS = 64 * 1024 * 1024;

/** Stops a ZIP that is longer than any within `maxSize` would be, before it fills the disk. */
async function* within(maxSize: number | undefined, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const most = Math.floor(1.125 * (maxSize ?? Number.POSITIVE_INFINITY)) + ROOM_FOR_HEADERS;
  let total = 0;
  for await (const chunk of chunks) {
    total += chunk.length;
    if (total > most)
      throw new ZipwrightError(
        'LIMIT_EXCEEDED',
        `the archive itself is over ${most} bytes, and --max-size is ${maxSize}`,
      );
    yield chunk;
  }
}

/** A ZIP's directory is at its end, and a password may call for a second reading. The file has no name, so none is left behind. */
async function spooled(chunks: AsyncIterable<Buffer>): Promise<FileHandle> {
  const folder = await mkdtemp(path.join(tmpdir(), 'zipwright-'));
  const file = await open(path.join(folder, 'input'), 'wx+').finally(() =>
    rm(folder, { recursive: true }).catch(() => {}),
  );
  await writeFile(file, chunks);
  return file;
}

/** Tries again with a typed password if it turns out to need one. */
async function withPassword<Result>(
  signal: AbortSignal,
  attempt: (password?: string) => Promise<Result>,
): Promise<Result> {
  try {
    return await attempt(process.env.ZIPWRIGHT_PASSWORD);
  } catch (error) {
    if (!(error instanceof ZipwrightError) || error.code !== 'PASSWORD_REQUIRED') throw error;
    const [password] = (await askSecrets(['Password: '], signal)) ?? [];
    if (password !== undefined) return attempt(password);
    throw new ZipwrightError(error.code, 'the entry is encrypted: set ZIPWRIGHT_PASSWORD', error);
  }
}

/** The archive's first bytes decide its kind; failing that its name, and then `usual`. */
export async function useArchive<Result>(
  usual: Kind,
  [file, ...names]: string[],
  flags: Flags,
  signal: AbortSignal,
  uses: Uses<Result>,
): Promise<void> {
  if (file === undefined) throw new UsageError('an archive is needed');
  const common = {
    threads: numberFlag(flags, 'threads'),
    limits: { maxEntries: numberFlag(flags, 'max-entries'), maxTotalSize: maxSize(flags) },
    signal,
  };
  const codePage = numberFlag(flags, 'code-page');
  const isPipe = file !== '-' && statSync(file, { throwIfNoEntry: false })?.isFIFO();
  const piped =
    file === '-' || isPipe
      ? await peek(isPipe ? (await open(file)).createReadStream({ signal }) : standardInput(signal))
      : undefined;
  const kind = kindOfStart(piped?.start ?? startOf(file)) ?? kindOfName(file) ?? usual;
  const misfit = kind === 'tar' ? 'code-page' : 'concatenated';
  if (flags[misfit]) throw new UsageError(`--${misfit} does not apply to a ${kind} archive`);
  const members = new Members(names, flags.exclude, usual === 'tar');

  let result: Result;
  if (kind === 'tar') {
    const options = { ...common, concatenated: flags.concatenated };
    result = await withProgress(flags.quiet, (onProgress) =>
      uses.tar(piped?.chunks ?? file, { ...options, onProgress }, members),
    );
  } else {
    const spool = piped && (await spooled(within(common.limits.maxTotalSize, piped.chunks)));
    result = await withPassword(signal, (password) =>
      withProgress(flags.quiet, (onProgress) =>
        uses.zip(spool ?? file, { ...common, codePage, password, onProgress }, members),
      ),
    ).finally(() => spool?.close());
  }
  uses.done(result);
  members.checkAllFound(file);
}
