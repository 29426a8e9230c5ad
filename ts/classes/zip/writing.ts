import type { Operation } from '../../engine/operation';
import { isLockedByThisThread } from '../../engine/update-lock';
import { type Archive, openArchive } from '../../engine/zip/archive';
import type { Destination, ZipStep } from '../../engine/zip/write';
import { ZipwrightError } from '../../error';
import type { BinDataModel } from '../support/bin-data';
import type { ZipModel } from './model';
import { absolute } from './paths';
import type { EntryRecord } from './record';
import { noteSkipped, withBeginAndEndEvents } from './reporting';
import { type Adjustments, WritePlan } from './write-plan';

/** Writes `records`, with the events that go with it. */
export function writeRecords(
  zip: ZipModel,
  records: readonly EntryRecord[],
  destination: Destination,
  adjust?: Adjustments,
): Operation<ZipStep & { plan: WritePlan }> {
  return withBeginAndEndEvents(zip.OnWriteZipBegin, zip.OnWriteZipEnd, function* () {
    const plan = new WritePlan(zip, records);
    return { plan, ...(yield* plan.run(destination, adjust)) };
  });
}

/** The records, but for the file that they are about to be written to, if a walk found it. */
export function recordsFor(zip: ZipModel, file: string): EntryRecord[] {
  return zip.records.all.filter((record) => {
    const { content } = record;
    const isItself = content.kind === 'file' && content.wasFound && content.path === file;
    return !isItself || !noteSkipped(record.name, 'it is the archive being written');
  });
}

// Entries keep their identity, so a ZipEntry from before the write goes on working.
function moveInto(zip: ZipModel, plan: WritePlan, archive: Archive): void {
  let index = 0;
  for (const record of plan.records) record.moveTo(archive, index++);
  if (index < zip.records.count)
    zip.records.keepOnly(({ content }) => content.kind === 'archived' && content.archive === archive);
  zip.closeArchives();
  zip.archive = archive;
  zip.archives.add(archive);
  zip.encryption.written(plan.encryption, plan.password);
}

function* writeFile(zip: ZipModel, reopen: boolean): Operation<void> {
  const file = absolute(zip.FileName, 'FileName');
  const { plan, archive } = yield* writeRecords(zip, recordsFor(zip, file), {
    target: 'file',
    path: file,
    reopen,
  });
  if (archive) return moveInto(zip, plan, archive);
  zip.encryption.written(plan.encryption, plan.password);
  zip.reset(zip.FileName);
}

export function WriteZip(zip: ZipModel): Operation<void> {
  return writeFile(zip, true);
}

export function WriteZipAndClose(zip: ZipModel): Operation<void> {
  return writeFile(zip, false);
}

export function* WriteToMemory(zip: ZipModel): Operation<Buffer> {
  const { plan, output } = yield* writeRecords(zip, zip.records.all, { target: 'memory' });
  moveInto(zip, plan, yield* openArchive(output, { codePage: zip.OemCodePage, cleanup: true }));
  return output;
}

export function* WriteBd(zip: ZipModel, data: BinDataModel): Operation<void> {
  data.adopt(yield* WriteToMemory(zip));
}

export function* QuickAppend(zip: ZipModel, zipPath: string): Operation<void> {
  const file = absolute(zipPath, 'the path of the archive');
  if (isLockedByThisThread(file))
    throw new ZipwrightError('EBUSY', 'updateArchive is changing the archive: wait for it to finish', {
      path: file,
    });
  const additions = recordsFor(zip, file).filter(
    ({ content }) => content.kind !== 'archived' || content.archive.path !== file,
  );
  yield* writeRecords(zip, additions, { target: 'append', path: file });
}
