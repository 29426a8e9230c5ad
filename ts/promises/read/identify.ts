// Telling an archive's format from its content.

import { alternatives, codecOfSignature, codecOfStart, type FileCodec } from '../../base/codecs';
import {
  FORMAT_NAMES,
  FORMATS,
  type FormatName,
  formatOfStart,
  isAllZeros,
  isEnoughToTell,
  unreadFormatOf,
} from '../../base/formats';
import type { Limits } from '../../engine/extraction';
import { refuseOtherFormat } from '../../engine/input/other-formats';
import { ZipwrightError } from '../../error';
import type { PromiseCall } from '../call/promise-call';
import { READ_FORMATS } from '../formats';
import { decodedChunks } from '../formats/compressed-file/decoding';
import { compressedFile } from '../formats/compressed-file/reader';
import type { ArchiveInput } from './archive-input';
import type { ArchiveReader, ReadFormat, ReadSettings } from './archive-reader';

// Of GNU tar, which pads an empty archive the most.
const LONGEST_EMPTY_TAR = 10_240;

async function startOf(chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  let start = Buffer.alloc(0);
  for await (const chunk of chunks) {
    start = Buffer.concat([start, chunk]);
    if (isEnoughToTell(start)) break;
  }
  return start;
}

const hasCode = (error: unknown, ...codes: string[]): boolean =>
  error instanceof ZipwrightError && codes.includes(error.code);

async function holdsTar(
  input: ArchiveInput,
  codec: FileCodec,
  limits: Limits,
  call: PromiseCall,
): Promise<boolean> {
  const decoded = (chunks: AsyncIterable<Uint8Array>, layer = codec): AsyncIterable<Uint8Array> =>
    decodedChunks(chunks, { codec: layer, limits, path: input.path, threads: 1 }, call);
  let start = await startOf(decoded(input.peek(call)));
  // A web server may have compressed a tarball once more.
  const inner = formatOfStart(start) ? undefined : codecOfStart(start);
  if (inner && inner !== 'zlib')
    start = await startOf(decoded(decoded(input.peek(call)), inner)).catch(() => start);
  if (isAllZeros(start))
    return start.length >= 1024 && start.length <= LONGEST_EMPTY_TAR && start.length % 512 === 0;
  // No tar program writes bare zlib, and the scanner does not look for it.
  return codec !== 'zlib' && formatOfStart(start) === 'tar';
}

/** Undefined when the first bytes tell nothing. */
export async function identify(
  input: ArchiveInput,
  limits: Limits,
  call: PromiseCall,
): Promise<ReadFormat | undefined> {
  const start = await startOf(input.peek(call));
  const name = formatOfStart(start);
  if (name) return READ_FORMATS[name];
  const unread = unreadFormatOf(start);
  if (unread)
    throw new ZipwrightError('UNSUPPORTED', `it is ${unread}, which zipwright does not read`, {
      path: input.path,
    });
  const codec = codecOfStart(start);
  if (!codec) return undefined;
  try {
    return (await holdsTar(input, codec, limits, call)) ? READ_FORMATS.tar : compressedFile(codec);
  } catch (error) {
    // Without a signature, the codec was only a guess.
    if (codecOfSignature(start) || !hasCode(error, 'CORRUPT', 'NOT_AN_ARCHIVE', 'UNSUPPORTED', 'EINVAL'))
      throw error;
    return undefined;
  }
}

export function unknownFormat(path: string | undefined): ZipwrightError {
  const titles = [...FORMAT_NAMES.map((name) => FORMATS[name].title), 'a compressed file'];
  return new ZipwrightError('NOT_AN_ARCHIVE', `not ${alternatives(titles)}`, { path });
}

/** For an input whose first bytes tell nothing: tries each format that a program may come before. */
export async function openBehindProgram(
  input: ArchiveInput,
  settings: ReadSettings,
  call: PromiseCall,
): Promise<ArchiveReader> {
  for (const name of FORMAT_NAMES.filter((format) => FORMATS[format].allowsBytesInFront)) {
    try {
      return await READ_FORMATS[name].open(input, settings, call);
    } catch (error) {
      if (!hasCode(error, 'NOT_AN_ARCHIVE')) throw error;
    }
  }
  throw unknownFormat(input.path);
}

export async function openAnyFormat(
  input: ArchiveInput,
  settings: ReadSettings,
  call: PromiseCall,
): Promise<ArchiveReader> {
  const format = await identify(input, settings.limits, call);
  await input.endPeeking();
  return format ? format.open(input, settings, call) : openBehindProgram(input, settings, call);
}

/** For a function that reads one format only. If `work` finds none of it, the failure says what is there instead. */
export async function namingOtherFormat<Result>(
  input: ArchiveInput,
  expected: FormatName,
  call: PromiseCall,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    // A ZIP is found from its end, so a part of one inside another archive looks like damage.
    const codes = expected === 'zip' ? ['NOT_AN_ARCHIVE', 'CORRUPT'] : ['NOT_AN_ARCHIVE'];
    if (!hasCode(error, ...codes) || (error as ZipwrightError).entry !== undefined) throw error;
    const start = await input.start(call).catch(() => undefined);
    if (start) refuseOtherFormat(start, expected, input.path);
    throw error;
  }
}
