// Extracting or verifying a ZIP. Its entries are all chosen first, and decoded at the end.

import type { ExtractReport, Placement, Warning } from '../../../engine/extraction';
import type { Archive, ZipRecord } from '../../../engine/zip/archive';
import { extractItems, ItemList, NameWarnings, testItems, UnzipSession } from '../../../engine/zip/extract';
import { passwordOf } from '../../../engine/zip/password';
import type { ZipwrightError } from '../../../error';
import type { PromiseCall } from '../../call/promise-call';
import type { EntryGroup, Pass, PassTask } from '../../read/archive-reader';
import { groupsOfDirectory } from '../../read/pass';
import { writeChunks } from '../../read/write-chunks';
import { type Batch, Batches, isFaultOfEntry, needsAsking } from './batches';
import { itemIn, longContents } from './contents';

// Creating a file takes about as long as writing this much.
const BYTES_PER_FILE = 16 * 1024;

export class ZipPass implements Pass<ZipRecord> {
  readonly #items = new ItemList();
  /** Of each entry that is taken. */
  readonly #indexes: number[] = [];
  readonly #skipped: Warning[] = [];
  readonly #nameWarnings = new NameWarnings();

  constructor(
    private readonly archive: Archive,
    private readonly task: PassTask,
    private readonly call: PromiseCall,
  ) {}

  async *groups(): AsyncGenerator<EntryGroup<ZipRecord>> {
    for await (const group of groupsOfDirectory(this.archive, this.#take, this.#skipped, this.call)) {
      if (!this.#items.isEmpty) await this.call.run(this.#items.handOver());
      yield group;
    }
  }

  async finish(): ReturnType<Pass['finish']> {
    const { archive, task, call } = this;
    call.totals = { bytesTotal: task.chooser.bytesTaken, entriesTotal: this.#indexes.length };
    const report = await (task.directory === undefined ? this.#verify() : this.#extract(task.directory));
    return {
      ...report,
      bytesIn: archive.size,
      skipped: this.#skipped.concat(report.skipped),
      warnings: archive.warnings.concat(this.#nameWarnings.warnings, report.warnings),
    };
  }

  close(): void {
    this.#items.close();
  }

  readonly #take = (entry: ZipRecord, placement: Placement, index: number): void => {
    this.#nameWarnings.add(entry);
    this.#indexes.push(index);
    this.call.entryName ??= entry.name;
    if (this.task.directory === undefined) return;
    const { type, size, dosAttributes, hasPosixName } = entry;
    const {
      name = entry.name,
      modifiedMs = entry.modifiedMs,
      mode: permissions = entry.permissions,
    } = placement;
    const content = { kind: 'archived', archive: this.archive, index } as const;
    this.#items.add({ content, name, hasPosixName, type, size, modifiedMs, permissions, dosAttributes });
  };

  async #extract(directory: string): Promise<ExtractReport> {
    const { archive, task, call } = this;
    const options = { ...task, directory, password: passwordOf(task.passwords.latest, archive.codePage) };
    if (!archive.remote && !needsAsking(archive, task)) {
      const bytes = task.chooser.bytesTaken + this.#indexes.length * BYTES_PER_FILE;
      return call.track(extractItems(this.#items, { ...options, bytes }));
    }
    const batches = new Batches(archive, this.#indexes, task, call);
    await batches.checkPasswords();
    const session = await call.run(UnzipSession.open(this.#items, options));
    try {
      await this.#decode(batches, {
        short: (batch, position) =>
          call.track(session.extract(position, batch.indexes.length, batch.archive, batch.password)),
        async long(chunks, position, batch) {
          await call.run(session.readLocalHeader(position, batch.archive));
          return writeChunks(session, position, chunks, call);
        },
        failed: (error, position) => call.run(session.fail(position, error)),
      });
      return await call.run(session.finish());
    } finally {
      session.close();
    }
  }

  async #verify(): Promise<ExtractReport> {
    const { archive, task, call } = this;
    const report: ExtractReport = { files: 0, directories: 0, bytes: 0, skipped: [], warnings: [] };
    await this.#decode(new Batches(archive, this.#indexes, task, call), {
      async short(batch) {
        const items = batch.indexes.map((index) => itemIn(batch, archive, index));
        const { files, directories, bytes, skipped } = await call.track(
          testItems(items, batch.password, task.keepGoing),
        );
        report.files += files;
        report.directories += directories;
        report.bytes += bytes;
        report.skipped.push(...skipped);
      },
      async long(chunks) {
        let size = 0;
        for await (const { length } of chunks) {
          call.advance(length);
          size += length;
        }
        report.files++;
        report.bytes += size;
      },
      failed: ({ entry = '', message, code }) => report.skipped.push({ name: entry, reason: message, code }),
    });
    return report;
  }

  /** A long entry of a remote archive comes alone and in chunks. Positions count the entries that are taken. */
  async #decode(
    batches: Batches,
    handle: {
      short(batch: Batch, position: number): Promise<unknown>;
      long(chunks: AsyncIterable<Buffer>, position: number, batch: Batch): Promise<unknown>;
      failed(error: ZipwrightError, position: number): unknown;
    },
  ): Promise<void> {
    const { archive, task, call } = this;
    let position = 0;
    call.advance(0);
    for await (const batch of batches) {
      const long = batch.stored && archive.entry(batch.indexes[0] as number);
      let bytes = 0;
      if (long && long.type !== 'directory') {
        call.entryName = long.name;
        await handle
          .long(longContents(archive, batch, batch.password, call), position, batch)
          .catch((error: unknown) => {
            if (!task.keepGoing || !isFaultOfEntry(error)) throw error;
            return handle.failed(error, position);
          });
      } else {
        await handle.short(batch, position);
        bytes = batch.indexes.reduce((total, index) => total + archive.extent(index).size, 0);
      }
      position += batch.indexes.length;
      call.advance(bytes, position);
    }
  }
}
