// The commands compress and decompress.

import { createReadStream, lstatSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { alternatives, codecOfSignature, codecsTaking, codecsWith } from '../base/codecs';
import { FOREIGN_SUFFIX, suffixOf, usualSuffix } from '../base/suffixes';
import {
  type CompressionFormat,
  compressFile,
  compressStream,
  decompressFile,
  decompressStream,
  type Progress,
  ZipwrightError,
} from '../index';
import { type Flags, maxSize, numberFlag, sizeFlag, UsageError } from './arguments';
import { isDescriptor, startOf } from './kinds';
import { warn } from './report';
import { binaryOutput, standardInput, withProgress } from './terminal';

const READ_SIZE = 1024 * 1024;

function withoutSuffix(file: string): string {
  const known = suffixOf(file);
  if (!known || !path.extname(file))
    throw new UsageError(`"${file}" has no known suffix, so the output must be named`);
  return file.slice(0, -known.suffix.length) + known.plain;
}

/** To gzip, a second name is a second input. It is taken for one unless it looks like an earlier output. */
function seemsAnInput(file: string, decode: boolean, flags: Flags): boolean {
  const start = startOf(file);
  if (start.length === 0 || isDescriptor(file)) return false;
  const isCompressed = codecOfSignature(start) !== undefined;
  if (decode) return suffixOf(file) !== undefined && isCompressed;
  const wouldHaveSignature = codecsWith('signature').some((name) => name === (flags.format ?? 'gzip'));
  return !suffixOf(file) && !isCompressed && wouldHaveSignature;
}

function chooseFiles(decode: boolean, operands: string[], flags: Flags): { input: string; output: string } {
  const [input = '-', second] = operands;
  const named = [second, flags.output, flags.stdout ? '-' : undefined].filter((name) => name !== undefined);
  if (operands.length > 2 || named.length > 1) throw new UsageError('there are too many files');
  const suffix = usualSuffix(flags.format ?? 'gzip');
  const output = named[0] ?? (input === '-' ? '-' : decode ? withoutSuffix(input) : input + suffix);
  if (output === '-' || !lstatSync(output, { throwIfNoEntry: false })) return { input, output };
  const isMeant =
    flags.force || (named.length > 0 && !(second && input !== '-' && seemsAnInput(second, decode, flags)));
  if (isMeant && !flags['no-overwrite']) return { input, output };
  throw new ZipwrightError(
    'EEXIST',
    `the output exists already${flags['no-overwrite'] ? '' : ': give -f to replace it'}`,
    { path: output },
  );
}

function formatOf(
  decode: boolean,
  input: string,
  output: string,
  { format }: Flags,
): CompressionFormat | undefined {
  const named = suffixOf(decode ? input : output)?.format;
  // The first bytes tell every format but bare deflate.
  if (decode) return (format as CompressionFormat | undefined) ?? (named === 'deflate' ? named : undefined);
  if (format && named && format !== named)
    warn({ name: output, reason: `it will be ${format}, whatever its suffix says` });
  if (!format && FOREIGN_SUFFIX.test(output))
    throw new UsageError(`compress cannot write "${output}": choose another suffix, or give --format`);
  return (format ?? named) as CompressionFormat | undefined;
}

/** `format` is undefined while the first bytes have yet to tell it. */
function tuningOf(flags: Flags, format: string | undefined) {
  const tuning = {
    zstdLevel: numberFlag(flags, 'zstd-level'),
    strategy: numberFlag(flags, 'strategy'),
    windowBits: numberFlag(flags, 'window-bits'),
    memLevel: numberFlag(flags, 'mem-level'),
    dictionary: flags.dictionary === undefined ? undefined : readFileSync(flags.dictionary),
  };
  for (const [option, value] of Object.entries(tuning)) {
    if (value === undefined || format === undefined || codecsTaking(option).includes(format)) continue;
    const flag = option.replace(/[A-Z]/, '-$&').toLowerCase();
    throw new UsageError(`--${flag} is for ${alternatives(codecsTaking(option))}, not ${format}`);
  }
  return tuning;
}

export async function codeFile(
  decode: boolean,
  operands: string[],
  flags: Flags,
  signal: AbortSignal,
): Promise<void> {
  const { input, output } = chooseFiles(decode, operands, flags);
  const format = formatOf(decode, input, output, flags);
  const options = {
    format,
    ...tuningOf(flags, decode ? format : (format ?? 'gzip')),
    threads: numberFlag(flags, 'threads'),
    signal,
    ...(decode
      ? {
          limits: { maxOutputSize: maxSize(flags), maxDictionarySize: sizeFlag(flags, 'max-dictionary') },
          onWarning: warn,
        }
      : { level: numberFlag(flags, 'level') }),
  };
  if (output === '-' && !decode) binaryOutput();
  const info = input === '-' ? undefined : statSync(input);
  if (info?.isDirectory())
    throw new ZipwrightError('EISDIR', 'expected a file, found a directory', { path: input });

  const overwrite = !flags['no-overwrite'];
  await withProgress(flags.quiet, async (draw) => {
    // zstd states the size. A short file's is found by reading it, since those of /proc and /sys claim false ones.
    const size =
      !decode && format === 'zstd' && info?.isFile() && info.size > READ_SIZE ? info.size : undefined;
    const reading = { highWaterMark: READ_SIZE, end: (size ?? Number.POSITIVE_INFINITY) - 1 };
    const openInput = (): Readable => (info ? createReadStream(input, reading) : standardInput(signal));
    try {
      if (output !== '-') {
        const from = info?.isFile() ? input : openInput();
        const whole = { ...options, overwrite, onProgress: draw };
        if (decode) await decompressFile(from, output, whole);
        else (await compressFile(from, output, whole)).warnings.forEach(warn);
        return;
      }
      const onProgress = draw && ((progress: Progress) => draw({ ...progress, bytesTotal: info?.size }));
      const coder = decode
        ? decompressStream({ ...options, onProgress })
        : compressStream({ ...options, size, onProgress });
      // A failure of the source reaches the output through the coder.
      pipeline(openInput(), coder).catch(() => {});
      await pipeline(coder, process.stdout);
      if (size && statSync(input).size > size)
        warn({
          name: input,
          reason: `the file grew while it was read, so only its first ${size} bytes are stored`,
        });
    } catch (error) {
      if (!(error instanceof ZipwrightError) || error.path || !info) throw error;
      throw new ZipwrightError(error.code, error.message, { path: input });
    }
  });
}
