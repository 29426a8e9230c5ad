import path from 'node:path';
import type { Operation } from '../../engine/operation';
import type { ArchiveEntry } from '../../engine/zip/archive';
import { DEFAULT_LEVEL, type Encryption } from '../../engine/zip/methods';
import {
  clearArchiveAttributes,
  type Packing,
  type WriteItem,
  type WriteOptions,
  type WriteReport,
} from '../../engine/zip/write';
import { ZipwrightError } from '../../error';
import { progressInfo, raise } from '../runtime/method-call';
import type { ZipModel } from './model';
import type { EntryRecord } from './record';
import { noteSkipped } from './reporting';

export type Write<Report extends WriteReport> = (
  items: Iterable<WriteItem>,
  options: WriteOptions,
) => Operation<Report>;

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

  *run<Report extends WriteReport>(write: Write<Report>): Operation<Report> {
    const { zip, records } = this;
    progressInfo('numEntries', records.length);
    let report: Report;
    try {
      report = yield* write(this.#items(), this.#options());
    } catch (error) {
      if (!(error instanceof ZipwrightError) || error.code !== 'WRONG_PASSWORD' || zip.DecryptPassword)
        throw error;
      throw new ZipwrightError(
        'PASSWORD_REQUIRED',
        "changing an entry's encryption needs its old password in DecryptPassword",
        error,
      );
    }
    this.records = records.filter((record, index) => !noteSkipped(record.name, report.skipped.get(index)));
    if (zip.ClearArchiveAttribute) {
      const paths = this.records.flatMap(({ content }) =>
        content.kind === 'file' ? [Buffer.from(content.path)] : [],
      );
      yield* clearArchiveAttributes({ paths }, { quiet: true, cleanup: true });
    }
    return report;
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
      const { original } = record;
      const item = original ? this.#archivedItem(record, original) : this.#newItem(record);
      if (item.packing && item.packing.encryption !== 'none' && !record.isDirectory && !this.password) {
        throw new ZipwrightError('PASSWORD_REQUIRED', 'encryption is on, but EncryptPassword is empty', {
          entry: record.name,
        });
      }
      yield item;
    }
  }

  #newItem(record: EntryRecord): WriteItem {
    const { content, edits, facts } = record;
    // A file gives its own time and mode, as they are when it is read.
    const fromFacts = content.kind === 'file' ? undefined : facts;
    return {
      content,
      name: (edits.renamed ? undefined : facts.rawName) ?? record.name,
      comment: edits.comment ?? '',
      type: facts.type,
      size: facts.size,
      modifiedMs: edits.modifiedMs ?? fromFacts?.modifiedMs,
      permissions: fromFacts?.permissions,
      dosAttributes: fromFacts?.dosAttributes ?? 0,
      isText: this.zip.isText(record),
      packing: {
        method: this.zip.methodFor(record),
        level: edits.level ?? DEFAULT_LEVEL,
        encryption: this.encryption,
      },
    };
  }

  #archivedItem(record: EntryRecord, original: ArchiveEntry): WriteItem {
    const { content, edits } = record;
    const packing = this.#repacking(record, original);
    const keepsText = !edits.renamed && edits.comment === undefined;
    return {
      content,
      name: keepsText ? undefined : record.name,
      comment: edits.comment ?? original.comment,
      type: original.type,
      size: packing ? original.size : original.compressedSize,
      modifiedMs: edits.modifiedMs,
      permissions: undefined,
      dosAttributes: 0,
      isText: this.zip.isText(record, original),
      packing,
    };
  }

  #repacking({ content, edits }: EntryRecord, original: ArchiveEntry): Packing | undefined {
    const { zip } = this;
    const inOwnArchive = content.kind === 'archived' && content.archive === zip.archive;
    const encryption = zip.encryption.rewrap(original, inOwnArchive, this.encryption);
    const { method = original.method, level = DEFAULT_LEVEL } = edits;
    if (encryption === undefined && method === original.method) return undefined;
    if (encryption === undefined && original.encryption !== 'none' && this.encryption === 'none') {
      throw new ZipwrightError(
        'PASSWORD_REQUIRED',
        'recompressing an encrypted entry needs encryption to be on',
        { entry: original.name },
      );
    }
    return {
      method,
      level,
      encryption: encryption ?? (original.encryption === 'none' ? 'none' : this.encryption),
    };
  }
}
