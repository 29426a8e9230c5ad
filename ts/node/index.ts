// The promise and stream API. Each implementation is loaded on first use, which keeps `require` cheap.

import type { Readable, Transform } from 'node:stream';
import { once } from '../text/once';
import type {
  CompressOptions,
  DecompressOptions,
  OpenZipOptions,
  PathLike,
  Summary,
  UntarOptions,
  UnzipOptions,
  ZipOptions,
  ZipReader,
  ZipSource,
  ZipStreamOptions,
} from './types';

export type * from './types';

const writing = once((): typeof import('./zip') => require('./zip'));
const extracting = once((): typeof import('./extract') => require('./extract'));
const reading = once((): typeof import('./reader') => require('./reader'));
const coding = once((): typeof import('./compress') => require('./compress'));
const streaming = once((): typeof import('./codec-stream') => require('./codec-stream'));

/** Writes a ZIP archive. The file appears whole or not at all. */
export function zip(source: ZipSource, destination: PathLike, options?: ZipOptions): Promise<Summary> {
  return writing().zip(source, destination, options);
}

/** A ZIP archive as a stream, made as fast as it is read. It emits `summary` just before its end. */
export function zipStream(source: ZipSource, options?: ZipStreamOptions): Readable {
  return writing().zipStream(source, options);
}

/** Extracts a ZIP archive. Nothing is written outside `directory`. */
export function unzip(
  archive: PathLike | Uint8Array,
  directory: PathLike,
  options?: UnzipOptions,
): Promise<Summary> {
  return extracting().unzip(archive, directory, options);
}

/** Extracts a tar archive: plain, gzip or bzip2. Nothing is written outside `directory`. */
export function untar(
  archive: PathLike | Uint8Array | AsyncIterable<Uint8Array>,
  directory: PathLike,
  options?: UntarOptions,
): Promise<Summary> {
  return extracting().untar(archive, directory, options);
}

/** Opens a ZIP archive to list it and read its entries. Close it. */
export function openZip(archive: PathLike | Uint8Array, options?: OpenZipOptions): Promise<ZipReader> {
  return reading().openZip(archive, options);
}

/** Compresses bytes, or a string as UTF-8. */
export function compress(data: Uint8Array | string, options?: CompressOptions): Promise<Buffer> {
  return coding().compress(data, options);
}

export function compressSync(data: Uint8Array | string, options?: CompressOptions): Buffer {
  return coding().compressSync(data, options);
}

export function compressStream(options?: CompressOptions): Transform {
  return new (streaming().CodecStream)(options, false);
}

export function decompress(data: Uint8Array, options?: DecompressOptions): Promise<Buffer> {
  return coding().decompress(data, options);
}

export function decompressSync(data: Uint8Array, options?: DecompressOptions): Buffer {
  return coding().decompressSync(data, options);
}

export function decompressStream(options?: DecompressOptions): Transform {
  return new (streaming().CodecStream)(options, true);
}

/** The CRC-32 of ZIP and gzip, unsigned. Pass an earlier result as `seed` to continue it. */
export function crc32(data: Uint8Array | string, seed?: number): number {
  return coding().crc32(data, seed);
}
