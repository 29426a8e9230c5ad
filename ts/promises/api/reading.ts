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
 * Extracts an archive of any format, which it detects from the content. Nothing is written outside `directory`, and
 * after a failure the files that were complete stay.
 * @remarks
 * - A ZIP or a 7z is checked against `limits` and `entries` before anything is written. A tar is written as it is read.
 * - A hard link whose first name you leave out still gets its contents, from a second pass. A stream cannot be read
 *   twice, so there the link is listed in `skipped`.
 * @param archive A path, bytes, a stream or any other source.
 * @param directory The folder to extract into. It is created if need be.
 * @param options What to extract, how, and within what limits.
 * @returns What was extracted, skipped and tolerated.
 * @throws NOT_AN_ARCHIVE when it is of no known format.
 * @throws UNSUPPORTED when it is of a format that is known but not read, such as RAR.
 * @throws CORRUPT when it is damaged.
 * @throws PASSWORD_REQUIRED when an entry is encrypted and there is no password.
 * @throws WRONG_PASSWORD when the password does not open an entry.
 * @throws UNSAFE_PATH when a name leads outside `directory`.
 * @throws LIMIT_EXCEEDED when it goes past one of the `limits`.
 * @throws ENOENT when one of `entries` is not in it.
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
 * Extracts a ZIP, as `extract` does. Names, limits and the password are checked before anything is written.
 * @param archive A path, bytes, a stream or any other source.
 * @param directory The folder to extract into. It is created if need be.
 * @param options What to extract, how, and within what limits.
 * @returns What was extracted, skipped and tolerated.
 * @throws NOT_AN_ARCHIVE when it is no ZIP. The other failures are those of `extract`.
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
 * Extracts a tar, as `extract` does. It reads v7, ustar, GNU and pax, plain or compressed.
 * @param archive A path, bytes, a stream or any other source.
 * @param directory The folder to extract into. It is created if need be.
 * @param options What to extract, how, and within what limits.
 * @returns What was extracted, skipped and tolerated.
 * @throws NOT_AN_ARCHIVE when it is no tar. The other failures are those of `extract`.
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
 * @param options The password and limits.
 * @returns The open archive. Close it when you are done.
 * @throws NOT_AN_ARCHIVE when it is of no known format.
 * @throws UNSUPPORTED when it is of a format that is known but not read, such as RAR.
 * @throws CORRUPT when its list of entries is damaged.
 * @throws LIMIT_EXCEEDED when it has too many entries, or they come to too many bytes.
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
 * Opens a ZIP, as `openArchive` does. Its entries also have a `crc32`, a `method` and a `comment`.
 * @param archive A source that can be read by position.
 * @param options The password and limits.
 * @returns The open archive. Close it when you are done.
 * @throws NOT_AN_ARCHIVE when it is no ZIP. The other failures are those of `openArchive`.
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
 * Yields the entries of an archive of any format, as they arrive. It reads no faster than you do.
 * @remarks
 * - Call an entry's `read()` or `stream()` once, before the loop's next turn. What you leave is skipped. The loop
 *   waits for a `read()` or a pipe that is under way; any other unfinished stream fails with `EINVAL`.
 * - An archive that is cut short yields its whole entries and then fails with `CORRUPT`. The entry that was cut may be
 *   yielded too, and then its read fails.
 * - A damaged ZIP entry fails its own read, and the loop can go on. A tar has no checksum for each entry: a compressed
 *   one is verified only when the loop ends.
 * - A ZIP's directory comes last. If it lists other entries than were yielded, or other names, methods, sizes or CRCs,
 *   the loop ends with `CORRUPT`. So treat what you have read as provisional until then.
 * - In a ZIP, the limits on size count the entries that you read, and bound the archive's length as they do for a
 *   stream that is stored. In a tar they count every entry.
 * @param archive A path, bytes, a stream or any other source.
 * @param options The password and limits.
 * @returns The entries, for `for await`.
 * @throws NOT_AN_ARCHIVE when it is of no known format.
 * @throws CORRUPT when it is damaged or cut short, after the entries that are whole.
 * @throws LIMIT_EXCEEDED when it goes past one of the `limits`.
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
