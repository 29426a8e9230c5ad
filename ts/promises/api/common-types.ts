import type { CodecWith } from '../../base/codecs';
import type { ErrorCode } from '../../error';

/** A file or directory, as a path or a `file:` URL. */
export type PathLike = string | URL;

/** What `filter` and `map` are told about an entry. */
export interface EntryInfo {
  /** The name, with forward slashes. A folder's name ends in one. */
  readonly name: string;
  /** `hardlink` and `other` (a device or a pipe) occur only in tar archives. */
  readonly type: 'file' | 'directory' | 'symlink' | 'hardlink' | 'other';
  /** In bytes. Undefined for a stream that has not been read. */
  readonly size: number | undefined;
  /** The modification time. */
  readonly mtime: Date;
  /** The permission bits. Undefined when the archive has none. */
  readonly mode: number | undefined;
  /** The owner's user number. The owner and `xattrs` are present only where the archive has them. */
  readonly uid?: number | undefined;
  /** The owner's group number. */
  readonly gid?: number | undefined;
  /** The owner's user name, in a tar. */
  readonly uname?: string | undefined;
  /** The owner's group name, in a tar. */
  readonly gname?: string | undefined;
  /** Extended attributes by name, in a tar. */
  readonly xattrs?: Readonly<Record<string, Buffer>> | undefined;
}

/**
 * What `onProgress` is given. It counts the entries' bytes when writing an archive or reading a ZIP by its
 * directory, and the input's bytes otherwise. A total is fixed before the work starts, or is undefined.
 */
export interface Progress {
  /** The bytes processed so far. */
  bytesDone: number;
  /** Undefined when it cannot be known beforehand, as with a stream. */
  bytesTotal: number | undefined;
  /** The entries finished so far. */
  entriesDone: number;
  /** Undefined for entries that come from a generator, and for a tar that is being read. */
  entriesTotal: number | undefined;
  /** The entry that is being worked on. The last report has none. */
  name?: string;
}

/** What a call did. A call that resolves may still have left something out, so look at both lists. */
export interface Summary {
  /** How many entries were written or extracted, directories and links included. */
  entries: number;
  /** The size of the input. */
  bytesIn: number;
  /** The size of the output. */
  bytesOut: number;
  /**
   * What was left out other than by your choice, such as a pipe or a link that points outside. An entry that failed
   * has a `code`.
   */
  skipped: { name: string; reason: string; code?: ErrorCode }[];
  /**
   * What was guessed or tolerated. While it is empty it is not enumerable: you can read it, but printing and
   * spreading leave it out.
   */
  warnings: { name: string; reason: string }[];
}

export interface CommonOptions {
  /**
   * The most threads to use.
   * @defaultValue one for each core
   */
  threads?: number | undefined;
  /** Stops the work. The call fails with `ABORTED` once it has stopped and cleaned up. */
  signal?: AbortSignal | undefined;
  /** Called at the start, as the work advances, and once it is complete. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

/** How an entry of a ZIP is compressed. Many programs read only `store` and `deflate`. */
export type ZipMethod = CodecWith<'zipMethod'>;
