import type { Transform } from 'node:stream';
import type { CodecWith } from '../../base/codecs';
import type { CommonOptions } from './common-types';

/** `deflate` is the bare stream, with no header. `lzw` is Unix compress (.Z). */
export type CompressionFormat = CodecWith<'isWritten'>;

export interface CompressOptions extends CommonOptions {
  /** The default is `gzip`. */
  format?: CompressionFormat | undefined;
  /** From 0 to 9. The default is 6. */
  level?: number | undefined;
}

export interface CompressStream extends Transform {
  /**
   * Emits all that was written before it, so that a receiver can decode that much. `kind` is one of
   * `zlib.constants`, and by default `Z_SYNC_FLUSH`. `lzw` cannot be flushed.
   */
  flush(kind?: number, callback?: (error?: Error | null) => void): void;
  flush(callback: (error?: Error | null) => void): void;
}

export interface DecompressOptions extends CommonOptions {
  /** By default it is told from the first bytes, which works for all but `deflate`. */
  format?: CompressionFormat | undefined;
  limits?: DecompressLimits | undefined;
  /** Told of junk that was ignored after the data. `name` is the file's, or empty. */
  onWarning?: ((warning: { name: string; reason: string }) => void) | undefined;
}

/** In bytes. Going past one fails with `LIMIT_EXCEEDED`. */
export interface DecompressLimits {
  maxOutputSize?: number | undefined;
  /** The most history that xz or zstd data may need in memory. The default is 1 GiB. */
  maxDictionarySize?: number | undefined;
}

export interface CompressFileOptions extends CompressOptions {
  /** By default it follows the destination's suffix, or else is `gzip`. */
  format?: CompressionFormat | undefined;
  /** With false, an existing destination fails with `EEXIST`. */
  overwrite?: boolean | undefined;
}

export interface DecompressFileOptions extends DecompressOptions, Pick<CompressFileOptions, 'overwrite'> {}
