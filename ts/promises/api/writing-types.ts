// The public types of the calls that write archives.

import type { CommonOptions, EntryInfo, PathLike, Summary, ZipMethod } from './common-types';
import type { OwnerNumbers, Preserved } from './metadata-types';
import type { ArchiveEntry, ListedEntry, ZipReaderEntry } from './reading-types';

/** What `map` may change about an entry that is being stored. */
export interface ZipEntryChanges extends OwnerNumbers {
  name?: string | undefined;
  mtime?: Date | number | undefined;
  /** The permission bits. */
  mode?: number | undefined;
  method?: ZipMethod | undefined;
  /** From 0 (stored) to 9, or -1 for 6. */
  level?: number | undefined;
}

interface EntryMetadata extends ZipEntryChanges {
  /** The name in the archive. With `data`, a name that ends in a slash makes a directory. */
  name: string;
  comment?: string | undefined;
  /**
   * The CRC-32 of the contents, if you know it. A stream then need not read them twice, nor at all when they lie
   * outside its range. It is checked whenever all of them are read, and a wrong one fails with `EINVAL`.
   */
  crc32?: number | undefined;
}

/** A file, a link, or a directory with all that is in it. */
export interface PathEntry extends EntryMetadata {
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

export interface DataEntry extends EntryMetadata {
  /** A function is called when the entry's turn comes. */
  data: EntryData | (() => EntryData | PromiseLike<EntryData>);
  /** How many bytes a stream or a function will give. Any other number fails with `EINVAL`. */
  size?: number | undefined;
}

/** A symbolic link. */
export interface LinkEntry extends EntryMetadata {
  linkTarget: string;
}

/**
 * An entry of an open reader, or the current one of `readArchive`. From a ZIP's reader into a ZIP it is copied without
 * decompressing, unless its method, level or password changes. Any other is decoded, and encoded again.
 */
export interface CopiedEntry<Entry = ZipReaderEntry> extends ZipEntryChanges {
  entry: Entry;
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

export type ZipEncryption = 'aes-256' | 'aes-192' | 'aes-128' | 'zipcrypto';

export interface ZipStreamOptions extends CommonOptions {
  /**
   * From 0 (stored) to 9. As in zlib, -1 is the default.
   * @defaultValue `6`
   */
  level?: number | undefined;
  /** The default is `deflate`, which every program reads. */
  method?: ZipMethod | undefined;
  /** Encrypts every file. It must not be empty. */
  password?: string | undefined;
  /** The default is `aes-256`. */
  encryption?: ZipEncryption | undefined;
  /** A Windows code page to write names in, for programs that do not read UTF-8. */
  codePage?: number | undefined;
  /** The archive's comment. */
  comment?: string | undefined;
  /** Globs for the names to store. A folder that cannot hold a match is not opened. */
  include?: string | readonly string[] | undefined;
  /** Globs for the names to leave out. A folder goes with all that is in it. */
  exclude?: string | readonly string[] | undefined;
  /** Return false to leave an entry out. For a directory on disk, that includes what is in it. */
  filter?: ((entry: EntryInfo) => unknown) | undefined;
  /** Called for each entry that is stored. Return what should change, if anything. */
  map?: ((entry: EntryInfo) => ZipEntryChanges | undefined) | undefined;
  /** Stores what links point to. By default they are stored as links. */
  followSymlinks?: boolean | undefined;
  /** Lists an entry whose source fails in `skipped`, with its code, and goes on with the rest. */
  keepGoing?: boolean | undefined;
  /** One time for all entries, so that the same input gives the same bytes in any time zone. */
  mtime?: Date | number | undefined;
  /**
   * What else to store of each file. Setuid and setgid are dropped, with a warning, unless the file's owner is stored:
   * `specialBits` alone keeps them on root's files.
   * @defaultValue `[]`
   */
  preserve?: readonly Exclude<Preserved, 'xattrs'>[] | undefined;
}

/**
 * Asks a stream for a part of its archive, as a download that resumes does. The same entries and options give the same
 * bytes, so parts from different calls fit together, provided that every entry has a time: a file's own, or `mtime`.
 * Nothing may be compressed or encrypted anew, or the stream fails with `EINVAL`.
 */
export interface StreamRange {
  /**
   * The first byte to give. One past the end of the archive fails with `EINVAL`.
   * @defaultValue 0
   */
  start?: number | undefined;
  /**
   * The last byte to give, as for `fs.createReadStream`. It may lie past the end of the archive.
   * @defaultValue the archive's last
   */
  end?: number | undefined;
}

export interface ZipOptions extends ZipStreamOptions {
  /** With false, an existing destination fails with `EEXIST`. */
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
