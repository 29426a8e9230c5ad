import type { Readable } from 'node:stream';
import type { PlainBuffer } from '../../base/plain-buffer';
import type { PathLike, Summary } from './common-types';
import { functions } from './load';
import type { SevenZipOptions, SevenZipSource } from './sevenzip-types';
import type { TarOptions, TarSource, TarStreamOptions } from './tar-types';
import type { ArchiveChanges, UpdateOptions } from './update-types';
import type { StreamRange, ZipBufferOptions, ZipOptions, ZipSource, ZipStreamOptions } from './writing-types';

/**
 * Writes a ZIP archive, on all cores. The file appears whole or not at all.
 * @remarks
 * `/dev/stdout` and `/dev/fd/N` are written through the descriptor, not replaced.
 * @param source A folder, whose contents are stored, one file, or an iterable (sync or async) of entries and paths.
 * @param destination The archive's path.
 * @param options What to store, and how.
 * @returns What was stored, skipped and tolerated.
 * @throws ENOENT when a path that you named is missing.
 * @throws UNSAFE_PATH when a name that you gave has `..` in it.
 * @throws EIO when a file shrinks or is overwritten while it is read, or a source of yours fails.
 * @throws EINVAL when a stream has been read already, or an entry's `size` proves wrong.
 * @throws PASSWORD_REQUIRED when the password is empty.
 * @throws EEXIST when the destination exists and `overwrite` is false.
 * @example
 * ```js
 * import { zip } from 'zipwright';
 *
 * const { entries, skipped } = await zip('photos', 'backup.zip', { exclude: 'raw' });
 * console.log(entries, skipped);
 * ```
 */
export function zip(source: ZipSource, destination: PathLike, options?: ZipOptions): Promise<Summary> {
  return functions().zip(source, destination, options);
}

/**
 * Makes a ZIP archive as a stream, only as fast as it is read.
 * @remarks
 * - Each path is opened when its entry is written. Destroying the stream closes its files, and destroys or cancels
 *   the streams that it was given.
 * - An entry's bytes are sent once it has ended, or 1 MiB of it has arrived. If its source fails after that, the
 *   stream fails even with `keepGoing`.
 * - Readers that go front to back cannot find the end of a stored entry whose CRC comes after it. So with
 *   `method: 'store'`, a long file is read twice, and a long stream or `Blob` is deflated at level 0, unless the entry has
 *   its `crc32`.
 * - Give `size` for a stream that may pass 4 GiB. Without it the local header has no ZIP64 field, because Java's
 *   `ZipInputStream` would then fail on every smaller stream. Java and all readers of the directory still read such
 *   an entry, `bsdtar` on a pipe does not, and the summary has a warning. `zip` and `zipBuffer` correct the header
 *   afterwards.
 * @param source A folder, whose contents are stored, one file, or an iterable (sync or async) of entries and paths.
 * @param options What to store, and how.
 * @returns The archive. It emits `summary` just before its end.
 * @throws ENOENT when a path that you named is missing.
 * @throws UNSAFE_PATH when a name that you gave has `..` in it.
 * @throws EIO when a file shrinks or is overwritten while it is read, or a source of yours fails.
 * @throws EINVAL when a stream has been read already, or an entry's `size` proves wrong.
 * @throws PASSWORD_REQUIRED when the password is empty.
 * @example
 * ```js
 * import { createWriteStream } from 'node:fs';
 * import { pipeline } from 'node:stream/promises';
 * import { zipStream } from 'zipwright';
 *
 * const archive = zipStream('photos').on('summary', ({ entries }) => console.log(entries));
 * await pipeline(archive, createWriteStream('download.zip'));
 * ```
 */
export function zipStream(source: ZipSource, options?: ZipStreamOptions & StreamRange): Readable {
  return functions().zipStream(source, options);
}

