import path from 'node:path';
import { type Operation, pause } from '../../engine/operation';
import type { Archive } from '../../engine/zip/archive';
import type { Password } from '../../engine/zip/methods';
import { passwordIn } from '../../engine/zip/password';
import { checkCharset } from '../../text/charsets';
import type { Handler } from '../runtime/long-call-model';
import { lastChanceToAbort } from '../runtime/method-call';
import { hasKeyword, unknownKeywordWarnings } from '../runtime/uncommon-options';
import { EncryptionSettings, encryptionOf } from './encryption';
import { ExeConfig } from './exe/config';
import { ExeProperties } from './exe/properties';
import { EntryRecord } from './record';
import { RecordList } from './record-list';

const ALREADY_COMPRESSED = 'zip gif jpg gz rar jar tgz bz2 z rpm msi png'.split(' ');
const ENTRIES_PER_TURN = 8192;
const KEYWORDS = ['AE1', 'ForceZip64', 'StoreSymlinks'];

type Sizes = [path: string, compressedSize: number, size: number, isDirectory: boolean];

export class ZipModel extends ExeProperties {
  AppendFromDir = '';
  CaseSensitive = false;
  ClearArchiveAttribute = false;
  ClearReadOnlyAttr = false;
  DiscardPaths = false;
  FileName = '';
  IgnoreAccessDenied = true;
  MaxDate = '';
  MaxUncompressSize = 0;
  MinDate = '';
  OverwriteExisting = true;
  PathPrefix = '';
  TempDir = '';
  TextFlag = false;
  UncommonOptions = '';
  Zipx = false;
  ZipxDefaultAlg = 'deflate';

  OnAddFilesBegin: Handler | undefined;
  OnDirToBeAdded: Handler<[path: string]> | undefined;
  OnToBeAdded: Handler<[path: string, size: number]> | undefined;
  OnFileAdded: Handler<[path: string, size: number]> | undefined;
  OnAddFilesEnd: Handler | undefined;
  OnWriteZipBegin: Handler | undefined;
  OnToBeZipped: Handler<[path: string, size: number]> | undefined;
  OnFileZipped: Handler<[path: string, size: number, compressedSize: number]> | undefined;
  OnWriteZipEnd: Handler | undefined;
  OnUnzipBegin: Handler | undefined;
  OnToBeUnzipped: Handler<Sizes> | undefined;
  OnFileUnzipped: Handler<Sizes> | undefined;
  OnSkippedForUnzip: Handler<Sizes> | undefined;
  OnUnzipEnd: Handler | undefined;

  readonly records = new RecordList();
  readonly encryption = new EncryptionSettings();
  readonly exeConfig = new ExeConfig(this);
  /** Lower case, without the dot. */
  readonly noCompressExtensions = new Set(ALREADY_COMPRESSED);
  /** Lower case. */
  readonly excludedDirectories = new Set<string>();
  exclusions: readonly string[] = [];
  /** The archive that was opened or last written. */
  archive: Archive | undefined;
  /** `archive`, and every archive that AppendZip took entries from. */
  readonly archives = new Set<Archive>();
  /** Undefined until the program sets `Comment`. */
  newComment: string | undefined;

  #codePage = 0;

  get Comment(): string {
    return this.newComment ?? this.archive?.comment ?? '';
  }

  set Comment(comment: string) {
    this.newComment = comment;
  }

  get ExeXmlConfig(): string {
    return this.exeConfig.xml;
  }

  set ExeXmlConfig(xml: string) {
    this.exeConfig.xml = xml;
  }

  get NumEntries(): number {
    return this.records.count;
  }

  get FileCount(): number {
    return this.records.fileCount;
  }

  get HasZipFormatErrors(): boolean {
    return (this.archive?.tolerated.length ?? 0) > 0;
  }

  get OemCodePage(): number {
    return this.#codePage;
  }

