import type { Transform } from 'node:stream';
import type { PathLike, Summary } from './common-types';
import type {
  CompressFileOptions,
  CompressOptions,
  CompressStream,
  DecompressFileOptions,
  DecompressOptions,
} from './compress-types';
import { functions } from './load';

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
