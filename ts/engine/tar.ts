// Extracting tar: plain, gzip or bzip2, told from the bytes. Entries are written as they are met, so those
// before a failure stay; the one in progress leaves nothing.

import { DEFAULT_MAX_ENTRIES } from '../base/settings';
import type { Handle } from '../binding';
import { type ExtractOptions, type ExtractReport, readExtractReport } from './extract';
import { FileReader } from './file-stream';
import type { FilePath, Input } from './files';
import { release, unfinished } from './handles';
import { defineJob, type Operation, reportProgress } from './operation';

/** `other` is a device, a FIFO or an unknown type, which is skipped and reported. */
const ENTRY_TYPES = ['file', 'directory', 'symlink', 'hardlink', 'other'] as const;

export interface TarEntry {
  /** As the archive has it, such as `./a/b/`. */
  name: string;
  type: (typeof ENTRY_TYPES)[number];
  size: number;
  modifiedMs: number;
  mode: number;
}

/** Every entry counts towards `maxEntries`; only those that the filter keeps count towards the sizes. */
export interface TarLimits {
  maxEntries?: number | undefined;
  maxEntrySize?: number | undefined;
  maxTotalSize?: number | undefined;
}

export interface UntarOptions extends ExtractOptions {
  directory: string;
  limits?: TarLimits | undefined;
  /** False leaves the entry out, unreported. No thread waits for it. What it throws ends the extraction. */
  filter?: ((entry: TarEntry) => boolean) | undefined;
}

type Request = ExtractOptions & Record<keyof TarLimits, number> & { directory: string };
type Step = { input: Uint8Array; inputEnded: boolean } | { wanted: boolean };

interface SessionParams {
  session: Handle<'untar'>;
  path: FilePath;
}

const QUIET = { quiet: true };
const CHUNK_SIZE = 512 * 1024;

const untarJob = defineJob<{ input: Input; request: Request }, Buffer>('untar');
const checkJob = defineJob<{ input: Input; request: Request }, void>('checkTar');
const openJob = defineJob<{ request: Request; asks: boolean }, Handle<'untar'>>('openUntar');
const finishJob = defineJob<SessionParams, Buffer>('finishUntar');
const stepJob = defineJob<
  SessionParams & Step,
  { entriesSeen: number; entry: (Omit<TarEntry, 'type'> & { type: number }) | undefined }
>('stepUntar');

function requestOf({ limits, filter: _, ...options }: UntarOptions): Request {
  const none = Number.POSITIVE_INFINITY;
  const { maxEntries = DEFAULT_MAX_ENTRIES, maxEntrySize = none, maxTotalSize = none } = limits ?? {};
  return { ...options, maxEntries, maxEntrySize, maxTotalSize };
}

/** Extracts an archive that arrives in chunks: `write` each, then `finish`. Close it, whatever happens. */
export class UntarSession {
  entriesSeen = 0;

  private constructor(
    private readonly params: SessionParams,
    private readonly filter: UntarOptions['filter'],
  ) {}

  /** Failures name `path`. */
  static *open(options: UntarOptions, path: FilePath = ''): Operation<UntarSession> {
    const session = unfinished(
      yield* openJob({ request: requestOf(options), asks: !!options.filter }, QUIET),
    );
    return new UntarSession({ session, path }, options.filter);
  }

  write(input: Uint8Array): Operation<void> {
    return this.#work({ input, inputEnded: false });
  }

  *finish(): Operation<ExtractReport> {
    yield* this.#work({ input: new Uint8Array(), inputEnded: true });
    return readExtractReport(yield* finishJob(this.params, QUIET));
  }

  close(): void {
    release(this.params.session);
  }

  *#work(first: Step): Operation<void> {
    for (let step = first; ; ) {
      const { entry, entriesSeen } = yield* stepJob({ ...this.params, ...step }, QUIET);
      this.entriesSeen = entriesSeen;
      if (!entry) return;
      step = { wanted: !!this.filter?.({ ...entry, type: ENTRY_TYPES[entry.type] ?? 'other' }) };
    }
  }
}

function* untarFiltered(input: Input, options: UntarOptions): Operation<ExtractReport> {
  const session = yield* UntarSession.open(options, input.path);
  let reader: FileReader | undefined;
  try {
    if (input.path !== undefined) reader = yield* FileReader.open(input.path);
    const total = reader?.size ?? input.bytes?.length ?? 0;
    for (let done = 0; ; ) {
      const chunk = reader ? yield* reader.next() : input.bytes?.subarray(done, done + CHUNK_SIZE);
      if (!chunk?.length) return yield* session.finish();
      yield* session.write(chunk);
      done += chunk.length;
      yield* reportProgress(done, total, session.entriesSeen);
    }
  } finally {
    reader?.close();
    session.close();
  }
}

/** Progress counts the archive's own bytes. It is verified first if it might replace files. */
export function* untar(input: Input, options: UntarOptions): Operation<ExtractReport> {
  // The check does not ask the filter, so it cannot know which sizes count.
  const limits = options.filter ? { maxEntries: options.limits?.maxEntries } : options.limits;
  yield* checkJob({ input, request: requestOf({ ...options, limits }) }, QUIET);
  if (options.filter) return yield* untarFiltered(input, options);
  return readExtractReport(yield* untarJob({ input, request: requestOf(options) }));
}
