import type { PathLike, Summary } from './common-types';
import { functions } from './load';
import type {
  ArchiveEntries,
  OpenZipOptions,
  ReadArchiveOptions,
  UntarOptions,
  UnzipOptions,
  ZipReader,
} from './reading-types';
import type { AnyArchive, SeekableArchive } from './source-types';

/** Extracts a ZIP archive. Nothing is written outside `directory`. */
export function unzip(archive: AnyArchive, directory: PathLike, options?: UnzipOptions): Promise<Summary> {
  return functions().unzip(archive, directory, options);
}

/** Extracts a tar archive, plain or compressed. Nothing is written outside `directory`. */
export function untar(archive: AnyArchive, directory: PathLike, options?: UntarOptions): Promise<Summary> {
  return functions().untar(archive, directory, options);
}

/** Opens a ZIP archive to list it and read its entries. Close it. */
export function openZip(archive: SeekableArchive, options?: OpenZipOptions): Promise<ZipReader> {
  return functions().openZip(archive, options);
}

/** The entries of a ZIP or a tar, as they arrive. What you do not read is skipped. */
export function readArchive(archive: AnyArchive, options?: ReadArchiveOptions): ArchiveEntries {
  return functions().readArchive(archive, options);
}
