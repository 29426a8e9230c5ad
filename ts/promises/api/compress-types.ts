import type { Transform } from 'node:stream';
import type { CodecWith } from '../../base/codecs';
import type { CommonOptions } from './common-types';

/** `deflate` is the bare stream, with no header. `lzw` is Unix compress (.Z). */
export type CompressionFormat = CodecWith<'isWritten'>;

/** What can be compressed, and also `lzma` (.lzma) and `lzip` (.lz). */
export type DecompressionFormat = CodecWith<'suffixes'>;

export interface CompressOptions extends CommonOptions {
  /**
   * The format to write.
   * @defaultValue `'gzip'`
   */
  format?: CompressionFormat | undefined;
  /**
   * From 0 to 9. As in zlib, -1 is the default.
   * @defaultValue `6`
   */
  level?: number | undefined;
  /**
   * For `zstd`, in place of `level`: the `zstd` command's own scale. It goes from 1 to 22, and below 0 for
   * the levels of `--fast`.
   * @defaultValue `3`, which is what `level` 6 means
   */
  zstdLevel?: number | undefined;
  /**
   * For `zlib`, `deflate` and `zstd`: bytes that the data is likely to resemble, or a dictionary from
   * `zstd --train`. Decompressing needs the same one.
   */
  dictionary?: Uint8Array | undefined;
  /**
   * For `gzip`, `zlib` and `deflate`: one of `zlib.constants`, such as `Z_RLE`. With this, `windowBits`,
   * `memLevel` or `dictionary`, zlib itself compresses, on one thread.
   * @defaultValue `Z_DEFAULT_STRATEGY`
   */
  strategy?: number | undefined;
  /**
   * For `gzip`, `zlib` and `deflate`: from 8 to 15. No match reaches back more than 2 to this power.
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
   * How many bytes will be written. `zstd` states it in its header, which some readers insist on. Any other
   * number of bytes fails with `EINVAL`.
   */
  size?: number | undefined;
}

export interface CompressStream extends Transform {
  /**
   * Emits all that was written before it, so that a receiver can decode that much. `kind` is one of
   * `zlib.constants`, and by default `Z_SYNC_FLUSH`. `lzw` cannot be flushed.
   */
  flush(kind?: number, callback?: (error?: Error | null) => void): void;
  flush(callback: (error?: Error | null) => void): void;
}

export interface DecompressStream extends Transform {
  /** Calls back once all that was written before it has been decoded and emitted. */
  flush(callback: (error?: Error | null) => void): void;
}

export interface DecompressOptions extends CommonOptions {
  /** By default it is told from the first bytes, which works for all but `deflate`. */
  format?: DecompressionFormat | undefined;
  /**
   * For `zlib`, `deflate` and `zstd`: the one that compressed the data. A missing or wrong one fails with
   * `UNSUPPORTED`. Bare `deflate` has no checksum, so there a wrong one can give wrong bytes.
   */
  dictionary?: Uint8Array | undefined;
  /**
   * For `gzip`, `zlib` and `deflate`: from 8 to 15. Only 2 to this power of bytes are kept as history, and
   * data that needs more fails with `LIMIT_EXCEEDED`.
   * @defaultValue `15`
   */
  windowBits?: number | undefined;
  /** Set these for data from strangers. */
  limits?: DecompressLimits | undefined;
  /** Told of junk that was ignored after the data. `name` is the file's, or empty. */
  onWarning?: ((warning: { name: string; reason: string }) => void) | undefined;
}

/** In bytes. Going past one fails with `LIMIT_EXCEEDED`. */
export interface DecompressLimits {
  /** The most that the data may decompress to. */
  maxOutputSize?: number | undefined;
  /**
   * The most history that xz, lzma, lzip or zstd data may need in memory.
   * @defaultValue 1 GiB
   */
  maxDictionarySize?: number | undefined;
}

export interface CompressFileOptions extends CompressOptions {
  /** By default it follows the destination's suffix, or else is `gzip`. */
  format?: CompressionFormat | undefined;
  /**
   * With false, an existing destination fails with `EEXIST`.
   * @defaultValue `true`
   */
  overwrite?: boolean | undefined;
}

export interface DecompressFileOptions extends DecompressOptions, Pick<CompressFileOptions, 'overwrite'> {}
