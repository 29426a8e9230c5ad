import type { Readable } from 'node:stream';
import type { PlainBuffer } from '../../base/plain-buffer';
import type { PathLike, Summary } from './common-types';
import { functions } from './load';
import type { SevenZipOptions, SevenZipSource } from './sevenzip-types';
import type { TarOptions, TarSource, TarStreamOptions } from './tar-types';
import type { ArchiveChanges, UpdateOptions } from './update-types';
import type { StreamRange, ZipBufferOptions, ZipOptions, ZipSource, ZipStreamOptions } from './writing-types';

/** Writes a ZIP archive. The file appears whole or not at all. */
export function zip(source: ZipSource, destination: PathLike, options?: ZipOptions): Promise<Summary> {
  return functions().zip(source, destination, options);
}

/** A ZIP archive as a stream, made as fast as it is read. It emits `summary` just before its end. */
export function zipStream(source: ZipSource, options?: ZipStreamOptions & StreamRange): Readable {
  return functions().zipStream(source, options);
}

/** Writes a tar archive, compressed as its suffix says. The file appears whole or not at all. */
export function tar(source: TarSource, destination: PathLike, options?: TarOptions): Promise<Summary> {
  return functions().tar(source, destination, options);
}

/** A tar archive as a stream, made as fast as it is read. It emits `summary` just before its end. */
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

/** A ZIP archive in memory. */
export function zipBuffer(source: ZipSource, options?: ZipBufferOptions): Promise<PlainBuffer> {
  return functions().zipBuffer(source, options) as Promise<PlainBuffer>;
}

/** The length that `zipStream` will give, found without reading any data. Entries must be stored or copied, and of known size. */
export function zipSize(source: ZipSource, options?: ZipStreamOptions & StreamRange): Promise<number> {
  return functions().zipSize(source, options);
}

/**
 * The length that `tarStream` will give, found without reading any data.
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
 * keeps its comment and any bytes in front of it, and a tar its compression.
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
