// A compressed file that holds no tar, as an archive of one entry.

import { basename } from 'node:path';
import type { FileCodec } from '../../../base/codecs';
import { statIfAny } from '../../../base/privacy';
import { suffixOf } from '../../../base/suffixes';
import {
  type Candidate,
  Chooser,
  type ExtractReport,
  type Placement,
  type Warning,
} from '../../../engine/extraction';
import { ItemList, UnzipSession } from '../../../engine/zip/extract';
import { NO_PASSWORD } from '../../../engine/zip/methods';
import { ZipwrightError } from '../../../error';
import { NO_BYTES } from '../../../text/coder';
import type { PromiseCall } from '../../call/promise-call';
import type { ArchiveInput } from '../../read/archive-input';
import type {
  ArchiveReader,
  Directory,
  EntryGroup,
  Pass,
  PassTask,
  ReadFormat,
  ReadSettings,
} from '../../read/archive-reader';
import { groupsOfDirectory } from '../../read/pass';
import { plainContents, type StreamedPart } from '../../read/streamed-entry';
import { writeChunks } from '../../read/write-chunks';
import { decodedChunks } from './decoding';

/** Without a suffix to drop, it gains one, so that extracting it never replaces the file itself. */
function entryNameFor(file: string | undefined): string {
  if (!file) return 'data';
  const name = basename(file);
  const known = suffixOf(name);
  const stem = known && name.slice(0, -known.suffix.length);
  return stem && !/^\.+$/.test(stem) ? stem + known.plain : `${name}.out`;
}

/** As gzip does, the entry takes the time and mode of the file. */
async function entryOf({ name, path }: ArchiveInput): Promise<Candidate> {
  const info = path === undefined ? undefined : await statIfAny(path);
  const file = info?.isFile() ? info : undefined;
  const modifiedMs = Math.floor(file?.mtimeMs ?? Date.now());
  return {
    name: entryNameFor(name),
    type: 'file',
    size: undefined,
    modifiedMs,
    permissions: file && file.mode & 0o777,
  };
}

class CompressedFile implements ArchiveReader {
  directory: Directory | undefined;

  constructor(
    readonly format: FileCodec,
    readonly input: ArchiveInput,
    readonly entry: Candidate,
    private readonly settings: ReadSettings,
  ) {}

  /** Nothing says how long the contents are, so the limits are applied as they come. */
  async *contents(
    chunks: AsyncIterable<Uint8Array>,
    warnings: Warning[],
    call: PromiseCall,
  ): AsyncGenerator<Buffer> {
    const {
      format: codec,
      settings,
      input: { path },
      entry: { name },
    } = this;
    const chooser = new Chooser(settings, path);
    const onWarning = (reason: string): unknown => warnings.push({ name: path ?? '', reason });
    let size = 0;
    for await (const chunk of decodedChunks(
      chunks,
      { codec, limits: settings.limits, path, onWarning },
      call,
    )) {
      size += chunk.length;
      chooser.checkSize({ name, size });
      chooser.checkTotal(size, name);
      yield chunk;
    }
  }

  async list(call: PromiseCall): Promise<Directory> {
    const { input, entry, settings } = this;
    new Chooser(settings, input.path).count(entry);
    await input.makeSeekable(settings.limits, false, call);
    const { size: compressedSize } = await input.ranges(call);
    const warnings: Warning[] = [];
    let size = 0;
    for await (const { length } of this.contents(input.chunks(call), warnings, call)) size += length;
    entry.size = size;
    const { name, modifiedMs, permissions: mode } = entry;
    this.directory = {
      count: 1,
      totalSize: size,
      comment: '',
      warnings,
      entry: () => ({
        name,
        type: 'file',
        size,
        compressedSize,
        mtime: new Date(modifiedMs),
        mode,
        encrypted: false,
      }),
      indexOf: (wanted) => (wanted === name ? 0 : undefined),
      chunks: (_index, _password, reading) => this.contents(input.chunks(reading), [], reading),
    };
    return this.directory;
  }

  beginPass(task: PassTask, call: PromiseCall): Pass {
    return new CompressedFilePass(this, task, call);
  }

