import type { Readable } from 'node:stream';
import type { CommonOptions, EntryInfo, Summary, ZipMethod } from './common-types';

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

export interface ReadArchiveOptions
  extends OpenZipOptions,
    CommonOptions,
    Pick<UntarOptions, 'concatenated'> {}

/**
 * An entry as it arrives. Read it once, before the loop's next turn, or leave it to be skipped. A ZIP keeps
 * modes and links only in its directory, so there `mode` is undefined, and a link is a file that holds its target.
 */
export interface ArchiveEntry extends EntryInfo {
  /** For a link in a tar archive. */
  readonly linkTarget: string | undefined;
  /** The entry's contents. In a ZIP, they are verified. */
  read(): Promise<Buffer>;
  /** The same as a stream. */
  stream(): Readable;
}

export interface ArchiveEntries extends AsyncIterableIterator<ArchiveEntry> {
  /** What was tolerated. Complete once the loop has ended. */
  readonly warnings: Summary['warnings'];
}
