// Extracting or verifying a 7z archive. Its entries are all chosen first, and decoded at the end.

import type { Handle } from '../../../binding';
import { type ExtractReport, type Placement, reportOf, type Warning } from '../../../engine/extraction';
import { release, unfinished } from '../../../engine/handles';
import * as jobs from '../../../engine/jobs/sevenzip-read';
import { QUIET } from '../../../engine/operation';
import type { HeldRange } from '../../../engine/ranges';
import { NO_CONTENT } from '../../../engine/source-entry';
import { ItemList } from '../../../engine/zip/extract';
import { NO_PASSWORD } from '../../../engine/zip/methods';
import { ZipwrightError } from '../../../error';
import type { PromiseCall } from '../../call/promise-call';
import type { EntryGroup, Pass, PassTask } from '../../read/archive-reader';
import { groupsOfDirectory } from '../../read/pass';
import { isPasswordFault } from '../../read/passwords';
import type { SevenZipArchive, SevenZipEntry } from './archive';
import type { Cursors } from './cursors';
import { RangeFetcher } from './fetching';

const costOf = ({ offset, size }: SevenZipEntry): number => offset + size;

export class SevenZipPass implements Pass<SevenZipEntry> {
  readonly #items = new ItemList();
  /** Of each entry that is taken. */
  readonly #places: number[] = [];
  readonly #skipped: Warning[] = [];
  /** The first entry that is taken from each encrypted block. */
  readonly #encrypted: SevenZipEntry[] = [];
  /** Where each run of neighbouring blocks that are needed ends in the archive. */
  readonly #runEnds: number[] = [];
  #lastBlock: number | undefined;
  #extraction: Handle<'sevenZipExtraction'> | undefined;

  constructor(
    private readonly archive: SevenZipArchive,
    private readonly cursors: Cursors,
    private readonly task: PassTask,
    private readonly call: PromiseCall,
  ) {}

  async *groups(): AsyncGenerator<EntryGroup<SevenZipEntry>> {
    for await (const group of groupsOfDirectory(this.archive, this.#take, this.#skipped, this.call)) {
      if (!this.#items.isEmpty) await this.call.run(this.#items.handOver());
      yield group;
    }
  }

  async finish(): ReturnType<Pass['finish']> {
    const { archive, task, call } = this;
    call.totals = { bytesTotal: task.chooser.bytesTaken, entriesTotal: this.#places.length };
    const access = await this.#accessWithPasswords();
    this.cursors.dropIdle();
    const { directory } = task;
    const plan = { items: this.#items, password: NO_PASSWORD, directory: directory ?? '', options: task };
    const request = {
      archive: archive.handle,
      access,
      places: this.#places,
      plan,
      onlyVerifies: directory === undefined,
    };
    this.#extraction = unfinished(await call.run(jobs.openSevenZipExtraction(request, QUIET)));
    const report = await this.#decode(this.#extraction);
    return {
      ...report,
      bytesIn: access.size,
      skipped: this.#skipped.concat(report.skipped),
      warnings: archive.warnings.concat(report.warnings),
    };
  }

  close(): void {
    this.#items.close();
    if (this.#extraction) release(this.#extraction);
  }

  readonly #take = (entry: SevenZipEntry, placement: Placement): void => {
    if (entry.block !== undefined && entry.block !== this.#lastBlock) this.#takeBlock(entry.block, entry);
    this.#places.push(entry.place);
    const {
      name = entry.name,
      modifiedMs = entry.modifiedMs,
      mode: permissions = entry.permissions,
    } = placement;
    this.#items.add({ ...entry, content: NO_CONTENT, name, modifiedMs, permissions });
  };

  #takeBlock(index: number, first: SevenZipEntry): void {
    const { packed, isEncrypted, whyUnsupported } = this.archive.block(index);
    if (whyUnsupported && !this.task.keepGoing)
      throw new ZipwrightError('UNSUPPORTED', whyUnsupported, { entry: first.name, path: this.archive.path });
    if (isEncrypted && !whyUnsupported) this.#encrypted.push(first);
    if (this.#runEnds.at(-1) === packed.offset) this.#runEnds.pop();
    this.#runEnds.push(packed.offset + packed.length);
    this.#lastBlock = index;
  }

  /**
   * Proves the password before anything is written, on the entry where that takes least. Blocks that were added
   * later may have other passwords, so if more can be asked for, every block is tried.
   */
  async #accessWithPasswords(): Promise<jobs.SevenZipAccess> {
    const { archive, task, call } = this;
    const { passwords } = task;
    const cheapestFirst = this.#encrypted.sort((left, right) => costOf(left) - costOf(right));
    const blockKeys: jobs.SevenZipBlockKeys[] = [];
    for (const entry of passwords.canAsk ? cheapestFirst : cheapestFirst.slice(0, 1)) {
      try {
        await passwords.use(entry.name, call, async (password = '') => {
          await this.cursors.provePassword(entry, password, call);
          blockKeys.push({
            block: entry.block as number,
            keys: await archive.access.keysFor(password, call),
          });
        });
      } catch (error) {
        const isEntrysFault = isPasswordFault(error) || (error as ZipwrightError).code === 'CORRUPT';
        if (!task.keepGoing || !isEntrysFault) throw error;
        // Whoever has given up is not asked again.
        if (isPasswordFault(error)) break;
      }
    }
    return { ...(await archive.access.with(passwords.latest, call)), blockKeys };
  }

  async #decode(extraction: Handle<'sevenZipExtraction'>): Promise<ExtractReport> {
    const { call } = this;
    const { remote } = this.archive.access.bytes;
    const fetcher = remote && new RangeFetcher(remote);
    let [entriesDone, run] = [0, 0];
    for (let fetched: HeldRange | undefined; ; ) {
      const step = await call.track(jobs.runSevenZipExtraction({ extraction, fetched }));

      entriesDone += step.entriesDone;
      call.advance(step.bytesDone, entriesDone);
      if (!step.missing) return call.run(reportOf(jobs.finishSevenZipExtraction({ extraction })));
      while ((this.#runEnds[run] as number) <= step.missing.offset) run++;
      fetched = await fetcher?.fetch(step.missing, this.#runEnds[run] ?? 0, true, call);
    }
  }
}
