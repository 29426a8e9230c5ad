// The public types of the calls that write archives.

import type { CommonOptions, EntryInfo, PathLike, Summary, ZipMethod } from './common-types';
import type { OwnerNumbers, Preserved } from './metadata-types';
import type { ArchiveEntry, ListedEntry, ZipReaderEntry } from './reading-types';

/** What `map` may change about an entry that is being stored. */
export interface ZipEntryChanges extends OwnerNumbers {
  /** The name in the archive. Renaming a folder does not rename its contents. */
  name?: string | undefined;
  /** The modification time, as a `Date` or in milliseconds. */
  mtime?: Date | number | undefined;
  /** The permission bits, which are stored as given. */
  mode?: number | undefined;
  /** This entry's compression method. */
  method?: ZipMethod | undefined;
  /** This entry's level, from 0 (stored) to 9, or -1 for 6. */
  level?: number | undefined;
}

interface EntryMetadata extends ZipEntryChanges {
  /** The name in the archive. */
  name: string;
  /** The entry's comment. */
  comment?: string | undefined;
  /**
   * The CRC-32 of the contents, if you know it. A stream then need not read them twice, nor at all when they lie
   * outside its range. It is checked whenever all of them are read, and a wrong one fails with `EINVAL`.
   */
  crc32?: number | undefined;
}

/**
 * A file, a link, or a folder with its contents. For a folder, `mode` and `comment` are its own, and the other
 * settings also apply to its contents.
 */
export interface PathEntry extends EntryMetadata {
  /** Where it is on disk. */
  path: PathLike;
}

/** Text (stored as UTF-8), bytes, a Node or web stream, a Blob or a Response. */
export type EntryData =
  | string
  | Uint8Array
  | ArrayBuffer
  | AsyncIterable<Uint8Array | string>
  | ReadableStream<Uint8Array>
  | Blob
  | Response;

/** An entry whose contents you supply. A name that ends in a slash, with no data or empty data, makes a folder. */
export interface DataEntry extends EntryMetadata {
  /**
   * The contents, or a function that is called for them when the entry is written. A stream that has been read
   * already, or is given twice, is `EINVAL`. A `Response` that is not `ok` fails.
   */
  data: EntryData | (() => EntryData | PromiseLike<EntryData>);
  /** How many bytes a stream or a function will give. Any other number fails with `EINVAL`. */
  size?: number | undefined;
}

/** A symbolic link. */
export interface LinkEntry extends EntryMetadata {
  /** What the link points to. */
  linkTarget: string;
}

/**
 * An entry of an open reader, or the current one of `readArchive`. The reader must stay open until the call ends.
 * From a ZIP's reader into a ZIP it is copied raw, and so not verified. Any other is decoded, and encoded again.
 * Between ZIPs:
 *
 * - A new `name`, `mtime`, `mode` or `comment` changes only the headers.
 * - Another `method`, or a `level`, on the entry or from `map`, recompresses it. If it is encrypted, that needs the
 *   call's `password`. The call's own `method` and `level` are for new entries, and a warning says so.
 * - The call's `password` encrypts it anew, unless it has that encryption and the reader has that password. With no
 *   `password`, an encrypted entry stays encrypted, with a warning if plain files join it.
 */
export interface CopiedEntry<Entry = ZipReaderEntry> extends ZipEntryChanges {
  /** The entry to copy. */
  entry: Entry;
  /** The entry's comment. */
  comment?: string | undefined;
}

/** Any entry that can be stored in a ZIP. */
export type ZipSourceEntry = PathEntry | DataEntry | LinkEntry | CopiedEntry<ListedEntry | ArchiveEntry>;

/**
 * A folder, whose contents are stored, one file, or a list of entries and paths. A relative path in the list is
 * stored under that name, and an absolute one under its last part.
 */
export type ZipSource =
  PathLike | Iterable<ZipSourceEntry | PathLike> | AsyncIterable<ZipSourceEntry | PathLike>;

/** `zipcrypto` is weak, but opens in Windows Explorer. */
export type ZipEncryption = 'aes-256' | 'aes-192' | 'aes-128' | 'zipcrypto';

