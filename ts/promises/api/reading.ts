import type { PathLike, Summary } from './common-types';
import { functions } from './load';
import type {
  ArchiveEntries,
  ExtractArchiveOptions,
  OpenArchiveOptions,
  OpenedArchive,
  OpenZipOptions,
  ReadArchiveOptions,
  UntarOptions,
  UnzipOptions,
  ZipReader,
} from './reading-types';
import type { AnyArchive, SeekableArchive } from './source-types';

/**
 * Extracts an archive of any format, which it tells from the content. Nothing is written outside `directory`, and
 * after a failure the files that were complete stay.
 * @param archive A path, bytes, a stream or any other source.
 * @param directory It is created if need be.
 * @returns What was extracted, skipped and tolerated.
 * @throws NOT_AN_ARCHIVE when it is of no known format
 * @throws UNSUPPORTED when it is of a format that is known but not read, such as RAR
 * @throws CORRUPT when it is damaged
 * @throws PASSWORD_REQUIRED when an entry is encrypted and there is no password
 * @throws WRONG_PASSWORD when the password does not open an entry
 * @throws UNSAFE_PATH when a name leads outside `directory`
 * @throws LIMIT_EXCEEDED when it goes past one of the `limits`
 * @throws ENOENT when one of `entries` is not in it
 * @example
 * ```js
 * import { extract } from 'zipwright';
 *
 * await extract('photos.tar.gz', 'out', { entries: ['photos/raw'], limits: { maxTotalSize: 1e9 } });
 * ```
 */
export function extract(
  archive: AnyArchive,
  directory: PathLike,
  options?: ExtractArchiveOptions,
): Promise<Summary> {
  return functions().extract(archive, directory, options);
}

/**
 * `extract` for a ZIP alone. Names, limits and the password are checked before anything is written.
 * @param archive A path, bytes, a stream or any other source.
 * @param directory It is created if need be.
 * @returns What was extracted, skipped and tolerated.
 * @throws NOT_AN_ARCHIVE when it is no ZIP. The other failures are those of `extract`
 * @example
 * ```js
 * import { unzip } from 'zipwright';
 *
 * const { entries, skipped } = await unzip('photos.zip', 'out', { overwrite: false });
 * console.log(entries, skipped);
 * ```
 */
export function unzip(archive: AnyArchive, directory: PathLike, options?: UnzipOptions): Promise<Summary> {
  return functions().unzip(archive, directory, options);
}

/**
 * `extract` for a tar alone: v7, ustar, GNU or pax, plain or compressed.
 * @param archive A path, bytes, a stream or any other source.
 * @param directory It is created if need be.
 * @returns What was extracted, skipped and tolerated.
 * @throws NOT_AN_ARCHIVE when it is no tar. The other failures are those of `extract`
 * @example
 * ```js
 * import { untar } from 'zipwright';
 *
 * await untar('photos.tar.gz', 'pictures', { include: 'photos/*.jpg', strip: 1 });
 * ```
 */
export function untar(archive: AnyArchive, directory: PathLike, options?: UntarOptions): Promise<Summary> {
  return functions().untar(archive, directory, options);
}

/**
 * Opens an archive of any format, to list it and read its entries in any order. A compressed file that holds no tar
 * has one entry, named after the file less its suffix, or `data`.
 * @param archive Any source. A stream is first stored in a temporary file.
 * @returns The open archive. Close it.
 * @throws NOT_AN_ARCHIVE when it is of no known format
 * @throws UNSUPPORTED when it is of a format that is known but not read, such as RAR
 * @throws CORRUPT when its list of entries is damaged
 * @throws LIMIT_EXCEEDED when it has too many entries, or they come to too many bytes
 * @example
 * ```js
 * import { openArchive } from 'zipwright';
 *
 * const archive = await openArchive('photos.tar.gz');
 * try {
 *   console.log(archive.format, archive.entries.length);
 *   console.log(await archive.read('photos/beach.jpg', { start: 0, end: 15 }));
 * } finally {
 *   await archive.close();
 * }
 * ```
 */
export function openArchive(archive: AnyArchive, options?: OpenArchiveOptions): Promise<OpenedArchive> {
  return functions().openArchive(archive, options);
}

/**
 * `openArchive` for a ZIP alone, whose entries also have a `crc32`, a `method` and a `comment`.
 * @param archive A source that can be read by position.
 * @returns The open archive. Close it.
 * @throws NOT_AN_ARCHIVE when it is no ZIP. The other failures are those of `openArchive`
 * @example
 * ```js
 * import { openZip } from 'zipwright';
 *
 * const archive = await openZip('photos.zip');
 * console.log(String(await archive.read('notes.txt').finally(() => archive.close())));
 * ```
 */
export function openZip(archive: SeekableArchive, options?: OpenZipOptions): Promise<ZipReader> {
  return functions().openZip(archive, options);
}

/**
 * The entries of an archive of any format, as they arrive. It reads no faster than you do, and what you do not read
 * is skipped.
 * @param archive A path, bytes, a stream or any other source.
 * @returns The entries, for `for await`.
 * @throws NOT_AN_ARCHIVE when it is of no known format
 * @throws CORRUPT when it is damaged or cut short, after the entries that are whole
 * @throws LIMIT_EXCEEDED when it goes past one of the `limits`
 * @example
 * ```js
 * import { createReadStream } from 'node:fs';
 * import { readArchive } from 'zipwright';
 *
 * for await (const entry of readArchive(createReadStream('photos.zip'))) {
 *   if (entry.name.endsWith('.txt')) console.log(entry.name, String(await entry.read()));
 * }
 * ```
 */
export function readArchive(archive: AnyArchive, options?: ReadArchiveOptions): ArchiveEntries {
  return functions().readArchive(archive, options);
}
