// The typed seam to native/binding/.

import { loadAddon } from './base/addon';
import type { ErrorCode } from './error';
import { SEAM_FINGERPRINT } from './seam-fingerprint';

declare const kind: unique symbol;

/** A native object. It lives until `release` or collection, and for as long as a job uses it. */
export interface Handle<Kind extends string> {
  readonly [kind]: Kind;
}

export interface NativeFailure {
  code: ErrorCode;
  message: string;
  path: string;
  entry: string;
}

export type Attachment = Uint8Array | Handle<string>;

/** The attachments and then the packed result, which is a Latin-1 string when it is short. */
export type NativeOutcome = [...Attachment[], Buffer | string] | NativeFailure;

/** Something a job tells JavaScript, then waits to have answered. */
export interface NativeEvent {
  name: string;
  numbers: number[];
}

/** native/os/scheduler.h says what they are. Only an `awaited` job can raise events. */
export const JOB_KINDS = { short: 0, step: 1, long: 2, awaited: 3 } as const;
export type JobKind = keyof typeof JOB_KINDS;

export interface JobProgress {
  bytesDone: number;
  /** 0 while unknown. */
  bytesTotal: number;
  entriesDone: number;
  /** The entry that is being worked on. It is a string only when it is ASCII. */
  name?: string | Buffer | undefined;
}

export interface NativeJob {
  state(): 'queued' | 'running' | 'finished';
  progress(): JobProgress;
  /** How long it ran, once it has finished. */
  elapsedMs(): number;
  cancel(): void;
  /** The event that the job is waiting on. It stays there until `resume`. */
  pendingEvent(): NativeEvent | undefined;
  resume(): void;
  /** Once, after the job has finished. */
  takeOutcome(): NativeOutcome;
}

/** What this binary holds. A method that is left out fails with `UNSUPPORTED`. */
export interface Features {
  /** The fast CRC-32, and deflate's levels 8 and 9. Without it zlib does the same work, more slowly. */
  readonly libdeflate: boolean;
  readonly bzip2: boolean;
  /** LZMA and XZ. */
  readonly lzma: boolean;
  readonly zstd: boolean;
}

export interface Binding {
  seamFingerprint: string;
  features: Features;
  usableCores(): number;
  ansiCodePage(): number;
  /** Runs a job on this thread. `params` is the attachments, which it reads where they are, and the packed rest. */
  runJob(name: string, params: Attachment[], threads: number): NativeOutcome;
  /** Starts a job on copies of the buffers. The event loop calls `wake` when there is news of it. */
  startJob(
    name: string,
    params: Attachment[],
    threads: number,
    kind: (typeof JOB_KINDS)[JobKind],
    /** Whether it first waits behind the requests that are queued in libuv's pool. */
    queuesInLibuv: boolean,
    /** Whether the job raises its own events. */
    events: boolean,
    /** How many `Progress` events a whole job raises; 0 for none. */
    progressSteps: number,
    wake: (() => void) | undefined,
  ): NativeJob;
  /** Blocks until some job has had news since the last call, or `milliseconds` have passed. */
  waitForNews(milliseconds: number): void;
  release(handle: Handle<string>): void;
  crc32(bytes: Uint8Array, seed: number): number;
}

let loaded: Binding | undefined;

/** The addon, loaded on first use so that requiring the package stays cheap. */
export function binding(): Binding {
  loaded ??= loadAddon(SEAM_FINGERPRINT) as Binding;
  return loaded;
}
