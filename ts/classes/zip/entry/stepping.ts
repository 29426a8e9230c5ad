// These also work from an entry that has just been deleted, so that a loop can delete as it goes.

import { firstMatchFrom } from '../lookup';
import type { ZipEntryModel } from './model';

export function NextMatchingEntry({ zip, target: record }: ZipEntryModel, pattern: string): ZipEntryModel {
  return firstMatchFrom(zip, zip.records.indexAfter(record), pattern);
}

export function NextEntry(entry: ZipEntryModel): ZipEntryModel {
  return NextMatchingEntry(entry, '*');
}

export function GetNextMatch(entry: ZipEntryModel, pattern: string): void {
  entry.pointAt(NextMatchingEntry(entry, pattern));
}

export function GetNext(entry: ZipEntryModel): void {
  GetNextMatch(entry, '*');
}
