import type { Readable, Transform } from 'node:stream';
import type { ErrorCode } from '../error';

/** A file or directory, as a path or a `file:` URL. */
export type PathLike = string | URL;

/** What `filter` is told about an entry. */
export interface EntryInfo {
  /** With forward slashes. A directory's ends in one. */
  readonly name: string;
  /** `hardlink` and `other` (a device or a pipe) occur only in tar archives. */
  readonly type: 'file' | 'directory' | 'symlink' | 'hardlink' | 'other';
  /** In bytes. Undefined for a stream that has not been read. */
  readonly size: number | undefined;
  readonly mtime: Date;
  /** The permission bits. Undefined when the archive has none. */
  readonly mode: number | undefined;
}

export interface Progress {
  bytesDone: number;
  /** Undefined when it cannot be known beforehand, as with a stream. */
  bytesTotal: number | undefined;
  entriesDone: number;
  entriesTotal: number | undefined;
}

export interface Summary {
  /** How many entries were written or extracted, directories and links included. */
  entries: number;
  bytesIn: number;
  bytesOut: number;
  /** What was left out, other than by choice. What failed has a `code`. */
  skipped: { name: string; reason: string; code?: ErrorCode }[];
  /** What was guessed or tolerated. */
  warnings: { name: string; reason: string }[];
}

export interface CommonOptions {
  /** The most threads to use. By default, one for each core. */
  threads?: number | undefined;
  /** Stops the work. The call then fails with `ABORTED`. */
  signal?: AbortSignal | undefined;
  /** Called at the start, as the work advances, and once it is complete. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

export type ZipMethod = 'store' | 'deflate' | 'deflate64' | 'bzip2' | 'lzma' | 'xz' | 'zstd' | 'ppmd';

/** Going past one fails with `LIMIT_EXCEEDED`. Sizes are in bytes, after decompression. */
export interface ArchiveLimits {
  maxEntries?: number | undefined;
  maxEntrySize?: number | undefined;
  maxTotalSize?: number | undefined;
}

export interface ExtractOptions extends CommonOptions {
  /** Globs. Only entries that match one are extracted. */
  include?: string | readonly string[] | undefined;
  /** Globs. Entries that match one are left out, and a folder takes its contents with it. */
  exclude?: string | readonly string[] | undefined;
  /** Return false to leave an entry out. */
  filter?: ((entry: EntryInfo) => unknown) | undefined;
  /** How many leading folders to drop from each name, after `include`, `exclude` and `filter` have seen it. */
  strip?: number | undefined;
  /** Returns what to change about an entry, if anything. It sees the name after `strip`. */
  map?: ((entry: EntryInfo) => ExtractChanges | undefined) | undefined;
  /** With false, existing files are kept and listed as skipped. */
  overwrite?: boolean | undefined;
  /** Permission bits that nothing extracted gets. The default is 0o002. */
  umask?: number | undefined;
  /** Lists an entry that fails in `skipped`, and does the rest. Limits and aborts still stop the call. */
  keepGoing?: boolean | undefined;
  limits?: ArchiveLimits | undefined;
}

interface ExtractChanges {
  name?: string | undefined;
  mode?: number | undefined;
  mtime?: Date | number | undefined;
}

export interface UntarOptions extends ExtractOptions {
  /** Reads on past the end of the archive, into any that follow it. */
  concatenated?: boolean | undefined;
}

export interface OpenZipOptions extends Omit<CommonOptions, 'onProgress'> {
  password?: string | undefined;
  /** The Windows code page of names that are not marked as Unicode, and of a ZipCrypto password. */
  codePage?: number | undefined;
  limits?: ArchiveLimits | undefined;
}

export interface UnzipOptions extends ExtractOptions, OpenZipOptions {}

/** `deflate` is the bare stream, with no header. `lzw` is Unix compress (.Z). */
export type CompressionFormat = 'gzip' | 'zlib' | 'deflate' | 'bzip2' | 'xz' | 'zstd' | 'lzw';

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

export interface ZipReaderEntry extends EntryInfo {
  readonly type: 'file' | 'directory' | 'symlink';
  readonly size: number;
  readonly compressedSize: number;
  /** 0 for most AES entries, which rely on their authentication code. */
  readonly crc32: number;
  /** For a method that cannot be written, such as shrink (1) or implode (6), its number. */
  readonly method: ZipMethod | number;
  readonly encrypted: boolean;
  readonly comment: string;
}

/** An open archive. Any number of reads may run at once. */
export interface ZipReader extends AsyncDisposable {
  /** In the archive's order. */
  readonly entries: readonly ZipReaderEntry[];
  readonly comment: string;
  /** What was guessed or tolerated in the archive's directory. */
  readonly warnings: Summary['warnings'];
  /** The entry with exactly this name; the last, if there are several. */
  get(name: string): ZipReaderEntry | undefined;
  /** The entry's contents, verified. */
  read(entry: string | ZipReaderEntry, options?: CommonOptions): Promise<Buffer>;
  /** The entry's contents as a stream. Damage destroys it before its last bytes. */
  stream(entry: string | ZipReaderEntry, options?: CommonOptions): Readable;
  /** Reads and verifies every entry, writing nothing. Rejects with the first fault, unless it keeps going. */
  test(options?: CommonOptions & Pick<ExtractOptions, 'keepGoing'>): Promise<Summary>;
  /** Waits for reads in progress. Streams that are open keep the file until they end. */
  close(): Promise<void>;
}
