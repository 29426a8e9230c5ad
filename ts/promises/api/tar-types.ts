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

/** Any entry that can be stored in a tar. */
export type TarSourceEntry = ForTar<ZipSourceEntry>;

/** A folder, whose contents are stored, one file, or a list of entries. An entry of a ZIP is decoded. */
export type TarSource =
  PathLike | Iterable<TarSourceEntry | PathLike> | AsyncIterable<TarSourceEntry | PathLike>;

export interface TarStreamOptions
  extends Omit<
    ZipStreamOptions,
    'method' | 'password' | 'encryption' | 'codePage' | 'comment' | 'map' | 'preserve'
  > {
  /** By default it follows the destination's suffix, and is `none` for a stream. */
  format?: TarFormat | undefined;
  /**
   * From 0 to 9. As in zlib, -1 is the default.
   * @defaultValue `6`
   */
  level?: number | undefined;
  /** For `zstd`, in place of `level`: the `zstd` command's own scale, from 1 to 22, and below 0 for `--fast`. */
  zstdLevel?: number | undefined;
  /**
   * What else to store of each file. Any of them also stores times to the nanosecond. Setuid and setgid are dropped,
   * with a warning, unless the file's owner is stored: `specialBits` alone keeps them on root's files.
   * @defaultValue `[]`
   */
  preserve?: readonly Preserved[] | undefined;
  /**
   * Stores owners by their numbers alone, without their names.
   * @defaultValue false
   */
  numericOwner?: boolean | undefined;
  /**
   * With false, each name of a file is stored in full, and none as a hard link.
   * @defaultValue true
   */
  hardLinks?: boolean | undefined;
  /** Called for each entry that is stored. Return what should change, if anything. */
  map?: ((entry: EntryInfo) => ForTar<ZipEntryChanges> | undefined) | undefined;
}

export interface TarOptions extends TarStreamOptions, Pick<ZipOptions, 'overwrite'> {}
