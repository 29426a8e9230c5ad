import type { CompressionFormat, CompressOptions, DecompressOptions } from './types';

export interface CompressFileOptions extends CompressOptions {
  /** By default it follows the destination's suffix, or else is `gzip`. */
  format?: CompressionFormat | undefined;
  /** With false, an existing destination fails with `EEXIST`. */
  overwrite?: boolean | undefined;
}

export interface DecompressFileOptions extends DecompressOptions, Pick<CompressFileOptions, 'overwrite'> {}
