import { binding } from '../../../binding';
import { entryName } from '../../../engine/entry-names';
import { nameToBytes } from '../../../engine/raw-names';
import { DEFAULT_LEVEL, METHODS } from '../../../engine/zip/methods';
import { ZipwrightError } from '../../../error';
import { formatRfc822, parseDate } from '../../../text/dates';
import { invalid } from '../../runtime/failure';
import { LongCallModel } from '../../runtime/long-call-model';
import type { ZipModel } from '../model';
import { type EntryRecord, emptyRecord, shownName } from '../record';
import { checkLevel } from '../settings';
import { isText, methodFor } from '../storing-rules';

const ENTRY_TYPE = { mapped: 0, file: 1, data: 2, null: 3, newDirectory: 4 } as const;
// What the two hint bits of a deflated entry's flags stand for (APPNOTE 4.4.4).
const HINTED_LEVELS = [DEFAULT_LEVEL, 9, 2, 1];

/** Buffers that `Copy` returned for stored entries, which AppendCompressed must not take for deflate. */
export const storedCopies = new WeakSet<Buffer>();

export class ZipEntryModel extends LongCallModel {
  constructor(
    private owner?: ZipModel,
    public target: EntryRecord = emptyRecord(),
  ) {
    super();
    target.keepName();
  }

  pointAt({ owner, target }: ZipEntryModel): void {
    this.owner = owner;
    this.target = target;
  }

  /** Its Zip, also after it has been deleted from it. */
  get zip(): ZipModel {
    if (!this.owner) throw invalid('the entry is empty: get one from a Zip');
    return this.owner;
  }

  /** The record, for a method that needs its content. */
  get live(): EntryRecord {
    if (this.zip.isBusy(''))
      throw new ZipwrightError('BUSY', "the entry's Zip is busy", { entry: this.target.name });
    if (!this.target.removed) return this.target;
    throw new ZipwrightError('ENOENT', 'the entry was deleted, or its Zip was closed', {
      entry: this.target.name,
    });
  }

  override isBusy(member: string): boolean {
    return super.isBusy(member) || (this.owner?.isBusy(member) ?? false);
  }

  get Comment(): string {
    return this.target.comment;
  }

  set Comment(comment: string) {
    this.live.edit({ comment });
  }

  get CompressedLength(): number {
    const { content, original, facts } = this.target;
    return original?.compressedSize ?? (content.kind === 'deflated' ? content.bytes.length : facts.size);
  }

  get CompressedLength64(): number {
    return this.CompressedLength;
  }

  get CompressedLengthStr(): string {
    return String(this.CompressedLength);
  }

  get UncompressedLength(): number {
    return this.target.facts.size;
  }

  get UncompressedLength64(): number {
    return this.UncompressedLength;
  }

  get UncompressedLengthStr(): string {
    return String(this.UncompressedLength);
  }

  get CompressionLevel(): number {
    const { edits, original } = this.target;
    if (!original) return edits.level ?? DEFAULT_LEVEL;
    if ((edits.method ?? original.method) === METHODS.store) return 0;
    return (
      edits.level ??
      HINTED_LEVELS[original.method === METHODS.deflate ? (original.flags >> 1) & 3 : 0] ??
      DEFAULT_LEVEL
    );
  }

  set CompressionLevel(level: number) {
    const record = this.live;
    if (record.original && record.edits.method === undefined) {
      throw invalid(
        'the entry is compressed already: its level changes only with its CompressionMethod or its content',
      );
    }
    record.edit({ level: checkLevel(level) });
  }

  get CompressionMethod(): number {
    const { target: record, owner } = this;
    const { original } = record;
    if (original) return record.edits.method ?? original.method;
    try {
      return owner ? methodFor(owner, record) : METHODS.deflate;
    } catch {
      // ZipxDefaultAlg is not a method. Writing will say so.
      return METHODS.deflate;
    }
  }

  set CompressionMethod(method: number) {
    const known: number[] = Object.values(METHODS);
    if (!known.includes(method))
      throw new ZipwrightError(
        'UNSUPPORTED',
        `compression method ${method} cannot be written: use ${known.join(', ')}`,
      );
    const record = this.live;
    record.edit(
      record.edits.level === 0 && method !== METHODS.store ? { method, level: DEFAULT_LEVEL } : { method },
    );
  }

  get Crc(): number {
    const { content, original } = this.target;
    if (content.kind === 'data') return binding().crc32(content.bytes, 0);
    return content.kind === 'deflated' ? content.crc : (original?.crc ?? 0);
  }

  get EncryptionKeyLen(): number {
    return Number(this.target.original?.encryption.split('aes-')[1] ?? 0);
  }

  get IsAesEncrypted(): boolean {
    return this.EncryptionKeyLen > 0;
  }

  get EntryID(): number {
    return this.target.id;
  }

  get EntryType(): number {
    const { removed, content, isDirectory } = this.target;
    if (removed) return ENTRY_TYPE.null;
    if (content.kind === 'archived') return ENTRY_TYPE.mapped;
    if (isDirectory) return ENTRY_TYPE.newDirectory;
    return content.kind === 'file' ? ENTRY_TYPE.file : ENTRY_TYPE.data;
  }

  get FileDateTimeStr(): string {
    return this.target.removed ? '' : formatRfc822(this.target.modifiedMs, true);
  }

  set FileDateTimeStr(text: string) {
    const modifiedMs = parseDate(text);
    if (modifiedMs === undefined)
      throw invalid(`"${text}" is not a date such as Tue, 15 Nov 1994 12:45:26 GMT`);
    this.live.edit({ modifiedMs });
  }

  get FileName(): string {
    return shownName(this.target.name);
  }

  set FileName(given: string) {
    const record = this.live;
    if (given === shownName(record.name)) return;
    this.zip.records.rename(record, entryName(given, record.isDirectory));
    record.edit({ renamed: true });
  }

  get FileNameHex(): string {
    const { edits, original, name } = this.target;
    const stored = edits.renamed ? undefined : original?.storedName;
    return Buffer.from(stored ?? nameToBytes(name))
      .toString('hex')
      .toUpperCase();
  }

  get IsDirectory(): boolean {
    return this.target.isDirectory;
  }

  get TextFlag(): boolean {
    return this.owner ? isText(this.owner, this.target) : false;
  }

  set TextFlag(isText: boolean) {
    this.live.edit({ isText });
  }
}
