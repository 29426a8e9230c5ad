// Extracting tar. Entries are written as they are met, so those before a failure stay; the one in progress
// leaves nothing.

import type { Handle } from '../../binding';
import { type ExtractReport, type Rules, reportOf } from '../extraction';
import { release, unfinished } from '../handles';
import type { ExtractOptions, Verdict } from '../jobs/extract';
import * as jobs from '../jobs/extract';
import { type Operation, QUIET, reportProgress } from '../operation';
import { TarChooser } from './chooser';

export interface UntarOptions extends ExtractOptions, Rules {
  /** Without one, the archive is only checked. */
  directory: string | undefined;
  /** Reads on past an end marker. */
  concatenated?: boolean | undefined;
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
    readonly chooser: TarChooser,
    /** What progress is measured against; 0 for none. */
    private readonly size: number,
  ) {}

  static *open(options: UntarOptions, source?: string | Uint8Array): Operation<UntarSession> {
    const path = typeof source === 'string' ? source : undefined;
    const { directory, concatenated } = options;
    const request = { path, directory, options, scanning: { concatenated } };
    const { session, size } = yield* jobs.openUntar({ request }, QUIET);
    const total = typeof source === 'object' ? source.length : size;
    return new UntarSession(unfinished(session), new TarChooser(options, path), directory ? total : 0);
  }

  /** Each job writes the entries that the last one found, and finds more. */
  *write(input: Uint8Array | undefined, inputEnded = false): Operation<void> {
    const { session, chooser } = this;
    const step = (verdicts: Verdict[], fed?: Uint8Array): Operation<jobs.StepUntarResult> =>
      jobs.stepUntar({ session, input: fed, inputEnded, verdicts, spareBytes: chooser.spareBytes }, QUIET);
    let { position, entries } = yield* step([], input);
    while (position.hasMore) {
      const verdicts: Verdict[] = [];
      try {
        for (const entry of entries) verdicts.push(chooser.verdictOn(entry));
      } catch (refusal) {
        yield* ignoringFailure(step(verdicts));
        throw refusal;
      }
      chooser.checkDecoded(position);
      const { bytesRead } = position;
      ({ position, entries } = yield* step(verdicts));
      if (this.size > 0) yield* reportProgress(bytesRead, this.size, chooser.entriesSeen);
    }
  }

  finish(): Operation<ExtractReport> {
    return reportOf(jobs.finishUntar({ session: this.session }, QUIET));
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

/**
 * Damage may show only in the checksum at the very end, so an archive that might replace files is read twice
 * where it can be. Gives the options for the first time, if there is to be one.
 */
export function* planCheck(
  options: UntarOptions & { directory: string },
  path?: string,
): Operation<UntarOptions | undefined> {
  const { directory, overwrite, limits, concatenated, strip } = options;
  if (!overwrite || !(yield* jobs.isWorthCheckingFirst({ path, directory }, QUIET))) return undefined;
  // The caller is asked about each entry only once, so the check cannot know which sizes count.
  const choose = options.choose || strip ? () => undefined : undefined;
  return { overwrite, directory: undefined, limits, concatenated, choose };
}

export function* untar(
  input: { path: string } | Uint8Array,
  options: UntarOptions & { directory: string },
): Operation<ExtractReport> {
  const source = ArrayBuffer.isView(input) ? input : input.path;
  const checking = yield* planCheck(options, typeof source === 'string' ? source : undefined);
  if (checking) yield* readThrough(source, checking);
  return yield* readThrough(source, options);
}