/**
 * Writes a tar archive, compressed as its suffix says. The file appears whole or not at all.
 * @remarks
 * `password`, `encryption`, `method`, `comment` and `codePage` are for ZIP alone, as are an entry's own `method`,
 * `level` and `comment`. Each is a `TypeError` here.
 * @param source A folder, whose contents are stored, one file, or an iterable (sync or async) of entries and paths.
 * @param destination The archive's path.
 * @param options What to store, and how.
 * @returns What was stored, skipped and tolerated.
 * @throws ENOENT when a path that you named is missing.
 * @throws UNSAFE_PATH when a name that you gave has `..` in it.
 * @throws EIO when a file shrinks or is overwritten while it is read, or a source of yours fails.
 * @throws EINVAL when a stream has been read already, an entry's `size` proves wrong, or there is no `format` and
 * the suffix names another, such as `.zip`, `.7z` or `.Z`.
 * @throws EEXIST when the destination exists and `overwrite` is false.
 * @example
 * ```js
 * import { tar } from 'zipwright';
 *
 * await tar('photos', 'backup.tar.zst', { exclude: 'raw' });
 * ```
 */
export function tar(source: TarSource, destination: PathLike, options?: TarOptions): Promise<Summary> {
  return functions().tar(source, destination, options);
}

/**
 * Makes a tar archive as a stream, only as fast as it is read.
 * @remarks
 * - Compressed output is sent a megabyte or more at a time, so that its bytes do not depend on when the entries
 *   arrive.
 * - `password`, `encryption`, `method`, `comment` and `codePage` are for ZIP alone, as are an entry's own `method`,
 *   `level` and `comment`. Each is a `TypeError` here.
 * @param source A folder, whose contents are stored, one file, or an iterable (sync or async) of entries and paths.
 * @param options What to store, and how.
 * @returns The archive. It emits `summary` just before its end.
 * @throws ENOENT when a path that you named is missing.
 * @throws UNSAFE_PATH when a name that you gave has `..` in it.
 * @throws EIO when a file shrinks or is overwritten while it is read, or a source of yours fails.
 * @throws EINVAL when a stream has been read already, or an entry's `size` proves wrong.
 * @example
 * ```js
 * import { createWriteStream } from 'node:fs';
 * import { pipeline } from 'node:stream/promises';
 * import { tarStream } from 'zipwright';
 *
 * await pipeline(tarStream('photos', { format: 'gzip' }), createWriteStream('download.tgz'));
 * ```
 */
export function tarStream(source: TarSource, options?: TarStreamOptions & StreamRange): Readable {
  return functions().tarStream(source, options);
}

/**
 * Writes a 7z archive: solid LZMA2, with a branch filter for x86 programs. The file appears whole or not at all.
 * @param source A folder, whose contents are stored, or a list of entries.
 * @param destination The archive's path. With `volumeSize`, the files have `.001`, `.002` and so on after it.
 * @param options What to store, and how.
 * @returns What was stored, and what was left out.
 * @throws EEXIST when the destination exists and `overwrite` is false.
 * @throws PASSWORD_REQUIRED when the password is empty.
 * @throws ENOENT when a path that you named is missing. A source also fails in the other ways that it does for `zip`.
 * @example
 * ```js
 * import { sevenZip } from 'zipwright';
 *
 * await sevenZip('photos', 'photos.7z', { password: 'correct horse' });
 * ```
 */
export function sevenZip(
  source: SevenZipSource,
  destination: PathLike,
  options?: SevenZipOptions,
): Promise<Summary> {
  return functions().sevenZip(source, destination, options);
}

