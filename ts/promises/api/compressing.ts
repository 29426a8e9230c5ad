import type { PlainBuffer } from '../../base/plain-buffer';
import type { PathLike, Summary } from './common-types';
import type {
  CompressFileOptions,
  CompressOptions,
  CompressStream,
  CompressStreamOptions,
  DecompressFileOptions,
  DecompressOptions,
  DecompressStream,
} from './compress-types';
import { functions } from './load';
import type { ByteStream } from './source-types';

/**
 * Compresses bytes, or a string as UTF-8, on all cores.
 * @param data What to compress.
 * @param options The format and how hard to try.
 * @returns The compressed bytes.
 * @throws ABORTED when `signal` is aborted.
 * @example
 * ```js
 * import { compress } from 'zipwright';
 *
 * const packed = await compress('some text', { format: 'zstd', zstdLevel: 19 });
 * console.log(packed.length);
 * ```
 */
export function compress(
  data: Uint8Array | ArrayBuffer | string,
  options?: CompressOptions,
): Promise<PlainBuffer> {
  return functions().compress(data, options) as Promise<PlainBuffer>;
}

/**
 * `compress`, blocking.
 * @param data What to compress.
 * @param options The format and how hard to try.
 * @returns The compressed bytes.
 * @example
 * ```js
 * import { compressSync } from 'zipwright';
 *
 * const dictionary = Buffer.from('{"status":"delivered","carrier":');
 * console.log(compressSync('{"status":"delivered"}', { format: 'zlib', dictionary }).length);
 * ```
 */
export function compressSync(
  data: Uint8Array | ArrayBuffer | string,
  options?: CompressOptions,
): PlainBuffer {
  return functions().compressSync(data, options) as PlainBuffer;
}

/**
 * Compresses what is written to it. It holds input back so as to work on all cores, until `flush` or the end.
 * @param options The format and how hard to try.
 * @returns A `Transform` stream with a `flush` method.
 * @throws UNSUPPORTED when the format cannot be flushed as asked.
 * @throws EINVAL when `size` proves wrong.
 * @example
 * ```js
 * import { createReadStream, createWriteStream } from 'node:fs';
 * import { pipeline } from 'node:stream/promises';
 * import { compressStream } from 'zipwright';
 *
 * await pipeline(createReadStream('data.txt'), compressStream(), createWriteStream('data.txt.gz'));
 * ```
 */
export function compressStream(options?: CompressStreamOptions): CompressStream {
  return new (functions().CodecStream)(options, false);
}

/**
 * Decompresses bytes, and verifies their checksum.
 * @param data The compressed bytes.
 * @param options The format, if it is bare `deflate`, and limits.
 * @returns The original bytes.
 * @throws NOT_AN_ARCHIVE when the data is in no format that we read, or not in `format`.
 * @throws CORRUPT when it is damaged or cut short.
 * @throws UNSUPPORTED when its dictionary is missing or wrong.
 * @throws LIMIT_EXCEEDED when it goes past one of `limits`.
 * @example
 * ```js
 * import { compress, decompress } from 'zipwright';
 *
 * const packed = await compress('some text');
 * console.log(String(await decompress(packed, { limits: { maxOutputSize: 1e6 } })));
 * ```
 */
export function decompress(
  data: Uint8Array | ArrayBuffer,
  options?: DecompressOptions,
): Promise<PlainBuffer> {
  return functions().decompress(data, options) as Promise<PlainBuffer>;
}

/**
 * `decompress`, blocking. It fails in the same ways.
 * @param data The compressed bytes.
 * @param options The format, if it is bare `deflate`, and limits.
 * @returns The original bytes.
 * @example
 * ```js
 * import { compressSync, decompressSync } from 'zipwright';
 *
 * console.log(String(decompressSync(compressSync('some text', { format: 'xz' }))));
 * ```
 */
export function decompressSync(data: Uint8Array | ArrayBuffer, options?: DecompressOptions): PlainBuffer {
  return functions().decompressSync(data, options) as PlainBuffer;
}

/**
 * Decompresses what is written to it, and fails as `decompress` does. It hands over bytes before it reaches the
 * checksum, so trust them once it has ended.
 * @param options The format, if it is bare `deflate`, and limits.
 * @returns A `Transform` stream with a `flush` method.
 * @example
 * ```js
 * import { createReadStream } from 'node:fs';
 * import { text } from 'node:stream/consumers';
 * import { compressStream, decompressStream } from 'zipwright';
 *
 * const packed = createReadStream('data.txt').pipe(compressStream());
 * console.log((await text(packed.pipe(decompressStream()))).length);
 * ```
 */
export function decompressStream(options?: DecompressOptions): DecompressStream {
  return new (functions().CodecStream)(options, true);
}

/**
 * Compresses one file into another, which appears whole or not at all, with the input's time and permissions.
 * @param from The file to compress, which is kept, or a stream.
 * @param to The file to write. Its suffix chooses the format.
 * @param options The format and how hard to try.
 * @returns The sizes, and a warning if the input grew meanwhile.
 * @throws UNSUPPORTED when the suffix names a format that we do not write, and `format` is not given.
 * @throws EEXIST when `to` exists and `overwrite` is false.
 * @example
 * ```js
 * import { compressFile } from 'zipwright';
 *
 * const { bytesIn, bytesOut } = await compressFile('data.txt', 'data.txt.xz');
 * console.log(bytesOut / bytesIn);
 * ```
 */
export function compressFile(
  from: PathLike | ByteStream,
  to: PathLike,
  options?: CompressFileOptions,
): Promise<Summary> {
  return functions().compressFile(from, to, options);
}

/**
 * Decompresses one file into another, which appears whole or not at all, with the input's time and permissions.
 * It fails as `decompress` does.
 * @param from The compressed file, which is kept, or a stream. A file named `.deflate` is taken for bare deflate.
 * @param to The file to write.
 * @param options The format and limits.
 * @returns The sizes, and a warning about any junk after the data.
 * @throws EEXIST when `to` exists and `overwrite` is false.
 * @example
 * ```js
 * import { compressFile, decompressFile } from 'zipwright';
 *
 * await compressFile('data.txt', 'data.txt.zst');
 * await decompressFile('data.txt.zst', 'copy.txt');
 * ```
 */
export function decompressFile(
  from: PathLike | ByteStream,
  to: PathLike,
  options?: DecompressFileOptions,
): Promise<Summary> {
  return functions().decompressFile(from, to, options);
}

/**
 * The CRC-32 of ZIP and gzip.
 * @param data Bytes, or a string as UTF-8.
 * @param seed An earlier result, to continue it.
 * @returns The checksum, unsigned.
 * @example
 * ```js
 * import { crc32 } from 'zipwright';
 *
 * console.log(crc32('some text') === crc32('text', crc32('some ')));
 * ```
 */
export function crc32(data: Uint8Array | ArrayBuffer | string, seed?: number): number {
  return functions().crc32(data, seed);
}
