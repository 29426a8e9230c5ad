// The archive that a reading command names, with its options.

import { statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { codecOfSignature } from '../base/codecs';
import { FORMATS, formatOfStart, isEnoughToTell } from '../base/formats';
import { type OpenArchiveOptions, type PasswordPrompt, type Progress, ZipwrightError } from '../index';
import { type Flags, maxSize, numberFlag, sizeFlag, UsageError } from './arguments';
import { startOf } from './kinds';
import { askSecrets, standardInput, withProgress } from './terminal';

export interface Input {
  /** As it was typed. */
  file: string;
  source: string | AsyncIterable<Buffer>;
  /** The first bytes. */
  start: Buffer;
  /** A tar or a compressed file, which is best read in one pass. */
  isSequential: boolean;
  options: OpenArchiveOptions;
}

async function peek(
  stream: AsyncIterable<Buffer>,
): Promise<{ start: Buffer; source: AsyncIterable<Buffer> }> {
  const rest = stream[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  for (let ended = false; !ended && !isEnoughToTell(start); ) {
    const next = await rest.next();
    if (next.done) ended = true;
    else start = Buffer.concat([start, next.value]);
  }
  async function* chunks(): AsyncGenerator<Buffer> {
    yield start;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { start, source: chunks() };
}

async function sourceOf(file: string, signal: AbortSignal): Promise<Pick<Input, 'start' | 'source'>> {
  if (file === '-') return peek(standardInput(signal));
  if (statSync(file, { throwIfNoEntry: false })?.isFIFO())
    return peek((await open(file)).createReadStream({ signal }));
  return { start: startOf(file), source: file };
}

/** A wrong one fails the command, so that a script which answers once is not left waiting. */
function typedPassword(signal: AbortSignal): PasswordPrompt {
  let typed: Promise<string[] | undefined> | undefined;
  return async ({ attempt }) => {
    typed ??= askSecrets(['Password: '], signal);
    return attempt === 1 ? (await typed)?.[0] : undefined;
  };
}

export async function openInput(file: string | undefined, flags: Flags, signal: AbortSignal): Promise<Input> {
  if (file === undefined) throw new UsageError('an archive is needed');
  const options = {
    threads: numberFlag(flags, 'threads'),
    limits: {
      maxEntries: numberFlag(flags, 'max-entries'),
      maxTotalSize: maxSize(flags),
      maxDictionarySize: sizeFlag(flags, 'max-dictionary'),
    },
    codePage: numberFlag(flags, 'code-page'),
    concatenated: flags.concatenated,
    signal,
  };
  const { start, source } = await sourceOf(file, signal);
  const format = formatOfStart(start) ?? (codecOfSignature(start) && 'tar');
  for (const [flag, owner] of [
    ['code-page', 'zip'],
    ['concatenated', 'tar'],
  ] as const)
    if (flags[flag] && format && format !== owner)
      throw new UsageError(`--${flag} does not apply to a ${format} archive`);
  const password = format === 'tar' ? undefined : (process.env.ZIPWRIGHT_PASSWORD ?? typedPassword(signal));
  return {
    file,
    source,
    start,
    isSequential: !!format && !!FORMATS[format].isSequential,
    options: { ...options, password },
  };
}

/** Runs the work of a reading command, with a progress bar. */
export async function reading<Result>(
  quiet: boolean | undefined,
  work: (onProgress?: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  try {
    return await withProgress(quiet, work);
  } catch (error) {
    if (!(error instanceof ZipwrightError) || error.code !== 'PASSWORD_REQUIRED') throw error;
    throw new ZipwrightError(error.code, 'the entry is encrypted: set ZIPWRIGHT_PASSWORD', error);
  }
}
