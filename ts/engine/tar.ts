// Extracting tar: plain, gzip or bzip2, told from the bytes. Entries are written as they are met, so those
// before a failure stay; the one in progress leaves nothing.

import { DEFAULT_MAX_ENTRIES } from '../base/settings';
import type { Handle } from '../binding';
import { FileReader } from './file-stream';
import type { FilePath, Input } from './files';
import { release, unfinished } from './handles';
import type { ExtractOptions, ExtractReport, TarEntry, TarRequest } from './jobs/extract';
import * as jobs from './jobs/extract';
import { type Operation, reportProgress } from './operation';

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

type Step = { input: Uint8Array; inputEnded: boolean } | { wanted: boolean };

interface SessionParams {
  session: Handle<'untar'>;
  path: FilePath;
}

const QUIET = { quiet: true };
const CHUNK_SIZE = 512 * 1024;

function requestOf({ directory, limits, ...options }: UntarOptions): TarRequest {
  return { directory, options, limits: { ...limits, maxEntries: limits?.maxEntries ?? DEFAULT_MAX_ENTRIES } };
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
      yield* jobs.openUntar({ request: requestOf(options), asks: !!options.filter }, QUIET),
    );
    return new UntarSession({ session, path }, options.filter);
  }

  write(input: Uint8Array): Operation<void> {
    return this.#work({ input, inputEnded: false });
  }

  *finish(): Operation<ExtractReport> {
    yield* this.#work({ input: new Uint8Array(), inputEnded: true });
    return yield* jobs.finishUntar(this.params, QUIET);
  }

  close(): void {
    release(this.params.session);
  }

  *#work(first: Step): Operation<void> {
    for (let step = first; ; ) {
      const { entry, entriesSeen } = yield* jobs.stepUntar({ ...this.params, ...step }, QUIET);
      this.entriesSeen = entriesSeen;
      if (!entry) return;
      step = { wanted: !!this.filter?.(entry) };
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
  yield* jobs.checkTar({ input, request: requestOf({ ...options, limits }) }, QUIET);
  if (options.filter) return yield* untarFiltered(input, options);
  return yield* jobs.untar({ input, request: requestOf(options) });
}
