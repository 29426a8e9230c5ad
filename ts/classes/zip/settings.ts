import { levelMeant } from '../../base/settings';
import { invalid } from '../runtime/failure';
import { note } from '../runtime/method-call';
import { StringArrayModel } from '../support/string-array';
import type { ZipModel } from './model';

const extensionKey = (extension: string): string => extension.replace(/^\*?\./, '').toLowerCase();

export function checkLevel(level: number): number {
  if (level < -1 || level > 9) throw invalid(`the compression level is ${level}: use 0 to 9`);
  return levelMeant(level);
}

export function AddNoCompressExtension(zip: ZipModel, extension: string): void {
  zip.noCompressExtensions.add(extensionKey(extension));
}

export function RemoveNoCompressExtension(zip: ZipModel, extension: string): void {
  zip.noCompressExtensions.delete(extensionKey(extension));
}

export function IsNoCompressExtension(zip: ZipModel, extension: string): boolean {
  return zip.noCompressExtensions.has(extensionKey(extension));
}

export function ExcludeDir(zip: ZipModel, name: string): void {
  zip.excludedDirectories.add(name.replace(/[\\/]+$/, '').toLowerCase());
}

export function SetExclusions(zip: ZipModel, patterns: StringArrayModel): void {
  zip.exclusions = [...patterns.items];
}

export function GetExclusions(zip: ZipModel): StringArrayModel {
  return new StringArrayModel(zip.exclusions);
}

export function SetCompressionLevel(zip: ZipModel, given: number): void {
  const level = checkLevel(given);
  const pending = zip.records.all.filter(({ content }) => content.kind !== 'archived');
  for (const record of pending) record.edit({ level });
  const kept = zip.NumEntries - pending.length;
  if (kept > 0) note('warning', `${kept} entries are compressed already, and keep their level`);
  if (zip.NumEntries === 0) note('warning', 'there are no entries: the level is not kept for later ones');
}

export function SetPassword(zip: ZipModel, password: string): void {
  zip.DecryptPassword = password;
  zip.EncryptPassword = password;
}

export { IsUnlocked, UnlockBundle as UnlockComponent } from '../runtime/global';
