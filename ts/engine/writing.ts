// What a writer of any archive format offers to those who feed it.

import type { Operation } from './operation';

/** To work until more input fits, until all input so far is written, or to the end of the archive. */
export type Goal = 'makeRoom' | 'drain' | 'finish';

export interface WriteInput<Item> {
  items?: Iterable<Item> | undefined;
  /** More of the last item added, which is a streamed one. */
  chunk?: Uint8Array | undefined;
  endsStream?: boolean | undefined;
}

/** All that has been written so far. */
export interface WriteReport {
  entries: number;
  bytesIn: number;
  bytesOut: number;
  /** The items, by position, that could not be read and were left out. */
  skipped: { index: number; reason: string }[];
}

export interface WriteStep {
  /** With `reading`, the goal has not been reached: take the output and step again. */
  need: 'input' | 'reading' | 'nothing';
  /** Empty when the archive goes to a file. */
  output: Buffer;
  /** In this step. */
  bytesRead: number;
  report: WriteReport;
}

export interface ArchiveWriter<Item> {
  begin(): Operation<void>;
  step(goal: Goal, input: WriteInput<Item>): Operation<WriteStep>;
  /** An unfinished file is removed. */
  close(): void;
}
