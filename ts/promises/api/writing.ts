import type { Readable } from 'node:stream';
import type { PlainBuffer } from '../../base/plain-buffer';
import type { PathLike, Summary } from './common-types';
import { functions } from './load';
import type { SevenZipOptions, SevenZipSource } from './sevenzip-types';
import type { TarOptions, TarSource, TarStreamOptions } from './tar-types';
import type { ZipBufferOptions, ZipOptions, ZipSource, ZipStreamOptions } from './writing-types';

/** Writes a ZIP archive. The file appears whole or not at all. */
export function zip(source: ZipSource, destination: PathLike, options?: ZipOptions): Promise<Summary> {
  return functions().zip(source, destination, options);
}

/** A ZIP archive as a stream, made as fast as it is read. It emits `summary` just before its end. */
export function zipStream(source: ZipSource, options?: ZipStreamOptions): Readable {
  return functions().zipStream(source, options);
}

/** Writes a tar archive, compressed as its suffix says. The file appears whole or not at all. */
export function tar(source: TarSource, destination: PathLike, options?: TarOptions): Promise<Summary> {
  return functions().tar(source, destination, options);
}

/** A tar archive as a stream, made as fast as it is read. It emits `summary` just before its end. */
export function tarStream(source: TarSource, options?: TarStreamOptions): Readable {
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
export function zipSize(source: ZipSource, options?: ZipStreamOptions): Promise<number> {
  return functions().zipSize(source, options);
}
