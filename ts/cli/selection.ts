// The entries of an archive that a reading command works on.

import {
  type EntryInfo,
  type OpenedArchive,
  openArchive,
  type Progress,
  readArchive,
  type Summary,
  ZipwrightError,
} from '../index';
import type { Flags } from './arguments';
import { type Input, openInput, reading } from './input';
import { Members } from './members';

export type Visit = (entry: EntryInfo, contents: () => AsyncIterable<Buffer>) => Promise<unknown> | undefined;
type OnProgress = ((progress: Progress) => void) | undefined;

export class Selection {
  #opened: Promise<OpenedArchive> | undefined;

  private constructor(
    readonly input: Input,
    readonly members: Members,
    private readonly flags: Flags,
  ) {}

  /** Runs `work` under a progress bar, and then `done`. Fails if a name selected nothing. */
  static async use(
    [file, ...names]: string[],
    flags: Flags,
    { signal, excludesAtAnyDepth }: { signal: AbortSignal; excludesAtAnyDepth: boolean },
    work: (selection: Selection, onProgress: OnProgress) => Promise<Summary>,
    done: (summary: Summary) => void,
  ): Promise<void> {
    const members = new Members(names, flags.exclude, excludesAtAnyDepth);
    const selection = new Selection(await openInput(file, flags, signal), members, flags);
    try {
      done(
        await reading(flags.quiet, async (onProgress) => {
          await selection.#findExactNames();
          return work(selection, onProgress);
        }),
      );
    } finally {
      await selection.#opened?.then((archive) => archive.close()).catch(() => {});
    }
    members.checkAllFound(selection.input.file);
  }

  /** Whether the entries come from `open`. Otherwise the input is read in one pass. */
  get isListed(): boolean {
    return !this.input.isSequential || this.#opened !== undefined;
  }

  get isOpen(): boolean {
    return this.#opened !== undefined;
  }

  open(): Promise<OpenedArchive> {
    this.#opened ??= openArchive(this.input.source, this.input.options);
    return this.#opened;
  }

  /** Goes through the selected entries. */
  async visit(visit: Visit, onProgress?: OnProgress): Promise<Summary> {
    const summary: Summary = { entries: 0, bytesIn: 0, bytesOut: 0, skipped: [], warnings: [] };
    const attempt = async (entry: EntryInfo, open: () => AsyncIterable<Buffer>): Promise<void> => {
      let size = 0;
      async function* contents(): AsyncGenerator<Buffer> {
        for await (const chunk of open()) {
          size += chunk.length;
          yield chunk;
        }
      }
      try {
        await visit(entry, contents);
        summary.entries++;
        summary.bytesOut += size;
      } catch (error) {
        const isOfEntry =
          error instanceof ZipwrightError && !['ABORTED', 'LIMIT_EXCEEDED'].includes(error.code);
        if (!this.flags['keep-going'] || !isOfEntry) throw error;
        summary.skipped.push({ name: entry.name, reason: error.message, code: error.code });
      }
    };
    if (this.isListed) {
      const archive = await this.open();
      for (const entry of archive.entries.filter(this.members.has)) {
        await attempt(entry, () => archive.stream(entry));
        summary.bytesIn += entry.compressedSize ?? 0;
      }
      return { ...summary, warnings: archive.warnings };
    }
    const entries = readArchive(this.input.source, {
      ...this.input.options,
      onProgress(progress) {
        summary.bytesIn = progress.bytesDone;
        onProgress?.(progress);
      },
    });
    for await (const entry of entries)
      if (this.members.has(entry)) await attempt(entry, () => entry.stream());
    return { ...summary, warnings: entries.warnings };
  }

  /** A name that could be a pattern selects only itself if the archive has it, which takes a look ahead. */
  async #findExactNames(): Promise<void> {
    const { members, input } = this;
    const isFile = typeof input.source === 'string';
    // A tar from a pipe would have to be stored first. That is not worth it for a `*`, which few names hold.
    if (!members.hasPatterns(input.isSequential && !isFile ? /[[{(?\\]/ : /[[{(?\\*]/)) return;
    if (!input.isSequential || !isFile) {
      for (const { name } of (await this.open()).entries) members.noteName(name);
      return;
    }
    try {
      for await (const { name } of readArchive(input.source, input.options))
        if (!members.noteName(name)) return;
    } catch {
      // The pass that follows meets the same failure, after the entries before it.
    }
  }
}
