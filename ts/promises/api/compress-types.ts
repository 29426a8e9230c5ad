import type { Transform } from 'node:stream';
import type { CodecWith } from '../../base/codecs';
import type { CommonOptions } from './common-types';

/** `deflate` is the bare stream, with no header. `lzw` is Unix compress (.Z). */
export type CompressionFormat = CodecWith<'isWritten'>;

/** What can be compressed, and also `lzma` (.lzma) and `lzip` (.lz). */
export type DecompressionFormat = CodecWith<'suffixes'>;

export interface CompressOptions extends CommonOptions {
  /**
   * The format to write. An option that the format does not take gives a process warning.
   * @defaultValue `'gzip'`
   */
  format?: CompressionFormat | undefined;
  /**
   * From 0 to 9. As in zlib, -1 means the default.
   * @defaultValue `6`
   */
  level?: number | undefined;
  /**
   * For `zstd`, in place of `level`: the `zstd` command's own scale, from 1 to 22, and below 0 for `--fast`. Levels
   * 20 to 22 look back 32 MiB at most.
   * @defaultValue `3`, which is what `level` 6 means
   */
  zstdLevel?: number | undefined;
  /**
   * For `zlib`, `deflate` and `zstd`: bytes that the data is likely to resemble, or a dictionary from
   * `zstd --train`. Decompressing needs the same one.
   */
  dictionary?: Uint8Array | undefined;
  /**
   * For `gzip`, `zlib` and `deflate`: one of `zlib.constants`, such as `Z_RLE`. With this, `windowBits`, `memLevel`
   * or `dictionary`, zlib itself compresses, on one thread and at node:zlib's speed.
   * @defaultValue `Z_DEFAULT_STRATEGY`
   */
  strategy?: number | undefined;
  /**
   * For `gzip`, `zlib` and `deflate`: from 8 to 15. Matches reach back at most 2^`windowBits` bytes.
   * @defaultValue `15`
   */
  windowBits?: number | undefined;
  /**
   * For `gzip`, `zlib` and `deflate`: from 1, for the least memory, to 9.
   * @defaultValue `8`
   */
  memLevel?: number | undefined;
}

export interface CompressStreamOptions extends CompressOptions {
  /**
   * How many bytes will be written; any other number fails with `EINVAL`. `zstd` states it in its header, which
   * some readers insist on. Without it, a stream that is flushed or longer than 8 MiB states no size.
   */
  size?: number | undefined;
}

/**
 * The `Transform` that `compressStream` returns. What a flush does depends on the format:
 *
 * - `gzip`, `zlib` and `deflate` write an empty stored block. Later matches still reach back across it, unless it
 *   is a full flush.
 * - `zstd` and `xz` end a block. A full flush fails with `UNSUPPORTED`.
 * - `bzip2` ends its stream, and more input begins another, so the receiver must read several streams in a row.
 * - `lzw` fails with `UNSUPPORTED`.
 */
export interface CompressStream extends Transform {
  /**
   * Emits all that was written before it, so that a receiver can decode that much. `kind` is one of
   * `zlib.constants`: by default `Z_SYNC_FLUSH`, where node:zlib's is `Z_FULL_FLUSH`. `Z_FINISH` completes the
   * data.
   */
  flush(kind?: number, callback?: (error?: Error | null) => void): void;
  flush(callback: (error?: Error | null) => void): void;
}

/** The `Transform` that `decompressStream` returns. It emits flushed data as soon as that has arrived. */
export interface DecompressStream extends Transform {
  /** Calls back once all that was written before it has been decoded and emitted. */
  flush(callback: (error?: Error | null) => void): void;
}

export interface DecompressOptions extends CommonOptions {
  /**
   * The format to read. Bare `deflate` has no signature, so it must be named.
   * @defaultValue detected from the first bytes
   */
  format?: DecompressionFormat | undefined;
  /**
   * For `zlib`, `deflate` and `zstd`: the dictionary that compressed the data. `zlib`, and `zstd` with one from
   * `zstd --train`, record which they need, so a missing or wrong one is `UNSUPPORTED`. Otherwise it cannot be told
   * from damage: the code is `CORRUPT`, and the message names both causes. Bare `deflate` has no checksum, so there
   * a wrong one can give wrong bytes.
   */
  dictionary?: Uint8Array | undefined;
  /**
   * For `gzip`, `zlib` and `deflate`: from 8 to 15. Only 2^`windowBits` bytes of history are kept, and data that
   * needs more fails with `LIMIT_EXCEEDED`.
   * @defaultValue `15`
   */
  windowBits?: number | undefined;
  /** Bounds on the output and on memory. Set them for data from strangers. */
  limits?: DecompressLimits | undefined;
  /** Called when junk after the data was ignored. `name` is the file's name, or empty. */
  onWarning?: ((warning: { name: string; reason: string }) => void) | undefined;
}

/** In bytes. Going past one fails with `LIMIT_EXCEEDED`. */
export interface DecompressLimits {
  /**
   * The most that the data may decompress to.
   * @defaultValue no limit
   */
  maxOutputSize?: number | undefined;
  /**
   * The most history that xz, lzma, lzip or zstd data may need in memory. `zstd --long=31` needs 2 GiB.
   * @defaultValue 1 GiB
   */
  maxDictionarySize?: number | undefined;
}

export interface CompressFileOptions extends CompressOptions {
  /**
   * The format to write.
   * @defaultValue what the destination's suffix names, or else `'gzip'`
   */
  format?: CompressionFormat | undefined;
  /**
   * With false, an existing destination fails with `EEXIST`.
   * @defaultValue `true`
   */
  overwrite?: boolean | undefined;
}

export interface DecompressFileOptions extends DecompressOptions, Pick<CompressFileOptions, 'overwrite'> {}
