// Entries whose content is given in memory. The older methods return the entry; the newer ones are the
// same functions, with the result dropped.

import { entryName } from '../../../engine/entry-names';
import type { Operation } from '../../../engine/operation';
import { type Content, NO_CONTENT } from '../../../engine/zip/content';
import { measureDeflated } from '../../../engine/zip/read';
import { ZipwrightError } from '../../../error';
import { encodeText } from '../../../text/charsets';
import { decodeBinary } from '../../../text/encodings';
import type { BinDataModel } from '../../support/bin-data';
import type { StringBuilderModel } from '../../support/string-builder';
import { storedCopies, ZipEntryModel } from '../entry/model';
import type { ZipModel } from '../model';
import { EntryRecord } from '../record';

function add(
  zip: ZipModel,
  name: string,
  type: 'file' | 'directory',
  content: Content,
  size: number,
  index?: number,
): ZipEntryModel {
  const record = new EntryRecord(entryName(name, type === 'directory'), content, {
    type,
    size,
    modifiedMs: Date.now(),
  });
  return new ZipEntryModel(zip, zip.records.add(record, index));
}

/** Nobody else may keep `bytes`. */
function addOwned(zip: ZipModel, name: string, bytes: Buffer): ZipEntryModel {
  return add(zip, name, 'file', { kind: 'data', bytes }, bytes.length);
}

export function AppendData(zip: ZipModel, name: string, bytes: Buffer): ZipEntryModel {
  return addOwned(zip, name, Buffer.from(bytes));
}

export function AppendBd(zip: ZipModel, name: string, data: BinDataModel): ZipEntryModel {
  return AppendData(zip, name, data.bytes);
}

export function AppendDataEncoded(
  zip: ZipModel,
  name: string,
  encoding: string,
  text: string,
): ZipEntryModel {
  return addOwned(zip, name, decodeBinary(text, encoding));
}

export function AppendString2(zip: ZipModel, name: string, text: string, charset: string): ZipEntryModel {
  return addOwned(zip, name, encodeText(text, charset));
}

export function AppendString(zip: ZipModel, name: string, text: string): ZipEntryModel {
  return AppendString2(zip, name, text, 'ansi');
}

export function AppendSb(zip: ZipModel, name: string, builder: StringBuilderModel, charset: string): void {
  AppendString2(zip, name, builder.text, charset);
}

export function InsertNew(zip: ZipModel, name: string, beforeIndex: number): ZipEntryModel {
  return add(zip, name, 'file', NO_CONTENT, 0, Math.min(Math.max(beforeIndex, 0), zip.NumEntries));
}

export function AppendNew(zip: ZipModel, name: string): ZipEntryModel {
  return InsertNew(zip, name, zip.NumEntries);
}

export function AppendNewDir(zip: ZipModel, name: string): ZipEntryModel {
  return add(zip, name, 'directory', NO_CONTENT, 0);
}

export function AddEmpty(zip: ZipModel, isDirectory: boolean, name: string): void {
  (isDirectory ? AppendNewDir : AppendNew)(zip, name);
}

export function* AppendCompressed(zip: ZipModel, name: string, given: Buffer): Operation<ZipEntryModel> {
  if (given.length === 0 || storedCopies.has(given)) return AppendData(zip, name, given);
  const bytes = Buffer.from(given);
  try {
    const { size, crc } = yield* measureDeflated({ bytes });
    return add(zip, name, 'file', { kind: 'deflated', bytes, size, crc }, size);
  } catch (error) {
    if (!(error instanceof ZipwrightError) || error.code !== 'CORRUPT') throw error;
    throw new ZipwrightError('CORRUPT', `expected raw deflate data: ${error.message}`, { entry: name });
  }
}

export function AppendBase64(zip: ZipModel, name: string, text: string): Operation<ZipEntryModel> {
  return AppendCompressed(zip, name, decodeBinary(text, 'base64'));
}

export function AppendHex(zip: ZipModel, name: string, text: string): Operation<ZipEntryModel> {
  return AppendCompressed(zip, name, decodeBinary(text, 'hex'));
}

type Adder<Content extends unknown[]> = (zip: ZipModel, name: string, ...content: Content) => void;

export const AddBd: Adder<[BinDataModel]> = AppendBd;
export const AddData: Adder<[Buffer]> = AppendData;
export const AddEncoded: Adder<[string, string]> = AppendDataEncoded;
export const AddString: Adder<[string, string]> = AppendString2;
export const AddSb = AppendSb;
