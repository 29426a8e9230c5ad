import { createReadStream, lstatSync, type Stats, statSync } from 'node:fs';
import path from 'node:path';
import type { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { runAsync } from '../engine/drivers';
import { FileWriter } from '../engine/file-stream';
import { SUFFIXES, suffixOf } from '../engine/suffixes';
import { ZipwrightError } from '../error';
import { type CommonOptions, type CompressionFormat, compressStream, decompressStream } from '../promises';
import { type Flags, numberFlag, UsageError } from './arguments';
import { binaryOutput, standardInput, withProgress } from './terminal';

const READ_SIZE = 1024 * 1024;

const formatOfName = (file: string): CompressionFormat | undefined => suffixOf(file)?.format;

function withoutSuffix(file: string): string {
  const known = suffixOf(file);
  if (!known || !path.extname(file))
    throw new UsageError(`"${file}" has no known suffix, so the output must be named`);
  return file.slice(0, -known.suffix.length) + known.plain;
}

function chooseFiles(
  operands: string[],
  flags: Flags,
  defaultOutput: (input: string) => string,
): { input: string; output: string } {
  const [input = '-', named = flags.output, ...extra] = operands;
  if (extra.length > 0 || (operands.length > 1 && flags.output !== undefined))
    throw new UsageError('there are too many files');
  const output = named ?? (input === '-' ? '-' : defaultOutput(input));
  const mayReplace = !flags['no-overwrite'] && (named !== undefined || flags.force);
  if (output !== '-' && !mayReplace && lstatSync(output, { throwIfNoEntry: false })) {
    throw new ZipwrightError('EEXIST', 'the output exists already', { path: output });
  }
  return { input, output };
}

async function writeWhole(
  file: string,
  source: Stats | undefined,
  chunks: AsyncIterable<Buffer>,
): Promise<void> {
  // What was private must not become readable by being compressed.
  const umask = process.umask(0o077);
  process.umask(umask | (source?.isFile() ? ~source.mode & 0o077 : 0));
  const writer = await runAsync(FileWriter.open(file, 'replace'));
  try {
    for await (const chunk of chunks) await runAsync(writer.write(chunk));
    await runAsync(writer.commit());
  } finally {
    writer.close();
  }
}

function code(
  { input, output }: { input: string; output: string },
  flags: Flags,
  signal: AbortSignal,
  make: (options: CommonOptions) => Transform,
): Promise<void> {
  const info = input === '-' ? undefined : statSync(input);
  if (info?.isDirectory())
    throw new ZipwrightError('EISDIR', 'expected a file, found a directory', { path: input });
  return withProgress(flags.quiet, async (draw) => {
    const onProgress: CommonOptions['onProgress'] =
      draw && ((progress) => draw({ ...progress, bytesTotal: info?.size }));
    const coder = make({ threads: numberFlag(flags, 'threads'), signal, onProgress });
    const source =
      input === '-' ? standardInput(signal) : createReadStream(input, { highWaterMark: READ_SIZE });
    try {
      if (output === '-') await pipeline(source, coder, process.stdout);
      else await Promise.all([pipeline(source, coder), writeWhole(output, info, coder)]);
    } catch (error) {
      if (!(error instanceof ZipwrightError) || error.path || input === '-') throw error;
      throw new ZipwrightError(error.code, error.message, { path: input });
    }
  });
}

export async function compressFile(operands: string[], flags: Flags, signal: AbortSignal): Promise<void> {
  const format =
    (flags.format as CompressionFormat | undefined) ??
    formatOfName(operands[1] ?? flags.output ?? '') ??
    'gzip';
  const files = chooseFiles(operands, flags, (input) => input + SUFFIXES[format]);
  if (files.output === '-') binaryOutput();
  await code(files, flags, signal, (options) =>
    compressStream({ ...options, format, level: numberFlag(flags, 'level') }),
  );
}

export async function decompressFile(operands: string[], flags: Flags, signal: AbortSignal): Promise<void> {
  const files = chooseFiles(operands, flags, withoutSuffix);
  const format =
    (flags.format as CompressionFormat | undefined) ??
    (formatOfName(files.input) === 'deflate' ? 'deflate' : undefined);
  const limits = { maxOutputSize: numberFlag(flags, 'max-size') };
  await code(files, flags, signal, (options) => decompressStream({ ...options, format, limits }));
}
