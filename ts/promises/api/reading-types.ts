import type { Readable } from 'node:stream';
import type { FileCodec } from '../../base/codecs';
import type { FormatName } from '../../base/formats';
import type { PlainBuffer } from '../../base/plain-buffer';
import type { CommonOptions, EntryInfo, PathLike, Summary, ZipMethod } from './common-types';
import type { RestoreOptions } from './metadata-types';

/** What kind of archive it is. A compressed file that holds no tar goes by its codec's name. */
export type ArchiveFormat = FormatName | FileCodec;

/** Going past one fails with `LIMIT_EXCEEDED`. Sizes are in bytes, after decompression. */
export interface ArchiveLimits {
  /**
   * The most entries in the archive, counting those that you leave out.
   * @defaultValue `5_000_000`
   */
  maxEntries?: number | undefined;
  /**
   * The largest entry that you may extract or read.
   * @defaultValue no limit
   */
  maxEntrySize?: number | undefined;
  /**
   * The most that the entries which you extract or read may come to.
   * @defaultValue no limit
   */
  maxTotalSize?: number | undefined;
  /**
   * The most history that xz, LZMA, zstd or PPMd data may need in memory. Unless you set it, the other limits also
   * bound a tar's history, to 64 MiB more than its entries and their headers may take.
   * @defaultValue 1 GiB
   */
  maxDictionarySize?: number | undefined;
}

/**
 * Asks for a password. It is called only when one is needed, and again after a wrong one, until it has given the
 * same wrong answer 100 times. Entries may have different passwords; when extracting a file, all are asked for
 * before anything is written.
 *
 * `name` is the entry's name, or undefined when the names themselves are encrypted. `attempt` counts from 1. Return
 * `undefined` to give up: the call then fails with `PASSWORD_REQUIRED`, or with `WRONG_PASSWORD` after a wrong one.
 */
export type PasswordPrompt = (request: {
  name: string | undefined;
  attempt: number;
}) => string | undefined | PromiseLike<string | undefined>;

export interface PasswordOption {
  /** For encrypted entries. A function is asked when one is needed, and the right answer is remembered. */
  password?: string | PasswordPrompt | undefined;
}

export interface ExtractOptions extends CommonOptions, RestoreOptions {
  /**
   * The entries to extract, or their exact names: no patterns. A folder brings its contents, and a name that is not
   * in the archive fails with `ENOENT`.
   * @defaultValue all
   */
  entries?: readonly (string | Pick<EntryInfo, 'name'>)[] | undefined;
  /** Globs. Only entries that match one are extracted. */
  include?: string | readonly string[] | undefined;
  /** Globs. Entries that match one are left out, and a folder takes its contents with it. */
  exclude?: string | readonly string[] | undefined;
  /** Return false to leave an entry out. A folder does not take its contents with it. */
  filter?: ((entry: EntryInfo) => unknown) | undefined;
  /**
   * How many leading folders to drop from each name, after `include`, `exclude` and `filter` have seen it. As in
   * tar, a leading `./` counts as a folder. A file that is left with no name is listed in `skipped`.
   * @defaultValue `0`
   */
  strip?: number | undefined;
  /** Returns a new `name`, `mode` or `mtime` for an entry, or nothing. It sees the name after `strip`. */
  map?: ((entry: EntryInfo) => ExtractChanges | undefined) | undefined;
  /**
   * With false, existing files are kept and listed as skipped.
   * @defaultValue `true`
   */
  overwrite?: boolean | undefined;
  /**
   * Permission bits to clear from the stored modes. The process's own umask is not applied.
   * @defaultValue `0o002`, or `0` with `preserve`
   */
  umask?: number | undefined;
  /**
   * Lists an entry that fails in `skipped`, with its `code`, and does the rest. Limits, aborts and a damaged tar
   * header or stream still stop the call.
   * @defaultValue `false`
   */
  keepGoing?: boolean | undefined;
  /** Bounds on entries and sizes. Set them for archives from strangers: by default one may expand to any size. */
  limits?: ArchiveLimits | undefined;
}

interface ExtractChanges {
  name?: string | undefined;
  mode?: number | undefined;
  mtime?: Date | number | undefined;
}

export interface UntarOptions extends ExtractOptions {
  /**
   * Reads on past the end of a tar, into any that follow it.
   * @defaultValue `false`
   */
  concatenated?: boolean | undefined;
}

export interface OpenZipOptions extends Omit<CommonOptions, 'onProgress'>, PasswordOption {
  /**
   * The Windows code page of a ZIP's names that are not marked as Unicode, and of a ZipCrypto password.
   * @defaultValue guessed for each name, with a warning
   */
  codePage?: number | undefined;
  /** Bounds on entries and sizes. Set them for archives from strangers: by default one may expand to any size. */
  limits?: ArchiveLimits | undefined;
}

