// The public types for faithful copies. The option types that users name extend these.

/**
 * Something that is stored or restored only on request. `xattrs` are all the extended attributes that the process
 * may read, which on Linux include ACLs and file capabilities. `specialBits` are setuid, setgid and sticky.
 */
export type Preserved = 'owner' | 'xattrs' | 'specialBits';

/** What a ZIP or a tar can store of an entry's owner. For a folder on disk, it applies to the contents too. */
export interface OwnerNumbers {
  /** The owner's user number. If it differs from the file's own, the file's `uname` is not stored. */
  uid?: number | undefined;
  /** The owner's group number. */
  gid?: number | undefined;
}

/** What only a tar can store of an entry. */
export interface TarMetadata {
  /** The owner's user name. On extraction it wins over `uid`, if the system knows it. */
  uname?: string | undefined;
  /** The owner's group name. */
  gname?: string | undefined;
  /** Extended attributes, by their full names such as `user.comment`. They replace the file's own. */
  xattrs?: Readonly<Record<string, Uint8Array | string>> | undefined;
}

export interface RestoreOptions {
  /**
   * What else to restore; a stranger's archive could abuse each. Any of them also restores modes exactly, with no
   * default `umask`, on folders that exist too, and an entry named `./` then sets the destination's mode. Setuid
   * and setgid are restored only on a file that has its stored owner. What cannot be restored is a warning.
   * @defaultValue `[]`
   */
  preserve?: readonly Preserved[] | undefined;
  /**
   * With `preserve`, restores owners by number, as a container's files need. Otherwise a name wins where this
   * system knows it.
   * @defaultValue `false`
   */
  numericOwner?: boolean | undefined;
  /**
   * With `inside`, a link that leads out of the directory is listed in `skipped`. With `keep`, every link is made as
   * it is stored. Nothing is ever written through one.
   * @defaultValue `'inside'`
   */
  symlinks?: 'inside' | 'keep' | undefined;
  /**
   * Extracts through a link to a folder that is already there, such as `lib -> usr/lib`, and does not replace it.
   * One that leads out of the directory fails with `UNSAFE_PATH`.
   * @defaultValue `false`
   */
  keepFolderLinks?: boolean | undefined;
}
