import { closeSync, openSync, readSync } from 'node:fs';
import { readFile } from '../../../engine/files';
import type { Operation } from '../../../engine/operation';
import { PeImage } from '../../../engine/sfx/pe-image';
import { findResources } from '../../../engine/sfx/pe-resources';
import { platformOf } from '../../../engine/sfx/stub';
import { type Archive, openArchive } from '../../../engine/zip/archive';
import { ZipwrightError } from '../../../error';
import { namingFile } from '../../runtime/failure';
import { extractRecords } from '../extracting';
import type { ZipModel } from '../model';
import { OpenFromMemory } from '../opening';
import { absolute } from '../paths';
import { EntryRecord } from '../record';
import { withBeginAndEndEvents } from '../reporting';

function isProgram(path: string): boolean {
  const start = Buffer.alloc(4);
  const file = openSync(path, 'r');
  try {
    readSync(file, start);
  } finally {
    closeSync(file);
  }
  return platformOf(start) !== undefined;
}

function* openPayload(zip: ZipModel, path: string): Operation<Archive> {
  try {
    return yield* openArchive(path, { codePage: zip.OemCodePage });
  } catch (error) {
    if (!(error instanceof ZipwrightError) || error.code !== 'NOT_AN_ARCHIVE' || !isProgram(path))
      throw error;
    throw new ZipwrightError(
      'UNSUPPORTED',
      "the program holds no ZIP archive: it is cut short, or in another format, such as Chilkat's own",
      { path },
    );
  }
}

export function* ExtractExe(zip: ZipModel, exePath: string, directory: string): Operation<void> {
  const archive = yield* openPayload(zip, absolute(exePath, 'the path of the self-extractor'));
  // The Zip's archives decide how its password is encoded.
  zip.archives.add(archive);
  try {
    const records = Array.from({ length: archive.count }, (_, index) =>
      EntryRecord.inArchive(archive, index),
    );
    yield* withBeginAndEndEvents(zip.OnUnzipBegin, zip.OnUnzipEnd, () =>
      extractRecords(zip, records, { directory }, zip),
    );
  } finally {
    zip.archives.delete(archive);
    archive.close();
  }
}

export function* OpenEmbedded(zip: ZipModel, exePath: string, resourceName: string): Operation<void> {
  zip.reset('');
  const path = absolute(exePath, 'the path of the program');
  const file = yield* readFile({ path }, { quiet: true });
  const found = namingFile(path, () => findResources(new PeImage(file), resourceName));
  // Resources of different types may share a name.
  const resource = found.find((bytes) => bytes.toString('latin1', 0, 2) === 'PK') ?? found[0];
  if (!resource)
    throw new ZipwrightError('ENOENT', `the program has no resource named "${resourceName}"`, { path });
  try {
    yield* OpenFromMemory(zip, resource);
  } catch (error) {
    if (!(error instanceof ZipwrightError)) throw error;
    throw new ZipwrightError(error.code, `resource "${resourceName}": ${error.message}`, {
      path,
      cause: error,
    });
  }
}