  /** Names that were read with another code page are read again. */
  set OemCodePage(codePage: number) {
    if (codePage !== 0) checkCharset(codePage);
    this.#codePage = codePage;
    for (const archive of this.archives) archive.codePage = codePage;
    this.records.rereadNames();
  }

  get DecryptPassword(): string {
    return this.encryption.decryptPassword;
  }

  set DecryptPassword(password: string) {
    this.encryption.decryptPassword = password;
  }

  get EncryptPassword(): string {
    return this.encryption.encryptPassword;
  }

  set EncryptPassword(password: string) {
    this.encryption.encryptPassword = password;
  }

  get Encryption(): number {
    return this.encryption.mode;
  }

  set Encryption(mode: number) {
    Object.assign(this.encryption, { mode, chosen: true });
  }

  get EncryptKeyLength(): number {
    return this.encryption.keyLength;
  }

  set EncryptKeyLength(bits: number) {
    this.encryption.keyLength = bits;
  }

  get PasswordProtect(): boolean {
    return this.encryption.zipCrypto;
  }

  set PasswordProtect(zipCrypto: boolean) {
    Object.assign(this.encryption, { zipCrypto, chosen: true });
  }

  get PwdProtCharset(): string {
    return this.encryption.zipCryptoCharset;
  }

  set PwdProtCharset(charset: string) {
    this.encryption.zipCryptoCharset = charset;
  }

  hasOption(keyword: string): boolean {
    return hasKeyword(this.UncommonOptions, keyword);
  }

  override warningsFor(member: string): string[] {
    const warnings = unknownKeywordWarnings(this.UncommonOptions, KEYWORDS);
    const writes = /^(Write(?!Exe2)|QuickAppend)/.test(member);
    if (writes && this.EncryptPassword && this.Encryption === 0 && !this.PasswordProtect)
      warnings.push('EncryptPassword is set, but nothing is encrypted: set Encryption to 4 as well');
    if (writes && !this.Zipx && this.ZipxDefaultAlg.toLowerCase() !== 'deflate')
      warnings.push('ZipxDefaultAlg is set, but not used: set Zipx as well');
    return warnings;
  }

  /** The bytes of a password for reading this Zip's archives. */
  readingPassword(text = this.DecryptPassword): Password {
    if ([...this.archives].some((archive) => archive.encryptions.includes('zipcrypto')))
      return this.encryption.password(text, true);
    // Some writers gave AES the password in a code page too.
    const { zipCryptoCharset } = this.encryption;
    return passwordIn(
      text,
      zipCryptoCharset === 'ansi' && this.OemCodePage ? this.OemCodePage : zipCryptoCharset,
    );
  }

  isOpenFile(file: string): boolean {
    return this.archive?.path === path.resolve(file);
  }

  /** Adds an archive's entries, and keeps it open for them. */
  include(archive: Archive, start = 0, end = archive.count): void {
    this.archives.add(archive);
    for (let index = start; index < end; index++) this.records.add(EntryRecord.inArchive(archive, index));
  }

  /** For a Zip that has just been reset, as it is again after an abort. */
  *open(archive: Archive): Operation<void> {
    this.archive = archive;
    try {
      for (let start = 0; start === 0 || start < archive.count; start += ENTRIES_PER_TURN) {
        if (start > 0) yield* pause();
        this.include(archive, start, Math.min(start + ENTRIES_PER_TURN, archive.count));
      }
      lastChanceToAbort();
    } catch (error) {
      this.reset(this.FileName);
      throw error;
    }
    this.encryption.opened(encryptionOf(archive));
  }

  closeArchives(): void {
    for (const archive of this.archives) archive.close();
    this.archives.clear();
    this.archive = undefined;
  }

  /** Forgets the entries and the comment. Settings stay. */
  reset(fileName: string): void {
    this.records.clear();
    this.closeArchives();
    this.encryption.closed();
    this.newComment = undefined;
    this.FileName = fileName;
  }
}
