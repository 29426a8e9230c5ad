import path from 'node:path';
import { clearArchiveAttributes } from '../../engine/files';
import type { Operation } from '../../engine/operation';
import { DEFAULT_LEVEL, type Encryption } from '../../engine/zip/methods';
import { copiedItem, newItem, type WriteItem } from '../../engine/zip/plan';
import { type Destination, type WriteOptions, type ZipStep, ZipWriter } from '../../engine/zip/write';
import { ZipwrightError } from '../../error';
import { progressInfo, raise } from '../runtime/method-call';
import type { ZipModel } from './model';
import type { EntryRecord } from './record';
import { noteSkipped } from './reporting';

/** The last word on what is written. */
export type Adjust = (
  items: Iterable<WriteItem>,
  options: WriteOptions,
) => [Iterable<WriteItem>, WriteOptions];

/** One writing of a Zip: the settings as they were when it began, and the entries that go in. */
export class WritePlan {
  readonly encryption: Encryption;
  readonly password: string;
  /** After `run`, those that were written. */
  records: readonly EntryRecord[];

  constructor(
    private readonly zip: ZipModel,
    candidates: readonly EntryRecord[] = zip.records.all,
  ) {
    this.encryption = zip.encryption.wanted();
    this.password = this.encryption === 'none' ? '' : zip.EncryptPassword;
    this.records = candidates.filter(
      (record) =>
        record.isDirectory || !zip.OnToBeZipped || !raise(zip.OnToBeZipped, record.name, record.facts.size),
    );
  }

  *run(destination: Destination, adjust: Adjust = (...given) => given): Operation<ZipStep> {
    const { zip, records } = this;
    progressInfo('numEntries', records.length);
    let written: ZipStep;
    try {
      const [items, options] = adjust(this.#items(), this.#options());
      written = yield* new ZipWriter(destination, options).step('finish', { items });
    } catch (error) {
      if (!(error instanceof ZipwrightError) || error.code !== 'WRONG_PASSWORD' || zip.DecryptPassword)
        throw error;
      throw new ZipwrightError(
        'PASSWORD_REQUIRED',
        "changing an entry's encryption needs its old password in DecryptPassword",
        error,
      );
    }
    const skipped = new Map(written.report.skipped.map(({ index, reason }) => [index, reason]));
    this.records = records.filter((record, index) => !noteSkipped(record.name, skipped.get(index)));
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
      comment: zip.newComment ?? Buffer.from(zip.archive?.storedComment ?? ''),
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
    for (const record of this.records) {
      const item = this.#itemFor(record);
      if (item.packing && item.packing.encryption !== 'none' && !record.isDirectory && !this.password) {
        throw new ZipwrightError('PASSWORD_REQUIRED', 'encryption is on, but EncryptPassword is empty', {
          entry: record.name,
        });
      }
      yield item;
    }
  }

  #itemFor(record: EntryRecord): WriteItem {
    const { zip, encryption } = this;
    const { name, content, edits, original } = record;
    if (content.kind === 'archived' && original) {
      const { renamed, comment, modifiedMs, isText, method, level } = edits;
      const rewrapped = zip.encryption.rewrap(original, content.archive === zip.archive, encryption);
      const changes = {
        name: renamed ? name : undefined,
        comment,
        modifiedMs,
        isText,
        method,
        level,
        encryption: rewrapped,
      };
      return copiedItem(content, original, changes, encryption);
    }
    const { type, size, rawName } = record.facts;
    // A file gives its own time and mode, as they are when it is read.
    const facts = content.kind === 'file' ? undefined : record.facts;
    const entry = {
      name,
      rawName: edits.renamed ? undefined : rawName,
      type,
      content,
      size,
      modifiedMs: edits.modifiedMs ?? facts?.modifiedMs,
      permissions: facts?.permissions,
      dosAttributes: facts?.dosAttributes,
    };
    const packing = { method: zip.methodFor(record), level: edits.level ?? DEFAULT_LEVEL, encryption };
    return newItem(entry, packing, edits.comment, zip.isText(record));
  }
}
