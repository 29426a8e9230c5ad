import { withForwardSlashes } from '../../engine/entry-names';
import { ZipwrightError } from '../../error';
import { requireIndex } from '../runtime/failure';
import { ZipEntryModel } from './entry/model';
import type { ZipModel } from './model';
import { type EntryRecord, shownName } from './record';
import { type Matcher, wildcard } from './wildcard';

function found(zip: ZipModel, record: EntryRecord | undefined, wanted: string): ZipEntryModel {
  if (record) return new ZipEntryModel(zip, record);
  throw new ZipwrightError('ENOENT', `there is no ${wanted}`, { path: zip.archive?.path });
}

export function namePattern(zip: ZipModel, pattern: string): Matcher {
  const matches = wildcard(withForwardSlashes(pattern), zip.CaseSensitive);
  return (name) => matches(shownName(name));
}

export function firstMatchFrom(zip: ZipModel, start: number, pattern: string): ZipEntryModel {
  const record = zip.records.matching(start, namePattern(zip, pattern), `${zip.CaseSensitive} ${pattern}`);
  return found(zip, record, `${start > 0 ? 'further ' : ''}entry that matches "${pattern}"`);
}

export function GetEntryByIndex(zip: ZipModel, index: number): ZipEntryModel {
  return new ZipEntryModel(zip, zip.records.at(requireIndex(index, zip.NumEntries)));
}

export function GetEntryByID(zip: ZipModel, id: number): ZipEntryModel {
  return found(zip, zip.records.withId(id), `entry with the ID ${id}`);
}

export function GetEntryByName(zip: ZipModel, given: string): ZipEntryModel {
  const named = (name: string): EntryRecord | undefined =>
    zip.records.named(name, zip.CaseSensitive) ?? zip.records.named(`${name}/`, zip.CaseSensitive);
  const name = withForwardSlashes(given);
  // A name from a POSIX system may really hold a backslash.
  const record = (name === given ? undefined : named(given)) ?? named(name);
  return found(zip, record, `entry named "${name}"`);
}

export function FirstEntry(zip: ZipModel): ZipEntryModel {
  return GetEntryByIndex(zip, 0);
}

export function FirstMatchingEntry(zip: ZipModel, pattern: string): ZipEntryModel {
  return firstMatchFrom(zip, 0, pattern);
}

function into<Key>(
  find: (zip: ZipModel, key: Key) => ZipEntryModel,
): (zip: ZipModel, key: Key, entry: ZipEntryModel) => void {
  return (zip, key, entry) => entry.pointAt(find(zip, key));
}

export const EntryAt = into(GetEntryByIndex);
export const EntryById = into(GetEntryByID);
export const EntryOf = into(GetEntryByName);
export const EntryMatching = into(FirstMatchingEntry);

export function ownRecord(zip: ZipModel, { target: record }: ZipEntryModel): EntryRecord {
  if (zip.records.has(record)) return record;
  throw new ZipwrightError('ENOENT', 'the entry is not in this Zip', { entry: record.name });
}

export function DeleteEntry(zip: ZipModel, entry: ZipEntryModel): void {
  zip.records.remove(ownRecord(zip, entry));
}

export function GetMaxUncompressedSize(zip: ZipModel): string {
  return String(zip.records.all.reduce((largest, record) => Math.max(largest, record.facts.size), 0));
}
