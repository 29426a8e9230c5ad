import { baseName } from '../../engine/entry-names';
import { ENTRIES_PER_TURN } from '../../engine/extraction';
import { type Operation, pause } from '../../engine/operation';
import { extractItems, gatherItems, NameWarnings } from '../../engine/zip/extract';
import { ZipwrightError } from '../../error';
import { invalid } from '../runtime/failure';
import { note, progressInfo, raise } from '../runtime/method-call';
import { dateLimits } from './adding/date-limits';
import type { ZipEntryModel } from './entry/model';
import { namePattern, ownRecord } from './lookup';
import type { ZipModel } from './model';
import { absolute } from './paths';
import type { EntryRecord } from './record';
import { noteSkipped, noteWarning, withBeginAndEndEvents } from './reporting';

export interface Extraction {
  directory: string;
  /** Drops the folders from each name. */
  flatten?: boolean;
  onlyNewer?: boolean;
  pattern?: string;
  /** Lists what the pattern leaves out in the log. */
  verbose?: boolean;
}

function whyTooLarge(zip: ZipModel, record: EntryRecord): string | undefined {
  const limit = zip.MaxUncompressSize;
  return limit > 0 && record.facts.size > limit
    ? `its ${record.facts.size} bytes are more than MaxUncompressSize, ${limit}`
    : undefined;
}

/** An entry asked for by itself fails where a whole archive would skip it. */
export function checkSizeLimit(zip: ZipModel, record: EntryRecord): EntryRecord {
  const reason = whyTooLarge(zip, record);
  if (reason)
    throw new ZipwrightError('LIMIT_EXCEEDED', reason, { entry: record.name, path: zip.archive?.path });
  return record;
}

function raiseAbout(handler: ZipModel['OnFileUnzipped'], record: EntryRecord): boolean {
  if (!handler) return false;
  const { size } = record.facts;
  return raise(handler, record.name, record.original?.compressedSize ?? size, size, record.isDirectory);
}

type Listeners = Pick<ZipModel, 'OnToBeUnzipped' | 'OnFileUnzipped' | 'OnSkippedForUnzip'>;

function selector(
  zip: ZipModel,
  how: Extraction,
  events: Partial<Listeners>,
): (record: EntryRecord) => boolean {
  const matches = namePattern(zip, how.pattern ?? '*');
  const whyOutOfDate = dateLimits(zip);
  const hasDates = zip.MinDate !== '' || zip.MaxDate !== '';
  const isLeftOut = (record: EntryRecord): boolean => {
    if (!matches(record.name)) {
      if (how.verbose) note('notMatched', record.name);
      return true;
    }
    if (record.isDirectory) return false;
    return noteSkipped(
      record.name,
      whyTooLarge(zip, record) ?? (hasDates ? whyOutOfDate(record.modifiedMs) : undefined),
    );
  };
  return (record) => {
    if (how.flatten && record.isDirectory) return false;
    if (!isLeftOut(record)) return !raiseAbout(events.OnToBeUnzipped, record);
    raiseAbout(events.OnSkippedForUnzip, record);
    return false;
  };
}

/** Returns the number of files. */
export function* extractRecords(
  zip: ZipModel,
  records: readonly EntryRecord[],
  how: Extraction,
  events: Partial<Listeners> = {},
): Operation<number> {
  const directory = absolute(how.directory, 'the destination directory');
  const isChosen = selector(zip, how, events);
  const chosen: EntryRecord[] = [];
  const nameWarnings = new NameWarnings();
  const items = yield* gatherItems(records.length, (index) => {
    const record = records[index] as EntryRecord;
    if (!isChosen(record)) return undefined;
    chosen.push(record);
    const { original } = record;
    nameWarnings.add(original);
    const item = record.toReadItem(how.flatten ? baseName(record.name) : record.name);
    return original?.hasPosixName ? { ...item, hasPosixName: true } : item;
  });
  progressInfo('numEntries', chosen.length);
  const onItem = (index: number, extracted: boolean): boolean =>
    raiseAbout(extracted ? events.OnFileUnzipped : events.OnSkippedForUnzip, chosen[index] as EntryRecord) &&
    extracted;
  const report = yield* extractItems(items, {
    directory,
    password: zip.readingPassword(),
    overwrite: zip.OverwriteExisting,
    onlyNewer: how.onlyNewer ?? false,
    skipAccessDenied: zip.IgnoreAccessDenied,
    clearReadOnly: zip.ClearReadOnlyAttr,
    onItem: (events.OnFileUnzipped ?? events.OnSkippedForUnzip) && onItem,
  });
  for (const [index, { name, reason }] of report.skipped.entries()) {
    noteSkipped(name, reason);
    if ((index + 1) % ENTRIES_PER_TURN === 0) yield* pause();
  }
  for (const { name, reason } of [...nameWarnings.warnings, ...report.warnings]) noteWarning(name, reason);
  return report.files;
}

function unzip(zip: ZipModel, how: Extraction, records = zip.records.all): Operation<number> {
  if (!zip.archive && !zip.FileName && records.length === 0) throw invalid('no archive is open');
  return withBeginAndEndEvents(zip.OnUnzipBegin, zip.OnUnzipEnd, () =>
    extractRecords(zip, records, how, zip),
  );
}

export function Unzip(zip: ZipModel, directory: string): Operation<number> {
  return unzip(zip, { directory });
}

export function UnzipInto(zip: ZipModel, directory: string): Operation<number> {
  return unzip(zip, { directory, flatten: true });
}

export function UnzipNewer(zip: ZipModel, directory: string): Operation<number> {
  return unzip(zip, { directory, onlyNewer: true });
}

export function UnzipMatching(
  zip: ZipModel,
  directory: string,
  pattern: string,
  verbose = false,
): Operation<number> {
  return unzip(zip, { directory, pattern, verbose });
}

export function UnzipMatchingInto(
  zip: ZipModel,
  directory: string,
  pattern: string,
  verbose: boolean,
): Operation<number> {
  return unzip(zip, { directory, pattern, verbose, flatten: true });
}

function withoutCount<Arguments extends unknown[]>(
  method: (...args: Arguments) => Operation<number>,
): (...args: Arguments) => Operation<void> {
  return function* status(...args) {
    yield* method(...args);
  };
}

export const Extract = withoutCount(Unzip);
export const ExtractInto = withoutCount(UnzipInto);
export const ExtractNewer = withoutCount(UnzipNewer);
export const ExtractMatching = withoutCount(UnzipMatching);

export function* ExtractOne(zip: ZipModel, entry: ZipEntryModel, directory: string): Operation<void> {
  yield* unzip(zip, { directory }, [checkSizeLimit(zip, ownRecord(zip, entry))]);
}
