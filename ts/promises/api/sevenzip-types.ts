// The public types of the call that writes a 7z archive.

import type { PathLike, ZipMethod } from './common-types';
import type { CopiedEntry, DataEntry, LinkEntry, PathEntry, ZipOptions } from './writing-types';

type For7z<Entry> = Entry extends unknown ? Omit<Entry, 'comment' | 'crc32' | 'uid' | 'gid'> : never;
type SevenZipEntry = For7z<PathEntry | DataEntry | LinkEntry | CopiedEntry>;

/**
 * A folder, whose contents are stored, or a list of entries as for a ZIP, without `comment`, `uid` and `gid`. An
 * entry of another archive is decoded. Modes, links and times to the millisecond are stored. Owners, hard links and
 * comments are not.
 */
export type SevenZipSource = PathLike | Iterable<SevenZipEntry> | AsyncIterable<SevenZipEntry>;

export interface SevenZipOptions
  extends Pick<
    ZipOptions,
    | 'threads'
    | 'signal'
    | 'onProgress'
    | 'include'
    | 'exclude'
    | 'filter'
    | 'map'
    | 'followSymlinks'
    | 'keepGoing'
    | 'mtime'
    | 'overwrite'
  > {
  /**
   * From 0 (stored) to 9. Level 6 is close to 7-Zip's default.
   * @defaultValue `6`
   */
  level?: number | undefined;
  /**
   * How entries are compressed. `lzma` and `xz` both mean LZMA2. 7-Zip reads `zstd` only with a plug-in.
   * @defaultValue `'lzma'`
   */
  method?: Exclude<ZipMethod, 'ppmd'> | undefined;
  /**
   * Encrypts the contents and the names with AES-256. It must not be empty. 7-Zip reads such an archive, and bsdtar
   * does not.
   */
  password?: string | undefined;
  /**
   * The one cipher that 7z has. Giving it requires a `password`.
   * @defaultValue `'aes-256'`
   */
  encryption?: 'aes-256' | undefined;
  /** Cuts the archive into files of this many bytes, named after the destination with `.001`, `.002` and so on. */
  volumeSize?: number | undefined;
}
