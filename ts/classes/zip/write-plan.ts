import path from 'node:path';
import { CLIMBING, climbs } from '../../engine/entry-names';
import { clearArchiveAttributes } from '../../engine/files';
import type { Operation } from '../../engine/operation';
import { DEFAULT_LEVEL, type Encryption } from '../../engine/zip/methods';
import { copiedItem, newItem, type WriteItem } from '../../engine/zip/plan';
import { type Destination, type WriteOptions, type ZipStep, ZipWriter } from '../../engine/zip/write';
import { ZipwrightError } from '../../error';
import { progressInfo, raise } from '../runtime/method-call';
import type { EncryptionSettings } from './encryption';
import type { ZipModel } from './model';
import type { EntryRecord } from './record';
import { noteSkipped, noteWarning } from './reporting';
import { copyOfRules, isText, methodFor, type StoringRules } from './storing-rules';

/** Changes to make to the entries and options just before they are written. */
export interface Adjustments {
  items?(items: Iterable<WriteItem>): Iterable<WriteItem>;
  options?(options: WriteOptions): WriteOptions;
}

/** One writing of a Zip: the settings as they were when it began, and the entries that go in. */
export class WritePlan {
  readonly encryption: Encryption;
  readonly password: string;
  /** After `run`, those that were written. */
  records: readonly EntryRecord[];
  readonly #climbing = new Set<string>();
  // A long list is planned over many turns of the event loop, between which a program may set properties.
  readonly #rules: StoringRules;
  readonly #encryptionSettings: EncryptionSettings;

  constructor(
    private readonly zip: ZipModel,
    candidates: readonly EntryRecord[] = zip.records.all,
  ) {
    this.encryption = zip.encryption.wanted();
    this.password = this.encryption === 'none' ? '' : zip.EncryptPassword;
    this.records = zip.OnToBeZipped
      ? candidates.filter(
          (record) => record.isDirectory || !raise(zip.OnToBeZipped, record.name, record.facts.size),
        )
      : candidates;
    this.#rules = copyOfRules(zip);
    this.#encryptionSettings = zip.encryption.copy();
  }

  *run(destination: Destination, adjust: Adjustments = {}): Operation<ZipStep> {
    const { zip, records } = this;
    progressInfo('numEntries', records.length);
    let written: ZipStep;
    try {
      const options = this.#options();
      const writer = new ZipWriter(destination, adjust.options?.(options) ?? options);
      if (zip.archive && destination.target !== 'append')
        writer.follow(zip.archive, zip.archive.path === destination.path);
      written = yield* writer.writeAll(records.length, () => adjust.items?.(this.#items()) ?? this.#items());
    } catch (error) {
      if (!(error instanceof ZipwrightError) || error.code !== 'WRONG_PASSWORD' || zip.DecryptPassword)
        throw error;
      throw new ZipwrightError(
        'PASSWORD_REQUIRED',
        "changing an entry's encryption needs its old password in DecryptPassword",
        error,
      );
    }
    const { skipped, warnings } = written.report;
    const left = new Set(skipped.map(({ index }) => index));
    for (const { index, reason } of skipped) noteSkipped((records[index] as EntryRecord).name, reason);
    if (left.size > 0) this.records = records.filter((_, index) => !left.has(index));
    for (const { name, reason } of warnings) noteWarning(name, reason);
    for (const name of this.#climbing) noteWarning(name, `extraction will refuse it: ${CLIMBING}`);
    if (zip.ClearArchiveAttribute) {
      const paths = this.records.flatMap(({ content }) =>
        content.kind === 'file' ? [Buffer.from(content.path)] : [],
      );
      yield* clearArchiveAttributes({ paths }, { quiet: true, cleanup: true });
    }
    return written;
  }

  #options(): WriteOptions {
    const { zip, records } = this;
    const onItem = (index: number, size: number, compressedSize: number): boolean => {
      const { isDirectory, name } = records[index] as EntryRecord;
      return !isDirectory && raise(zip.OnFileZipped, name, size, compressedSize);
    };
    return {
      codePage: zip.OemCodePage,
      comment: zip.newComment,
      encryptPassword: zip.encryption.password(this.password, this.encryption === 'zipcrypto'),
      decryptPassword: zip.readingPassword(zip.encryption.oldPassword),
      aesKeepsCrc: zip.hasOption('AE1'),
      forceZip64: zip.hasOption('ForceZip64'),
      skipUnreadable: zip.IgnoreAccessDenied,
      tempDir: zip.TempDir && path.resolve(zip.TempDir),
      onItem: zip.OnFileZipped && onItem,
    };
  }

  *#items(): Iterable<WriteItem> {
    for (const record of this.records) yield this.#checkedItem(record);
  }

  #checkedItem(record: EntryRecord): WriteItem {
    const item = this.#itemFor(record);
    if (item.name && climbs(item.name)) this.#climbing.add(item.name);
    if (!item.packing || item.packing.encryption === 'none' || record.isDirectory || this.password)
      return item;
    throw new ZipwrightError('PASSWORD_REQUIRED', 'encryption is on, but EncryptPassword is empty', {
      entry: record.name,
    });
  }

  #itemFor(record: EntryRecord): WriteItem {
    const { zip, encryption } = this;
    const { content, edits, original } = record;
    if (content.kind === 'archived' && original) {
      const { renamed, comment, modifiedMs, isText, method, level } = edits;
      const rewrapped = this.#encryptionSettings.rewrap(
        original,
        content.archive === zip.archive,
        encryption,
      );
      const changes = {
        name: renamed ? record.name : undefined,
        comment,
        modifiedMs,
        isText,
        method,
        level,
        encryption: rewrapped,
      };
      return copiedItem(content, original, changes, { available: encryption });
    }
    const { type, size } = record.facts;
    // A file gives its own time and mode, as they are when it is read.
    const facts = content.kind === 'file' ? undefined : record.facts;
    const entry = {
      name: record.name,
      type,
      content,
      size,
      modifiedMs: edits.modifiedMs ?? facts?.modifiedMs,
      permissions: facts?.permissions,
      dosAttributes: facts?.dosAttributes,
    };
    const packing = {
      method: methodFor(this.#rules, record),
      level: edits.level ?? DEFAULT_LEVEL,
      encryption,
    };
    return newItem(entry, packing, edits.comment, isText(this.#rules, record));
  }
}
