// What a row of the benchmark is made of. The measured process loads the rows too, so they import
// libraries only inside `prepare`.

import type { Data } from './data';

export interface Job {
  input: string;
  /** Does not exist yet. */
  output: string;
}

/** Measurements other than time, size and peak memory, by a label that ends with the unit. */
export type Figures = Record<string, number>;

/** The timed call. It may return a function, which runs once the clock has stopped. */
export type Work = () => unknown;

interface Entrant {
  /** Two ways to use one library are named "library (way)". */
  name: string;
  /** In place of the row's. */
  input?: (data: Data) => string | Promise<string>;
  verify?: Verify;
  /** It does other work, for scale, so the manual does not list it as a peer. */
  isBaseline?: boolean;
}

export interface Library extends Entrant {
  /** The major version of Node to run it in, in place of the benchmark's own. */
  node?: number;
  /** Loads the library, and whatever input should be in memory, before the clock starts. */
  prepare(job: Job): Work | Promise<Work>;
}

export interface Command extends Entrant {
  command(job: Job): { argv: [string, ...string[]]; cwd?: string; stdout?: string };
}

export type Contestant = Library | Command;

/** Throws unless the output is right. */
export type Verify = (job: Job, data: Data) => void;

/** The medians of one contestant's rounds, with the highest of their peaks. */
export interface Result {
  name: string;
  /** Absent for a command. */
  callMs: number | undefined;
  processMs: number;
  peakBytes: number;
  outputBytes: number;
  figures: Figures;
}

export interface Verdict {
  target: string;
  found: string;
  /** Undefined when there is nothing to meet. */
  met: boolean | undefined;
  /** For the manual, when a row has no peers whose times can be compared. */
  speedup?: { ratio: number; peer: string };
}

/** Gets the results that exist; `ours` is that of the row's first contestant. */
export type Target = (ours: Result, results: Result[]) => Verdict[];

/** How one compressor's levels trade speed for size. `percent` is the output's share of the input. */
export interface Curve {
  name: string;
  points: { level: number; mbPerSecond: number; percent: number }[];
}

export interface Row {
  /** What selects it on the command line. A word before a hyphen selects all that share it. */
  name: string;
  title: string;
  input(data: Data): string | Promise<string>;
  contestants: Contestant[];
  verify: Verify;
  targets: Target[];
  /** Reads and writes files, so it is measured on the disk too. */
  usesFiles?: boolean;
  /** Its times and figures mean nothing but through its targets, so they are not listed. */
  onlyVerdicts?: boolean;
  /** Its time is mostly waiting, so the manual compares only its memory. */
  isUntimed?: boolean;
  /** In place of the default number of rounds. */
  rounds?: number;
  /** For the row whose results the manual draws as lines. */
  curveOf?(result: Result): Curve;
}

export const MB = 1_000_000;