  close(): void {}

  async *scan(
    chunks: AsyncIterable<Uint8Array>,
    warnings: Warning[],
    call: PromiseCall,
  ): AsyncGenerator<StreamedPart[]> {
    const { name, modifiedMs, permissions: mode } = this.entry;
    new Chooser(this.settings, this.input.path).count(this.entry);
    const info = {
      name,
      type: 'file',
      size: undefined,
      mtime: new Date(modifiedMs),
      mode,
      linkTarget: undefined,
    } as const;
    yield [{ start: { info, contents: plainContents }, data: NO_BYTES, length: 0, endsEntry: false }];
    for await (const data of this.contents(chunks, warnings, call))
      yield [{ data, length: data.length, endsEntry: false }];
    yield [{ data: NO_BYTES, length: 0, endsEntry: true }];
  }
}

class CompressedFilePass implements Pass {
  readonly #report: ExtractReport = { files: 0, directories: 0, bytes: 0, skipped: [], warnings: [] };
  #placement: Placement | undefined;
  #bytesIn = 0;

  constructor(
    private readonly file: CompressedFile,
    private readonly task: PassTask,
    private readonly call: PromiseCall,
  ) {}

  groups(): AsyncIterable<EntryGroup> {
    const take = (_entry: Candidate, placement: Placement): void => {
      this.#placement = placement;
    };
    return groupsOfDirectory(
      { count: 1, entry: () => this.file.entry },
      take,
      this.#report.skipped,
      this.call,
    );
  }

  async finish(): ReturnType<Pass['finish']> {
    const { file, task, call } = this;
    const report = this.#report;
    if (!this.#placement) return { ...report, bytesIn: 0 };
    // Progress counts the contents, whose length is known only once they have been listed.
    call.totals = { bytesTotal: file.entry.size, entriesTotal: 1 };
    call.entryName = file.entry.name;
    const contents = file.contents(this.#counted(), report.warnings, call);
    try {
      if (task.directory === undefined) await this.#verify(contents);
      else await this.#extract(contents, task.directory, this.#placement);
    } catch (error) {
      if (!task.keepGoing || !(error instanceof ZipwrightError) || error.code !== 'CORRUPT') throw error;
      report.skipped.push({ name: file.entry.name, reason: error.message, code: error.code });
    }
    return { ...report, bytesIn: this.#bytesIn };
  }

  close(): void {}

  async *#counted(): AsyncGenerator<Uint8Array> {
    for await (const chunk of this.file.input.chunks(this.call)) {
      this.#bytesIn += chunk.length;
      yield chunk;
    }
  }

  async #verify(contents: AsyncIterable<Buffer>): Promise<void> {
    let size = 0;
    for await (const { length } of contents) {
      size += length;
      this.call.advance(length);
    }
    Object.assign(this.#report, { files: 1, bytes: size });
  }

  async #extract(contents: AsyncIterable<Buffer>, directory: string, placement: Placement): Promise<void> {
    const {
      file: { entry },
      task,
      call,
    } = this;
    const {
      name = entry.name,
      modifiedMs = entry.modifiedMs,
      mode: permissions = entry.permissions,
    } = placement;
    const items = new ItemList();
    items.add({
      content: { kind: 'streamed' },
      name,
      type: 'file',
      size: 0,
      modifiedMs,
      permissions,
      dosAttributes: 0,
    });
    const session = await call.run(UnzipSession.open(items, { ...task, directory, password: NO_PASSWORD }));
    try {
      await writeChunks(session, 0, contents, call);
      const { warnings, ...counts } = await call.run(session.finish());
      Object.assign(this.#report, counts).warnings.push(...warnings);
    } finally {
      session.close();
    }
  }
}

export function compressedFile(codec: FileCodec): ReadFormat {
  const open = async (input: ArchiveInput, settings: ReadSettings): Promise<CompressedFile> =>
    new CompressedFile(codec, input, await entryOf(input), settings);
  return {
    open,
    async *scan(chunks, settings, call) {
      yield* (await open(settings.input, settings)).scan(chunks, settings.warnings, call);
    },
  };
}
