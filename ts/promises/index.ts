// The promise and stream API. Its implementation is loaded on first use, which keeps `require` cheap.

import type { Readable, Transform } from 'node:stream';
import { once } from '../base/once';
import type { CompressFileOptions, DecompressFileOptions } from './compress-file-types';
import type {
  AnyArchive,
  ArchiveEntries,
  HttpSourceOptions,
  RangeSource,
  ReadArchiveOptions,
  SeekableArchive,
} from './source-types';
import type { TarOptions, TarSource, TarStreamOptions } from './tar-types';
import type {
  CompressOptions,
  CompressStream,
  DecompressOptions,
  OpenZipOptions,
  PathLike,
  Summary,
  UntarOptions,
  UnzipOptions,
  ZipReader,
} from './types';
import type { ZipBufferOptions, ZipOptions, ZipSource, ZipStreamOptions } from './writing-types';

export type * from './compress-file-types';
export type * from './source-types';
export type * from './tar-types';
export type * from './types';
export type * from './writing-types';

const functions = once((): typeof import('./functions') => require('#functions'));

/** Writes a ZIP archive. The file appears whole or not at all. */
export function zip(source: ZipSource, destination: PathLike, options?: ZipOptions): Promise<Summary> {
  return functions().zip(source, destination, options);
}

/** A ZIP archive as a stream, made as fast as it is read. It emits `summary` just before its end. */
export function zipStream(source: ZipSource, options?: ZipStreamOptions): Readable {
  return functions().zipStream(source, options);
}

/** Writes a tar archive, compressed as its suffix says. The file appears whole or not at all. */
export function tar(source: TarSource, destination: PathLike, options?: TarOptions): Promise<Summary> {
  return functions().tar(source, destination, options);
}

/** A tar archive as a stream, made as fast as it is read. It emits `summary` just before its end. */
export function tarStream(source: TarSource, options?: TarStreamOptions): Readable {
  return functions().tarStream(source, options);
}

/** A ZIP archive in memory. */
export function zipBuffer(source: ZipSource, options?: ZipBufferOptions): Promise<Buffer> {
  return functions().zipBuffer(source, options);
}

/** The length that `zipStream` will give, found without reading any data. Entries must be stored or copied, and of known size. */
export function zipSize(source: ZipSource, options?: ZipStreamOptions): Promise<number> {
  return functions().zipSize(source, options);
}

/** Extracts a ZIP archive. Nothing is written outside `directory`. */
export function unzip(archive: AnyArchive, directory: PathLike, options?: UnzipOptions): Promise<Summary> {
  return functions().unzip(archive, directory, options);
}

/** Extracts a tar archive, plain or compressed. Nothing is written outside `directory`. */
export function untar(archive: AnyArchive, directory: PathLike, options?: UntarOptions): Promise<Summary> {
  return functions().untar(archive, directory, options);
}

/** Opens a ZIP archive to list it and read its entries. Close it. */
export function openZip(archive: SeekableArchive, options?: OpenZipOptions): Promise<ZipReader> {
  return functions().openZip(archive, options);
}

/** The entries of a ZIP or a tar, as they arrive. What you do not read is skipped. */
export function readArchive(archive: AnyArchive, options?: ReadArchiveOptions): ArchiveEntries {
  return functions().readArchive(archive, options);
}

/** One version of an object on a server, for `openZip` and `unzip` to read by range. The URL may be presigned. */
export function httpSource(url: string | URL, options?: HttpSourceOptions): Promise<RangeSource> {
  return functions().httpSource(url, options);
}

/** Compresses bytes, or a string as UTF-8. */
export function compress(data: Uint8Array | string, options?: CompressOptions): Promise<Buffer> {
  return functions().compress(data, options);
}

export function compressSync(data: Uint8Array | string, options?: CompressOptions): Buffer {
  return functions().compressSync(data, options);
}

export function compressStream(options?: CompressOptions): CompressStream {
  return new (functions().CodecStream)(options, false);
}

export function decompress(data: Uint8Array, options?: DecompressOptions): Promise<Buffer> {
  return functions().decompress(data, options);
}

export function decompressSync(data: Uint8Array, options?: DecompressOptions): Buffer {
  return functions().decompressSync(data, options);
}

export function decompressStream(options?: DecompressOptions): Transform {
  return new (functions().CodecStream)(options, true);
}

/** Compresses one file into another, which appears whole or not at all. Its suffix chooses the format. */
export function compressFile(from: PathLike, to: PathLike, options?: CompressFileOptions): Promise<Summary> {
  return functions().compressFile(from, to, options);
}

/** Decompresses one file into another, which appears whole or not at all. */
export function decompressFile(
  from: PathLike,
  to: PathLike,
  options?: DecompressFileOptions,
): Promise<Summary> {
  return functions().decompressFile(from, to, options);
}

/** The CRC-32 of ZIP and gzip, unsigned. Pass an earlier result as `seed` to continue it. */
export function crc32(data: Uint8Array | string, seed?: number): number {
  return functions().crc32(data, seed);
}