export interface UnzipOptions extends ExtractOptions, OpenZipOptions {}

export interface OpenArchiveOptions extends OpenZipOptions, Pick<UntarOptions, 'concatenated'> {}

export interface ExtractArchiveOptions extends UnzipOptions, UntarOptions {}

/** An entry of an open archive. Its name is as stored, so check it before using it as a path. */
export interface ListedEntry extends EntryInfo {
  /** In bytes. A hard link has its target's size. */
  readonly size: number;
  /** Undefined where entries are compressed together. */
  readonly compressedSize?: number | undefined;
  /** Whether reading it takes a password. */
  readonly encrypted: boolean;
  /** For a link in a tar. In other formats, a symbolic link's contents are its target. */
  readonly linkTarget?: string | undefined;
}

/** An entry of an open ZIP. Its name is as stored, so check it before using it as a path. */
export interface ZipReaderEntry extends ListedEntry {
  /** What kind of entry it is. */
  readonly type: 'file' | 'directory' | 'symlink';
  /** Its size in the archive, in bytes. */
  readonly compressedSize: number;
  /** 0 for most AES entries, which rely on their authentication code. */
  readonly crc32: number;
  /** For a method that cannot be written, such as shrink (1) or implode (6), its number. */
  readonly method: ZipMethod | number;
  /** Empty if it has none. */
  readonly comment: string;
}

export interface ReadEntryOptions extends CommonOptions, PasswordOption {
  /**
   * The first byte to read, as for `fs.createReadStream`. A part of an entry has no checksum, so it is not verified.
   * @defaultValue `0`
   */
  start?: number | undefined;
  /**
   * The last byte to read.
   * @defaultValue the entry's last byte
   */
  end?: number | undefined;
}

export interface TestArchiveOptions
  extends CommonOptions,
    PasswordOption,
    Pick<ExtractOptions, 'keepGoing'> {}

export interface ReaderExtractOptions extends Omit<ExtractOptions, 'limits'>, PasswordOption {}

/**
 * An open archive. Any number of reads may run at once. The `password`, `signal` and `threads` that it was opened
 * with are the defaults of its methods, and its `limits` hold for all of them.
 */
export interface OpenedArchive<Entry extends ListedEntry = ListedEntry> extends AsyncDisposable {
  /** The format that was detected. */
  readonly format: ArchiveFormat;
  /**
   * Its entries, in the archive's order. They are made when you first ask, all at once, which for 200,000 holds the
   * thread for several tenths of a second. `get`, `read` and `test` do not make the list.
   */
  readonly entries: readonly Entry[];
  /** The archive's comment. Empty if it has none. */
  readonly comment: string;
  /** What was guessed or tolerated in opening it. */
  readonly warnings: Summary['warnings'];
  /** The entry with exactly this name; the last, if there are several. */
  get(name: string): Entry | undefined;
  /**
   * The entry's contents, verified.
   * @throws ENOENT when there is no such entry.
   * @throws EBADF when the archive has been closed.
   */
  read(entry: string | Entry, options?: ReadEntryOptions): Promise<PlainBuffer>;
  /** The entry's contents as a stream. Damage destroys it before its last bytes. */
  stream(entry: string | Entry, options?: ReadEntryOptions): Readable;
  /**
   * Reads and verifies every entry, writing nothing. It rejects with the first fault, unless `keepGoing` is set.
   */
  test(options?: TestArchiveOptions): Promise<Summary>;
  /** Extracts entries, as `extract` does. */
  extract(directory: PathLike, options?: ReaderExtractOptions): Promise<Summary>;
  /** Waits for reads in progress. Streams that are open keep the file until they end. */
  close(): Promise<void>;
}

/** An open ZIP. Each `Entry` is a `ZipReaderEntry`. */
export interface ZipReader extends OpenedArchive<ZipReaderEntry> {}

export interface ReadArchiveOptions extends OpenArchiveOptions, CommonOptions {}

/**
 * An entry as it arrives. Its name is as stored, so check it before using it as a path. A ZIP keeps modes and links
 * only in its directory, so there `mode` is undefined, and a link is a file that holds its target. `size` is
 * undefined for a ZIP entry that was written to a pipe.
 */
export interface ArchiveEntry extends EntryInfo {
  /** For a link in a tar archive. */
  readonly linkTarget: string | undefined;
  /** The entry's contents. They are verified, except in a tar, which has no checksum for each entry. */
  read(): Promise<PlainBuffer>;
  /** The same as a stream. */
  stream(): Readable;
}

/** What `readArchive` returns: an async iterator of `ArchiveEntry`. */
export interface ArchiveEntries extends AsyncIterableIterator<ArchiveEntry> {
  /** What was tolerated. Complete once the loop has ended. */
  readonly warnings: Summary['warnings'];
}
