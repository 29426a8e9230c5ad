// Extracting tar. Entries are written as they are met, so those before a failure stay; the one in progress
// leaves nothing.

import type { Handle } from '../../binding';
import { Chooser, type ExtractReport, type Placement, type Rules, reportOf } from '../extraction';
import { release, unfinished } from '../handles';
import type { ExtractOptions, TarPosition, Verdict } from '../jobs/extract';
import * as jobs from '../jobs/extract';
import { checkpointsOfTar, type TarCheckpoints } from '../jobs/tar-read';
import { type Operation, QUIET, reportProgress } from '../operation';
import { candidateOf, LEFT_OUT, type TarCandidate, TarVerdicts } from './verdicts';

export interface UntarOptions extends ExtractOptions, Rules {
  /** Without a directory, the archive is only checked. */
  directory: string | undefined;
  chooser: Chooser;
  /** Reads on past an end marker. */
  concatenated?: boolean | undefined;
  /** The archive's length, for a pass that is to keep checkpoints. */
  checkpointsOver?: number | undefined;
}

/** Extracts a file, or an archive that is fed to it in chunks. Close it, whatever happens. */
export class UntarSession {
  position: TarPosition = { hasMore: true, bytesRead: 0, bytesDecoded: 0, historySize: 0 };
  /** The verdicts on the entries that the last step found. */
  #decided: Verdict[] = [];
  #secondPass: { verdicts: Map<number, Verdict>; index: number } | undefined;

  private constructor(
    private readonly session: Handle<'untar'>,
    private readonly verdicts: TarVerdicts,
    private readonly wantsMetadata: boolean | undefined,
    /** The size of the file; 0 for a pipe, or without a file. */
    readonly size: number,
  ) {}

  static *open(options: UntarOptions, path?: string): Operation<UntarSession> {
    const { directory, concatenated, checkpointsOver, chooser } = options;
    const request = {
      path,
      directory,
      options,
      scanning: { ...chooser.limits, concatenated, checkpointsOver },
    };
    const { session, size } = yield* jobs.openUntar({ request }, QUIET);
    return new UntarSession(
      unfinished(session),
      new TarVerdicts(chooser, options, directory !== undefined),
      options.wantsMetadata,
      size,
    );
  }

  /**
   * Writes the entries that were taken since the last step, and finds the next. Undefined once the input is used
   * up, and only then may more be given. A second pass chooses for itself, and shows no entries.
   */
  *step(input?: Uint8Array, inputEnded = false): Operation<TarCandidate[] | undefined> {
    const { session, verdicts, wantsMetadata } = this;
    if (!this.#secondPass) verdicts.checkDecoded(this.position);
    const params = {
      session,
      input,
      inputEnded,
      verdicts: this.#decided,
      spareBytes: verdicts.spareBytes,
      wantsMetadata,
    };
    this.#decided = [];
    const { position, entries } = yield* jobs.stepUntar(params, QUIET);
    this.position = position;
    if (!position.hasMore) return undefined;
    const second = this.#secondPass;
    if (!second) return entries.map(candidateOf);
    this.#decided = entries.map(() => second.verdicts.get(second.index++) ?? LEFT_OUT);
    return [];
  }

  /** Records the choice for an entry. Call it for each entry of a step, in order. */
  take(entry: TarCandidate, placement: Placement | undefined): void {
    this.#decided.push(this.verdicts.verdictOn(entry, placement));
  }

  /** After an entry was refused: writes those that were taken before it. */
  *writeTaken(): Operation<void> {
    try {
      if (this.#decided.length > 0) yield* this.step();
    } catch {
      // The refusal is the failure to report.
    }
  }

  /** True if hard links need contents that were left out. The archive must then be stepped through again. */
  *beginSecondPass(): Operation<boolean> {
    const verdicts = this.verdicts.planSecondPass();
    if (!verdicts) return false;
    this.#secondPass = { verdicts, index: 0 };
    yield* jobs.rewindUntar({ session: this.session }, QUIET);
    return true;
  }

  *finish(): Operation<ExtractReport> {
    const report = yield* reportOf(jobs.finishUntar({ session: this.session }, QUIET));
    return this.#secondPass
      ? report
      : { ...report, skipped: report.skipped.concat(this.verdicts.giveUpOnOrphans()) };
  }

  /** Undefined for an archive that is not compressed. */
  checkpoints(): Operation<TarCheckpoints | undefined> {
    return checkpointsOfTar({ session: this.session }, QUIET);
  }

  close(): void {
    release(this.session);
  }
}

/**
 * Damage may show only in the checksum at the very end, so an archive that might replace files is read twice
 * where it can be. Gives the options for the first time, if there is to be one.
 */
export function* planCheck(
  options: UntarOptions,
  path: string | undefined,
): Operation<UntarOptions | undefined> {
  const { directory, overwrite, limits, concatenated, strip } = options;
  if (
    directory === undefined ||
    !overwrite ||
    !(yield* jobs.isWorthCheckingFirst({ path, directory }, QUIET))
  )
    return undefined;
  // The caller is asked about each entry only once, so the check cannot know which sizes count.
  const choose = options.choose || strip ? () => undefined : undefined;
  return { overwrite, directory: undefined, concatenated, chooser: new Chooser({ limits, choose }, path) };
}

function* readThrough(path: string, options: UntarOptions): Operation<ExtractReport> {
  const { chooser, directory } = options;
  const session = yield* UntarSession.open(options, path);
  try {
    for (let entries = yield* session.step(); entries; ) {
      for (const entry of entries) session.take(entry, chooser.place(entry));
      // What has been read is done only once the next step has written it.
      const { bytesRead } = session.position;
      entries = yield* session.step();
      if (directory && session.size > 0) yield* reportProgress(bytesRead, session.size, chooser.entriesSeen);
    }
    return yield* session.finish();
  } finally {
    session.close();
  }
}

/** Extracts a whole file, for the classes, which may block. */
export function* untar(path: string, directory: string): Operation<ExtractReport> {
  const options = { directory, overwrite: true, chooser: new Chooser({}, path) };
  const checking = yield* planCheck(options, path);
  if (checking) yield* readThrough(path, checking);
  return yield* readThrough(path, options);
}
