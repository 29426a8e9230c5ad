// The options of each function. The type checker holds each list to the function's public type.

import type { CommonOptions } from '../api/common-types';
import type {
  CompressFileOptions,
  CompressOptions,
  CompressStreamOptions,
  DecompressFileOptions,
  DecompressOptions,
} from '../api/compress-types';
import type {
  ExtractArchiveOptions,
  OpenArchiveOptions,
  ReadArchiveOptions,
  ReadEntryOptions,
  ReaderExtractOptions,
  TestArchiveOptions,
  UntarOptions,
  UnzipOptions,
} from '../api/reading-types';
import type { SevenZipOptions } from '../api/sevenzip-types';
import type { HttpSourceOptions } from '../api/source-types';
import type { TarOptions, TarStreamOptions } from '../api/tar-types';
import type { UpdateOptions } from '../api/update-types';
import type { StreamRange, ZipBufferOptions, ZipOptions, ZipStreamOptions } from '../api/writing-types';
import type { Keys } from './option-keys';

function keys<Options>(owner: string, options: Record<keyof Options, 1>, more?: Partial<Keys>): Keys {
  return { owner, options: Object.keys(options), ...more };
}

const common = { threads: 1, signal: 1, onProgress: 1 } as const;
const selecting = { ...common, include: 1, exclude: 1, filter: 1, map: 1, keepGoing: 1 } as const;
const storing = { ...selecting, level: 1, followSymlinks: 1, mtime: 1 } as const;
const zipping = {
  ...storing,
  method: 1,
  password: 1,
  encryption: 1,
  codePage: 1,
  comment: 1,
  preserve: 1,
} as const;
const tarEntries = { ...storing, zstdLevel: 1, preserve: 1, numericOwner: 1, hardLinks: 1 } as const;
const tarring = { ...tarEntries, format: 1 } as const;
const restoring = { preserve: 1, numericOwner: 1, symlinks: 1, keepFolderLinks: 1 } as const;
const placing = { ...selecting, ...restoring, entries: 1, strip: 1, umask: 1, overwrite: 1 } as const;
const extracting = { ...placing, limits: 1 } as const;
const opening = { ...common, password: 1, codePage: 1, limits: 1 } as const;
const coding = { ...common, format: 1, dictionary: 1, windowBits: 1 } as const;
const compressing = { ...coding, level: 1, zstdLevel: 1, strategy: 1, memLevel: 1 } as const;
const decompressing = { ...coding, limits: 1, onWarning: 1 } as const;
const range = { start: 1, end: 1 } as const;

const WRITES = { writes: true };
const READS_ARCHIVE = { limits: ['maxTotalSize', 'maxEntrySize', 'maxEntries', 'maxDictionarySize'] };
const READS_STREAM = { limits: ['maxOutputSize', 'maxDictionarySize'] };

export const KNOWN = {
  zip: keys<ZipOptions>('zip', { ...zipping, overwrite: 1, volumeSize: 1 }, WRITES),
  zipStream: keys<ZipStreamOptions & StreamRange>('zipStream', { ...zipping, ...range }, WRITES),
  zipSize: keys<ZipStreamOptions & StreamRange>('zipSize', { ...zipping, ...range }, WRITES),
  zipBuffer: keys<ZipBufferOptions>('zipBuffer', { ...zipping, onSummary: 1 }, WRITES),
  tar: keys<TarOptions>('tar', { ...tarring, overwrite: 1 }, WRITES),
  sevenZip: keys<SevenZipOptions>(
    'sevenZip',
    { ...storing, method: 1, password: 1, encryption: 1, volumeSize: 1, overwrite: 1 },
    WRITES,
  ),
  tarStream: keys<TarStreamOptions & StreamRange>('tarStream', { ...tarring, ...range }, WRITES),
  tarSize: keys<TarStreamOptions & StreamRange>('tarSize', { ...tarring, ...range }, WRITES),
  updateArchive: keys<UpdateOptions>(
    'updateArchive',
    { ...zipping, ...tarEntries, reencrypt: 1, replace: 1 },
    WRITES,
  ),
  unzip: keys<UnzipOptions>('unzip', { ...extracting, ...opening }, READS_ARCHIVE),
  untar: keys<UntarOptions>('untar', { ...extracting, concatenated: 1 }, READS_ARCHIVE),
  openZip: keys<CommonOptions & Pick<UnzipOptions, keyof typeof opening>>('openZip', opening, READS_ARCHIVE),
  extract: keys<ExtractArchiveOptions>(
    'extract',
    { ...extracting, ...opening, concatenated: 1 },
    READS_ARCHIVE,
  ),
  openArchive: keys<CommonOptions & OpenArchiveOptions>(
    'openArchive',
    { ...opening, concatenated: 1 },
    READS_ARCHIVE,
  ),
  read: keys<ReadEntryOptions>('a reader', { ...common, password: 1, start: 1, end: 1 }),
  readerExtract: keys<ReaderExtractOptions>("a reader's extract", { ...placing, password: 1 }),
  test: keys<TestArchiveOptions>("a reader's test", { ...common, password: 1, keepGoing: 1 }),
  readArchive: keys<ReadArchiveOptions>('readArchive', { ...opening, concatenated: 1 }, READS_ARCHIVE),
  httpSource: keys<HttpSourceOptions>('httpSource', { headers: 1, fetch: 1, timeout: 1, signal: 1 }),
  compress: keys<CompressOptions>('compress', compressing, WRITES),
  compressStream: keys<CompressStreamOptions>('compressStream', { ...compressing, size: 1 }, WRITES),
  compressFile: keys<CompressFileOptions>('compressFile', { ...compressing, overwrite: 1 }, WRITES),
  decompress: keys<DecompressOptions>('decompress', decompressing, READS_STREAM),
  decompressFile: keys<DecompressFileOptions>(
    'decompressFile',
    { ...decompressing, overwrite: 1 },
    READS_STREAM,
  ),
} as const;
