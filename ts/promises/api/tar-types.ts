// The public types of the calls that write a tar.

import type { CodecWith } from '../../base/codecs';
import type { EntryInfo, PathLike } from './common-types';
import type { Preserved, TarMetadata } from './metadata-types';
import type { ZipEntryChanges, ZipOptions, ZipSourceEntry, ZipStreamOptions } from './writing-types';

/** How a tar archive is compressed. */
export type TarFormat = 'none' | CodecWith<'tarSwitch'>;

type ForTar<Entry> = Entry extends unknown
  ? Omit<Entry, 'method' | 'level' | 'comment' | 'crc32'> & TarMetadata
  : never;

/** Any entry that can be stored in a tar: one of a ZIP's, without `method`, `level`, `comment` and `crc32`. */
export type TarSourceEntry = ForTar<ZipSourceEntry>;

/**
 * A folder, whose contents are stored, one file, or a list of entries and paths. An entry of another archive is
 * decoded.
 */
export type TarSource =
  PathLike | Iterable<TarSourceEntry | PathLike> | AsyncIterable<TarSourceEntry | PathLike>;

export interface TarStreamOptions
  extends Omit<
    ZipStreamOptions,
    'method' | 'password' | 'encryption' | 'codePage' | 'comment' | 'map' | 'preserve'
  > {
  /**
   * How the tar is compressed. It wins over the destination's suffix, with a warning if they disagree.
   * @defaultValue what the destination's suffix names; `'none'` for an unknown one, and for a stream
   */
  format?: TarFormat | undefined;
  /**
   * From 0 to 9. As in zlib, -1 means the default.
   * @defaultValue `6`
   */
  level?: number | undefined;
  /**
   * For `zstd`, in place of `level`: the `zstd` command's own scale, from 1 to 22, and below 0 for `--fast`.
   * @defaultValue `3`, which is what `level` 6 means
   */
  zstdLevel?: number | undefined;
  /**
   * What else to store of each file. Any of them also stores times to the nanosecond. Setuid and setgid are dropped,
   * with a warning, unless the file's owner is stored: `specialBits` alone keeps them on root's files.
   * @defaultValue `[]`
   */
  preserve?: readonly Preserved[] | undefined;
  /**
   * Stores owners by their numbers alone, without their names.
   * @defaultValue `false`
   */
  numericOwner?: boolean | undefined;
  /**
   * Stores a file with several names once, under the first name that passes your filters. Later names are hard
   * links to it, unless you give them another mode, time or owner. With false, each is stored in full.
   * @defaultValue `true`
   */
  hardLinks?: boolean | undefined;
  /**
   * Returns a new `name`, `mode`, `mtime`, owner or `xattrs` for an entry that is being stored, or nothing. It must
   * answer at once, not with a promise.
   */
  map?: ((entry: EntryInfo) => ForTar<ZipEntryChanges> | undefined) | undefined;
}

export interface TarOptions extends TarStreamOptions, Pick<ZipOptions, 'overwrite'> {}
