// What a writer of any archive format offers to those who feed it.

import type { ErrorCode } from '../error';
import type { ZipReport } from './jobs/zip-write';
import type { Operation } from './operation';
import { nameFromBytes } from './raw-names';

/** To work until more input fits, until all input so far is written, or to the end of the archive. */
export type Goal = 'makeRoom' | 'drain' | 'finish';

/** The only part of a stream that is wanted. `end` is the first byte that is not. */
export interface ByteRange {
  start: number;
  end?: number | undefined;
}

export interface WriteInput<Item> {
  items?: readonly Item[] | undefined;
  /** More of the last item added, which is a streamed one. */
  chunk?: Uint8Array | undefined;
  endsStream?: boolean | undefined;
  /** The stream has failed. The writer leaves its item out if it still can, and fails otherwise. */
  streamFailure?: { code: string; message: string } | undefined;
}

/** All that has been written so far. */
export interface WriteReport {
  entries: number;
  bytesIn: number;
  bytesOut: number;
  /** The items, with their positions, that could not be read and were left out. */
  skipped: { index: number; name: string; code: ErrorCode; reason: string }[];
  warnings: { name: string; reason: string }[];
  /** False when the last item, a streamed one, lies outside the wanted range and needs no bytes. */
  awaitsStream?: boolean;
}

export interface WriteStep {
  /** With `reading`, the goal has not been reached: take the output and step again. With `nothing`, all that was wanted is written. */
  need: 'input' | 'reading' | 'nothing';
  /** The next bytes of a stream, or at the end all of an archive in memory. */
  output: Buffer;
  /** In this step. */
  bytesRead: number;
  report: WriteReport;
}

export interface ArchiveWriter<Item> {
  /** It may be left out when the first step is also the last, which then does everything in one job. */
  begin(): Operation<void>;
  step(goal: Goal, input: WriteInput<Item>): Operation<WriteStep>;
  /** An unfinished file is removed. */
  close(): void;
}

/** Gathers what the steps of a writer have skipped and warned of. */
export class ReportKeeper {
  readonly #skipped: WriteReport['skipped'] = [];
  readonly #warnings: WriteReport['warnings'] = [];

  warn(name: string, reason: string): void {
    this.#warnings.push({ name, reason });
  }

  /** `latest` is the report of one step. */
  protected reportSoFar(latest: ZipReport): WriteReport {
    for (const { name, code, ...rest } of latest.skipped)
      this.#skipped.push({ ...rest, name: nameFromBytes(name), code: code as ErrorCode });
    for (const { name, reason } of latest.warnings) this.warn(nameFromBytes(name), reason);
    return { ...latest, skipped: this.#skipped, warnings: this.#warnings };
  }
}