/**
 * Makes a ZIP archive in memory.
 * @param source A folder, whose contents are stored, one file, or an iterable (sync or async) of entries and paths.
 * @param options What to store, and how.
 * @returns The archive.
 * @throws ENOENT when a path that you named is missing.
 * @throws UNSAFE_PATH when a name that you gave has `..` in it.
 * @throws EIO when a file shrinks or is overwritten while it is read, or a source of yours fails.
 * @throws EINVAL when a stream has been read already, or an entry's `size` proves wrong.
 * @throws PASSWORD_REQUIRED when the password is empty.
 * @throws LIMIT_EXCEEDED when the archive would take 4 GiB or more.
 * @example
 * ```js
 * import { zipBuffer } from 'zipwright';
 *
 * const epub = await zipBuffer([
 *   { name: 'mimetype', data: 'application/epub+zip', method: 'store' },
 *   { name: 'META-INF/container.xml', data: '<container/>' },
 * ]);
 * console.log(epub.length);
 * ```
 */
export function zipBuffer(source: ZipSource, options?: ZipBufferOptions): Promise<PlainBuffer> {
  return functions().zipBuffer(source, options) as Promise<PlainBuffer>;
}

/**
 * Finds the length that `zipStream` will have, for a `Content-Length`. Every entry must be stored or copied raw,
 * and of known size.
 * @remarks
 * It reads no stream and calls no `data` function, so you can pass the same list on to `zipStream`. A file that
 * changes between the two calls changes the length. `start` and `end` make no difference, and no progress is
 * reported.
 * @param source What you will give `zipStream`.
 * @param options What you will give `zipStream`. The length is that of the whole archive, whatever `start` and
 * `end` say.
 * @returns The length in bytes.
 * @throws EINVAL when an entry would be compressed, or its size is unknown. The error names the entry.
 * @throws ENOENT when a path that you named is missing.
 * @example
 * ```js
 * import { zipSize } from 'zipwright';
 *
 * console.log(await zipSize('photos', { method: 'store' }));
 * ```
 */
export function zipSize(source: ZipSource, options?: ZipStreamOptions & StreamRange): Promise<number> {
  return functions().zipSize(source, options);
}

/**
 * Finds the length that an uncompressed `tarStream` will have, without reading any data.
 * @param source What `tarStream` will be given. No stream in it is read, and no `data` function called.
 * @param options Those of `tarStream`. The length is that of the whole archive, whatever `start` and `end` say.
 * @returns The length in bytes.
 * @throws EINVAL when the archive would be compressed, or a stream has no `size`.
 * @example
 * ```js
 * import { tarSize } from 'zipwright';
 *
 * console.log('Content-Length:', await tarSize('photos'));
 * ```
 */
export function tarSize(source: TarSource, options?: TarStreamOptions & StreamRange): Promise<number> {
  return functions().tarSize(source, options);
}

/**
 * Adds, replaces and removes entries of a ZIP or a tar. The file is replaced whole or not at all, and updates of one
 * file take turns, across processes too. The other entries keep their order and are copied as they are stored. A ZIP
 * keeps its comment and any bytes in front of it, and a tar its compression, owners, attributes and links.
 * @remarks
 * The whole file is written again, and a compressed tar is decoded twice and compressed anew. Meanwhile the folder also
 * holds the new version, and a second copy of the additions.
 * @param path The archive. An empty file counts as an empty ZIP, or as an empty tar if its suffix says so.
 * @param changes What to add and what to remove.
 * @param options How the new entries are stored.
 * @returns The summary of the whole new archive.
 * @throws ENOENT when the archive, or a name to remove, is not there.
 * @throws PASSWORD_REQUIRED when entries are added to an encrypted ZIP without a password.
 * @throws WRONG_PASSWORD when the password is not the archive's.
 * @throws UNSUPPORTED when the archive is split, is of another format, or is a tar with more data after its end.
 * @example
 * ```js
 * import { updateArchive } from 'zipwright';
 *
 * await updateArchive('photos.zip', { add: [{ name: 'notes.txt', data: 'Rain' }], remove: ['raw'] });
 * ```
 */
export function updateArchive(
  path: PathLike,
  changes: ArchiveChanges,
  options?: UpdateOptions,
): Promise<Summary> {
  return functions().updateArchive(path, changes, options);
}
