// An operation is a generator that yields whenever it needs native work or has to wait. The code between
// yields prepares and applies; a driver decides where the work runs. So one function serves a blocking
// call, a Task and a promise. Failures are thrown into the generator, where try/finally works as usual.

import type { Attachment, JobProgress, NativeEvent, NativeOutcome } from '../binding';
import { ZipwrightError } from '../error';
import { Packer, Unpacker } from './packing';

export interface JobOptions {
  /** Receives the job's own events while the job waits. Returning true aborts it. */
  onEvent?: ((event: NativeEvent) => boolean) | undefined;
  /** Leaves this job out of the operation's progress, as for a short step before the main one. */
  quiet?: boolean;
  /** About how many bytes the job will handle, so that the scheduler can tell short jobs from long ones. */
  bytes?: number | undefined;
  /** The job touches no file and handles no more than `bytes`. If they are few, it may run on the JavaScript thread. */
  inMemory?: boolean | undefined;
  /** Runs even after the operation was cancelled, as a step in a `finally` block must. */
  cleanup?: boolean;
}

export const QUIET: JobOptions = { quiet: true };

export interface JobStep extends JobOptions {
  kind: 'job';
  name: string;
  params: Attachment[];
}

export interface WaitStep {
  kind: 'wait';
  isReady: () => boolean;
  timeoutMs: number;
}

export interface ProgressStep {
  kind: 'progress';
  progress: JobProgress;
}

export interface PauseStep {
  kind: 'pause';
}

export type Step = JobStep | WaitStep | ProgressStep | PauseStep;
export type Operation<Result> = Generator<Step, Result, unknown>;

/** For the code that is generated from ts/seam/. */
export function defineJob<Params, Result>(
  name: string,
  pack: (to: Packer, params: Params) => void,
  unpack: (from: Unpacker) => Result,
): (params: Params, options?: JobOptions) => Operation<Result> {
  return function* job(params, options) {
    const packer = new Packer();
    pack(packer, params);
    packer.attachments.push(packer.finish());
    const parts = (yield { kind: 'job', name, params: packer.attachments, ...options }) as Attachment[];
    const packed = parts.pop() as Buffer | string;
    return unpack(new Unpacker(typeof packed === 'string' ? Buffer.from(packed, 'latin1') : packed, parts));
  };
}

/**
 * Waits, holding no thread, for something that other JavaScript changes; that code then calls
 * `notifyWaiters`. Returns false on timeout. A timeout of 0 checks once.
 */
export function* waitUntil(isReady: () => boolean, timeoutMs = Number.POSITIVE_INFINITY): Operation<boolean> {
  return isReady() || ((yield { kind: 'wait', isReady, timeoutMs }) as boolean);
}

/** Gives the event loop a turn, between two pieces of long work in JavaScript. A blocking call goes straight on. */
export function* pause(): Operation<void> {
  yield { kind: 'pause' };
}

/** Reports progress for an operation that is made of many quiet jobs. */
export function* reportProgress(bytesDone: number, bytesTotal: number, entriesDone = 0): Operation<void> {
  yield { kind: 'progress', progress: { bytesDone, bytesTotal, entriesDone } };
}

// How the C++ libraries and V8 word a failed allocation.
const NO_MEMORY = /^(std::bad_alloc|bad allocation|Array buffer allocation failed)/;

/** Makes a call that hands a job to the addon or takes its result, either of which may run out of memory. */
export function reportingOutOfMemory<Result>(call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== 'ERR_MEMORY_ALLOCATION_FAILED' && !NO_MEMORY.test(message)) throw error;
    throw new ZipwrightError('ENOMEM', 'out of memory');
  }
}

export function unwrap(outcome: NativeOutcome): unknown {
  if (Array.isArray(outcome)) return outcome;
  const { code, message, path, entry } = outcome;
  throw new ZipwrightError(code, message, { path, entry });
}
