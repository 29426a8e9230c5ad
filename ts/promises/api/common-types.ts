import type { CodecWith } from '../../base/codecs';
import type { ErrorCode } from '../../error';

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
  /** The owner's user number. This and the next four are present only where the archive has them. */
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

export interface Progress {
  bytesDone: number;
  /** Undefined when it cannot be known beforehand, as with a stream. */
  bytesTotal: number | undefined;
  entriesDone: number;
  entriesTotal: number | undefined;
  /** The entry that is being worked on. The last report has none. */
  name?: string;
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

export type ZipMethod = CodecWith<'zipMethod'>;
