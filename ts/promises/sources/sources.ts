// Every form in which a caller may give an archive, as one of four.

import type { FileHandle } from 'node:fs/promises';
import { FileReader } from '../../engine/file-stream';
import { partsOf, type Ranges, ReadAhead } from '../../engine/ranges';
import { ZipwrightError } from '../../error';
import type { RangeSource } from '../api/source-types';
import type { PromiseCall } from '../call/promise-call';
import * as check from '../options/check';
import { binaryChunk, discard, holdErrors, pull } from './inflow';
import { isOldStream } from './old-streams';
import { blobRanges, fileRanges, suppliedRanges } from './range-sources';
import { asChunks } from './web-streams';

export type SeekableSource =
  | { kind: 'path'; path: string }
  | { kind: 'bytes'; bytes: Uint8Array }
  | { kind: 'ranges'; open(): Promise<Ranges> | Ranges };

export type Source = SeekableSource | { kind: 'stream'; stream: AsyncIterable<unknown> };

const SEEKABLE = 'a path, bytes, a Blob, a FileHandle or { size, read }';
const CHUNK_SIZE = 512 * 1024;

const hasMethods = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => typeof (value as Record<string, unknown> | null | undefined)?.[name] === 'function');

function seekable(value: unknown, name: string): SeekableSource | undefined {
  if (check.isPath(value) || check.asBytes(value)) {
    const whole = check.pathOrBytes(value, name);
    return typeof whole === 'string' ? { kind: 'path', path: whole } : { kind: 'bytes', bytes: whole };
  }
  if (hasMethods(value, 'slice', 'arrayBuffer'))
    return { kind: 'ranges', open: () => blobRanges(value as Blob) };
  if (hasMethods(value, 'read', 'stat', 'readFile'))
    return { kind: 'ranges', open: () => fileRanges(value as FileHandle) };
  if (!hasMethods(value, 'read') || check.isAsyncIterable(value) || isOldStream(value)) return undefined;
  const size = check.integer(0, Number.MAX_SAFE_INTEGER)((value as RangeSource).size, `${name}.size`);
  return { kind: 'ranges', open: () => suppliedRanges(value as RangeSource, size) };
}

export function seekableSourceOf(value: unknown, name: string): SeekableSource {
  const source = seekable(value, name);
  if (source) return source;
  if (!asChunks(value)) throw check.mismatch(name, SEEKABLE, value);
  throw new TypeError(`${name} must be ${SEEKABLE}: for a stream, use readArchive or unzip`);
}

export function sourceOf(value: unknown, name: string): Source {
  const source = seekable(value, name);
  if (source) return source;
  const stream = asChunks(value);
  if (!stream) throw check.mismatch(name, `a stream, a Request, a Response, ${SEEKABLE}`, value);
  holdErrors(stream);
  return { kind: 'stream', stream };
}

/** Lets go of a source that will not be read to its end. A server can still answer its request. */
export function abandon(source: Source): void {
  if (source.kind === 'stream') discard(source.stream);
}

async function* fileChunks(path: string, call: PromiseCall): AsyncGenerator<Uint8Array> {
  const reader = await call.run(FileReader.open(path));
  try {
    call.totals.bytesTotal ??= reader.size || undefined;
    for (let chunk = await call.run(reader.next()); chunk; chunk = await call.run(reader.next())) yield chunk;
  } finally {
    reader.close();
  }
}

function* slices(bytes: Uint8Array): Generator<Uint8Array> {
  for (let done = 0, { length } = bytes; done < length; done += CHUNK_SIZE)
    yield bytes.subarray(done, done + CHUNK_SIZE);
}

async function* rangeChunks(ranges: Ranges, call: PromiseCall): AsyncGenerator<Uint8Array> {
  const ahead = new ReadAhead(ranges, partsOf({ offset: 0, length: ranges.size }), call.signal);
  try {
    call.totals.bytesTotal ??= ranges.size;
    for (let range = await ahead.next(); range; range = await ahead.next()) yield* slices(range.bytes);
  } finally {
    ahead.close();
  }
}

async function* streamChunks(stream: AsyncIterable<unknown>, call: PromiseCall): AsyncGenerator<Uint8Array> {
  if ((stream as Partial<NodeJS.ReadStream>).readableEnded)
    throw new ZipwrightError('EINVAL', 'the stream has already been read to its end');
  for await (const chunk of pull(stream, call)) yield* slices(binaryChunk(chunk, 'a chunk of the archive'));
}

/** Any source front to back, in chunks that are valid until the next. A known size becomes the call's total. */
export async function* chunksOf(source: Source, call: PromiseCall): AsyncGenerator<Uint8Array> {
  if (source.kind === 'path') yield* fileChunks(source.path, call);
  if (source.kind === 'ranges') yield* rangeChunks(await source.open(), call);
  if (source.kind === 'stream') yield* streamChunks(source.stream, call);
  if (source.kind !== 'bytes') return;
  call.totals.bytesTotal ??= source.bytes.length;
  yield* slices(source.bytes);
}
