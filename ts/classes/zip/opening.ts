import { checkLocalHeaders } from '../../engine/jobs/zip-read';
import type { Operation } from '../../engine/operation';
import { type Archive, openArchive } from '../../engine/zip/archive';
import { testItems } from '../../engine/zip/extract';
import { ZipwrightError } from '../../error';
import { note, progressInfo } from '../runtime/method-call';
import type { BinDataModel } from '../support/bin-data';
import type { ZipModel } from './model';
import { absolute } from './paths';
import type { EntryRecord } from './record';

function* read(zip: ZipModel, source: string | Uint8Array): Operation<Archive> {
  const from = typeof source === 'string' ? absolute(source, 'the path of the archive') : source;
  const archive = yield* openArchive(from, { codePage: zip.OemCodePage });
  for (const fault of archive.tolerated) note('tolerated', fault);
  return archive;
}

// Programs use opening as their check that a download is whole.
function* readChecked(zip: ZipModel, source: string | Uint8Array): Operation<Archive> {
  const archive = yield* read(zip, source);
  try {
    yield* checkLocalHeaders({ archive }, { quiet: true });
    return archive;
  } catch (error) {
    archive.close();
    throw error;
  }
}

export function NewZip(zip: ZipModel, zipPath: string): void {
  zip.reset(zipPath);
}

export function CloseZip(zip: ZipModel): void {
  zip.reset('');
}

// FileName stays empty after a failure, so that a write cannot replace the file with an empty archive.
export function* OpenZip(zip: ZipModel, zipPath: string): Operation<void> {
  zip.reset('');
  yield* zip.open(yield* readChecked(zip, zipPath));
  zip.FileName = zipPath;
  progressInfo('numEntries', zip.NumEntries);
}

export function* OpenFromMemory(zip: ZipModel, bytes: Uint8Array): Operation<void> {
  zip.reset(zip.isOpenFile(zip.FileName) ? '' : zip.FileName);
  yield* zip.open(yield* readChecked(zip, bytes));
}

export const OpenFromByteData = OpenFromMemory;

export function OpenBd(zip: ZipModel, data: BinDataModel): Operation<void> {
  return OpenFromMemory(zip, data.bytes);
}

export function* AppendZip(zip: ZipModel, zipPath: string): Operation<void> {
  zip.include(yield* readChecked(zip, zipPath));
}

export function* IsPasswordProtected(zip: ZipModel, zipPath: string): Operation<boolean> {
  const archive = yield* read(zip, zipPath);
  archive.close();
  return archive.encryptions.includes('zipcrypto');
}

// The header alone passes one wrong ZipCrypto password in 256, so a whole entry is read: the smallest
// that has any bytes to check.
export function* VerifyPassword(zip: ZipModel): Operation<void> {
  if (!zip.archive) throw new ZipwrightError('EINVAL', 'no archive is open');
  let smallest: { record: EntryRecord; cost: number } | undefined;
  for (const record of zip.records.all) {
    const { original } = record;
    if (!original || original.encryption === 'none' || record.isDirectory) continue;
    const cost = original.size || Number.POSITIVE_INFINITY;
    if (!smallest || cost < smallest.cost) smallest = { record, cost };
  }
  if (smallest) yield* testItems([smallest.record.toReadItem()], zip.readingPassword());
}
