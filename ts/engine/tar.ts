// Extracting tar. Entries are written as they are met, so those before a failure stay; the one in progress
// leaves nothing.

import type { Handle } from '../binding';
import { Chooser, NO_LIMITS, type Rules } from './extraction';
import { release, unfinished } from './handles';
import type { ExtractOptions, ExtractReport, TarEntry } from './jobs/extract';
import * as jobs from './jobs/extract';
import { type Operation, reportProgress } from './operation';

export interface UntarOptions extends ExtractOptions, Rules {
  /** Without one, the archive is only checked. */
  directory: string | undefined;
}

const QUIET = { quiet: true };
// Writers pad an archive to whole records. Anything longer is decoded for nothing, so it counts as size.
const LONGEST_PADDING = 16 * 1024 * 1024;

/** As a ZIP would spell it, so that one filter serves both. */
function nameOf({ name, type }: TarEntry): string {
  const plain = name.replace(/^(\.\/+)+(?=.)/, '');
  return type === 'directory' && !plain.endsWith('/') ? `${plain}/` : plain;
}

function* ignoringFailure(operation: Operation<unknown>): Operation<void> {
  try {
    yield* operation;
  } catch {
    // An earlier failure is the one to report.
  }
}

/** Extracts a file, or an archive that is written to it in chunks. Close it, whatever happens. */
export class UntarSession {
  private constructor(
    private readonly session: Handle<'untar'>,
    readonly chooser: Chooser,
    /** What progress is measured against; 0 for none. */
    private readonly size: number,
  ) {}

  static *open(options: UntarOptions, source?: string | Uint8Array): Operation<UntarSession> {
    const path = typeof source === 'string' ? source : undefined;
    const { session, size } = yield* jobs.openUntar({ request: { ...options, path, options } }, QUIET);
    const total = typeof source === 'object' ? source.length : size;
    return new UntarSession(unfinished(session), new Chooser(options, path), options.directory ? total : 0);
  }

  /** Each job writes the entries that the last one found, and finds more. */
  *write(input: Uint8Array | undefined, inputEnded = false): Operation<void> {
    const { session, chooser } = this;
    let found = yield* jobs.stepUntar({ session, input, inputEnded, verdicts: [] }, QUIET);
    while (found.hasMore) {
      const verdicts: number[] = [];
      const step = jobs.stepUntar({ session, verdicts }, QUIET);
      try {
        for (const entry of found.entries) verdicts.push(+chooser.takes({ ...entry, name: nameOf(entry) }));
        if (found.bytesAfterEnd > LONGEST_PADDING)
          chooser.checkTotal(chooser.bytesTaken + found.bytesAfterEnd);
      } catch (refusal) {
        yield* ignoringFailure(step);
        throw refusal;
      }
      if (this.size > 0) yield* reportProgress(found.bytesRead, this.size, chooser.entriesSeen);
      found = yield* step;
    }
  }

  finish(): Operation<ExtractReport> {
    return jobs.finishUntar({ session: this.session }, QUIET);
  }

  close(): void {
    release(this.session);
  }
}

function* readThrough(source: string | Uint8Array, options: UntarOptions): Operation<ExtractReport> {
  const session = yield* UntarSession.open(options, source);
  try {
    yield* typeof source === 'string' ? session.write(undefined) : session.write(source, true);
    return yield* session.finish();
  } finally {
    session.close();
  }
}

/** Damage may show only in the checksum at the very end, so an archive that might replace files is read twice. */
export function* untar(
  input: { path: string } | Uint8Array,
  options: UntarOptions,
): Operation<ExtractReport> {
  const source = ArrayBuffer.isView(input) ? input : input.path;
  const request = { ...options, path: typeof source === 'string' ? source : undefined, options };
  if (yield* jobs.isWorthCheckingFirst({ request }, QUIET)) {
    // The filter is asked only once, so the check cannot know which sizes count.
    const { limits = NO_LIMITS, filter } = options;
    const known = filter ? { ...NO_LIMITS, maxEntries: limits.maxEntries } : limits;
    yield* readThrough(source, { overwrite: true, directory: undefined, limits: known });
  }
  return yield* readThrough(source, options);
}
