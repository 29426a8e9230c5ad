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
 * @param options The format and the level.
 * @returns The compressed bytes.
 * @throws LIMIT_EXCEEDED when the result would take 4 GiB or more.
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
 * Compresses as `compress` does, but blocks the thread.
 * @param data What to compress.
 * @param options The format and the level.
 * @returns The compressed bytes.
 * @throws LIMIT_EXCEEDED when the result would take 4 GiB or more.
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
 * Makes a stream that compresses what is written to it. To work on all cores, it holds back 1 MiB of input or more,
 * until `flush` or the end.
 * @param options The format and the level.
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
 * Decompresses as `decompress` does, but blocks the thread.
 * @param data The compressed bytes.
 * @param options The format, if it is bare `deflate`, and limits.
 * @returns The original bytes.
 * @throws NOT_AN_ARCHIVE when the data is in no format that we read, or not in `format`.
 * @throws CORRUPT when it is damaged or cut short.
 * @throws UNSUPPORTED when its dictionary is missing or wrong.
 * @throws LIMIT_EXCEEDED when it goes past one of `limits`.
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
 * Makes a stream that decompresses what is written to it. It hands over bytes before it reaches the checksum, so
 * trust them once it has ended.
 * @param options The format, if it is bare `deflate`, and limits.
 * @returns A `Transform` stream with a `flush` method.
 * @throws NOT_AN_ARCHIVE when the data is in no format that we read, or not in `format`.
 * @throws CORRUPT when it is damaged or cut short.
 * @throws UNSUPPORTED when its dictionary is missing or wrong.
 * @throws LIMIT_EXCEEDED when it goes past one of `limits`.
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
 * Compresses one file into another, which appears whole or not at all.
 * @remarks
 * The output gets the input's time and, outside Windows, its permissions. It is never more open to others than a file
 * that it replaces, and a group's rights do not pass to another group.
 * @param from The file to compress, which is kept, or a stream.
 * @param to The file to write. Its suffix chooses the format.
 * @param options The format and the level.
 * @returns The sizes, and a warning if the input grew meanwhile.
 * @throws UNSUPPORTED when there is no `format`, and the suffix names another, such as `.zip`, `.7z` or `.br`.
 * @throws EIO when the input shrinks or is overwritten while it is read.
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
 * Decompresses one file into another, which appears whole or not at all.
 * @remarks
 * The output gets the input's time and, outside Windows, its permissions. It is never more open to others than a file
 * that it replaces, and a group's rights do not pass to another group.
 * @param from The compressed file, which is kept, or a stream. A file named `.deflate` is taken for bare deflate.
 * @param to The file to write.
 * @param options The format and limits.
 * @returns The sizes, and a warning about any junk after the data.
 * @throws NOT_AN_ARCHIVE when the data is in no format that we read, or not in `format`.
 * @throws CORRUPT when it is damaged or cut short.
 * @throws UNSUPPORTED when its dictionary is missing or wrong.
 * @throws LIMIT_EXCEEDED when it goes past one of `limits`.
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
 * Computes the CRC-32 of ZIP and gzip.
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
