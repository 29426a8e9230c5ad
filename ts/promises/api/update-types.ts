// The public types of updateArchive.

import type { EntryInfo } from './common-types';
import type { TarStreamOptions } from './tar-types';
import type { ZipEncryption, ZipSource, ZipStreamOptions } from './writing-types';

/** What `updateArchive` should change. */
export interface ArchiveChanges {
  /**
   * Any source that `zip` or `tar` takes. An entry takes the place of the one of its name, and keeps that one's comment
   * unless it has its own. The rest go at the end.
   */
  add?: ZipSource | undefined;
  /**
   * Exact names, not patterns, or a function that returns true for each entry to remove. The name of a folder also
   * removes what it holds. In a tar, hard links to an entry that goes keep its contents.
   */
  remove?:
    | string
    | Iterable<string | { readonly name: string }>
    | ((entry: EntryInfo) => unknown)
    | undefined;
}

/** Those of `zip` or of `tar`, as the archive needs. They apply to the entries that are added. */
export interface UpdateOptions
  extends Omit<ZipStreamOptions, 'encryption' | 'preserve'>,
    Omit<TarStreamOptions, Exclude<keyof ZipStreamOptions, 'preserve'> | 'format'> {
  /**
   * For the new entries of a ZIP. With `none` they join an encrypted archive as plain files, with a warning.
   * @defaultValue the archive's own, or `aes-256` if it has none and there is a `password`
   */
  encryption?: ZipEncryption | 'none' | undefined;
  /**
   * Also brings the entries that are there already under `password` and `encryption`.
   * @defaultValue `false`
   */
  reencrypt?: boolean | undefined;
  /**
   * Asked when an added entry has the name of an existing one. Return false to keep the existing one.
   * @defaultValue every such entry is replaced
   */
  replace?: ((existing: EntryInfo, added: EntryInfo) => unknown) | undefined;
}