export interface ZipStreamOptions extends CommonOptions {
  /**
   * From 0 (stored) to 9. As in zlib, -1 means the default.
   * @defaultValue `6`
   */
  level?: number | undefined;
  /**
   * How entries are compressed. Many programs read only `store` and `deflate`.
   * @defaultValue `'deflate'`
   */
  method?: ZipMethod | undefined;
  /** Encrypts every file. Names and sizes stay readable. It must not be empty. */
  password?: string | undefined;
  /**
   * The cipher for `password`. `zipcrypto` is weak, but opens in Windows Explorer.
   * @defaultValue `'aes-256'`
   */
  encryption?: ZipEncryption | undefined;
  /**
   * A Windows code page, such as 932, for names and a ZipCrypto password, for programs that do not read UTF-8.
   * @defaultValue UTF-8
   */
  codePage?: number | undefined;
  /** The archive's comment. */
  comment?: string | undefined;
  /** Globs for the names to store. A folder that cannot hold a match is not opened. */
  include?: string | readonly string[] | undefined;
  /** Globs for the names to leave out. A folder takes its contents with it. */
  exclude?: string | readonly string[] | undefined;
  /**
   * Return false to leave an entry out. A folder on disk takes its contents with it. It must answer at once, not
   * with a promise.
   */
  filter?: ((entry: EntryInfo) => unknown) | undefined;
  /**
   * Returns what to change about an entry that is being stored, or nothing. It must answer at once, not with a
   * promise.
   */
  map?: ((entry: EntryInfo) => ZipEntryChanges | undefined) | undefined;
  /**
   * Stores what links point to, with loops cut. Otherwise links are stored as links.
   * @defaultValue `false`
   */
  followSymlinks?: boolean | undefined;
  /**
   * Lists an entry whose source fails in `skipped`, with its `code`, and does the rest. Limits, aborts and the
   * output's failures still stop the call.
   * @defaultValue `false`
   */
  keepGoing?: boolean | undefined;
  /**
   * One time for all entries, so that the same input gives the same bytes in any time zone.
   * @defaultValue each entry's own
   */
  mtime?: Date | number | undefined;
  /**
   * What else to store of each file. Setuid and setgid are dropped, with a warning, unless the file's owner is stored:
   * `specialBits` alone keeps them on root's files.
   * @defaultValue `[]`
   */
  preserve?: readonly Exclude<Preserved, 'xattrs'>[] | undefined;
}

/**
 * Asks a stream for a part of its archive, to resume a download. The same entries and options give the same bytes,
 * so parts from different calls fit together, provided that every entry has a time: a file's own, or `mtime`.
 * Nothing may be compressed or encrypted anew, or the stream fails with `EINVAL`.
 *
 * A tar reads only the files in the range, and opens only those streams, if they have a `size`. So does a ZIP whose
 * entries have their `crc32`. Without it, a file is also read once for its checksum if one of its two headers lies
 * in the range, and a stream that comes before the range is read through. Entries copied from a remote archive are
 * fetched either way.
 */
export interface StreamRange {
  /**
   * The first byte to give, of an archive that is not compressed. A position past its end fails with `EINVAL`.
   * @defaultValue `0`
   */
  start?: number | undefined;
  /**
   * The last byte to give, as for `fs.createReadStream`. It may lie past the end of the archive.
   * @defaultValue the archive's last byte
   */
  end?: number | undefined;
}

export interface ZipOptions extends ZipStreamOptions {
  /**
   * With false, an existing destination fails with `EEXIST`.
   * @defaultValue `true`
   */
  overwrite?: boolean | undefined;
  /**
   * Splits the archive into files of at most this many bytes: for `a.zip`, `a.z01`, `a.z02` and so on, and `a.zip`
   * last. They appear together or not at all, and replace all those of an earlier archive of that name. A size that
   * is too small for one of the headers fails with `EINVAL`; the format asks for 64 KiB or more.
   * @defaultValue one file
   */
  volumeSize?: number | undefined;
}

export interface ZipBufferOptions extends ZipStreamOptions {
  /** Receives the summary. Without it, anything skipped or warned of is a process warning. */
  onSummary?: ((summary: Summary) => void) | undefined;
}
