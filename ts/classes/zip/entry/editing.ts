import type { Operation } from '../../../engine/operation';
import type { Content } from '../../../engine/zip/content';
import { ZipwrightError } from '../../../error';
import { encodeText } from '../../../text/charsets';
import { lastChanceToAbort } from '../../runtime/method-call';
import { BinDataModel } from '../../support/bin-data';
import { CkDateTimeModel } from '../../support/date-time';
import type { EntryRecord } from '../record';
import type { ZipEntryModel } from './model';
import { Inflate } from './reading';

// The spare room behind content that was appended to, so that many small appends take linear time.
const growing = new WeakMap<Content, BinDataModel>();

function isSameContent(a: Content, b: Content): boolean {
  return a.kind === 'archived' && b.kind === 'archived'
    ? a.archive === b.archive && a.index === b.index
    : a === b;
}

function editable(entry: ZipEntryModel): EntryRecord {
  const record = entry.live;
  if (record.isDirectory)
    throw new ZipwrightError('EISDIR', 'a directory has no content', { entry: record.name });
  return record;
}

export function ReplaceData(entry: ZipEntryModel, bytes: Buffer): void {
  editable(entry).replaceContent({ kind: 'data', bytes: Buffer.from(bytes) }, bytes.length);
}

export function ReplaceString(entry: ZipEntryModel, text: string, charset: string): void {
  ReplaceData(entry, encodeText(text, charset));
}

export function* AppendData(entry: ZipEntryModel, bytes: Buffer): Operation<void> {
  const record = editable(entry);
  const before = record.content;
  let data = growing.get(before);
  if (!data) {
    data = new BinDataModel();
    data.adopt(yield* Inflate(entry));
  }
  lastChanceToAbort();
  // Another ZipEntry for the same entry may have changed it meanwhile.
  if (!isSameContent(entry.live.content, before)) return yield* AppendData(entry, bytes);
  data.append(bytes);
  record.replaceContent({ kind: 'data', bytes: data.bytes }, data.NumBytes);
  growing.delete(before);
  growing.set(record.content, data);
}

export function AppendString(entry: ZipEntryModel, text: string, charset: string): Operation<void> {
  return AppendData(entry, encodeText(text, charset));
}

export function GetDt(entry: ZipEntryModel): CkDateTimeModel {
  return new CkDateTimeModel(entry.live.modifiedMs);
}

export function SetDt(entry: ZipEntryModel, { time }: CkDateTimeModel): void {
  entry.live.edit({ modifiedMs: time });
}
