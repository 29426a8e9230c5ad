// Drives an operation in the background. A run moves on when the event loop wakes it, and also whenever
// this thread blocks in `blockUntil` or calls `advanceRuns`, so it needs no turn of the event loop.

import { now, onNextTurn } from '../base/event-loop';
import { threadLimit } from '../base/settings';
import { binding, JOB_KINDS, type JobProgress, type NativeEvent, type NativeJob } from '../binding';
import { abortedError } from '../error';
import { release, releaseUnfinished } from './handles';
import {
  type JobStep,
  type Operation,
  type PauseStep,
  reportingOutOfMemory,
  type Step,
  unwrap,
  type WaitStep,
} from './operation';
import { mayRunInline, TimeUsed } from './scheduling';

/** Handlers run on the JavaScript thread. Returning true aborts; what one throws fails the operation. */
export interface RunOptions {
  threads?: number | undefined;
  /** Lets a job that is cheaper than the hop to another thread run on this one. */
  allowsInlineJobs?: boolean;
  /** Shared by the runs of one call. */
  timeUsed?: TimeUsed | undefined;
  /** Its first job stays `queued` behind the requests that wait for libuv's pool, as a Task does. */
  queuesInLibuv?: boolean;
  /** Called as the work passes each of `steps` equal parts, short of the last. The job waits for it. */
  percent?: { steps: number; handler: (step: number) => boolean } | undefined;
  /** Called at this interval while the operation runs. The job does not wait for it. */
  heartbeat?: { intervalMs: number; handler: (progress: JobProgress) => boolean } | undefined;
}

export type Outcome<Result> = { ok: true; value: Result } | { ok: false; error: unknown };

type Waiting = { step: WaitStep; job?: undefined; deadline: number; timer: NodeJS.Timeout | undefined };
type Pending = { step: PauseStep; job?: undefined } | { step: JobStep; job: NativeJob } | Waiting;

const LONGEST_TIMER_MS = 2 ** 31 - 1;
// Short enough for timeouts, heartbeats and a worker's termination to be noticed while blocked.
const BLOCKING_SLICE_MS = 10;
const EXIT_GRACE_MS = 2000;

const liveRuns = new Set<Run<unknown>>();
let stepsTaken = 0;
let watchingExit = false;

function attempt<Result>(action: () => Result): Outcome<Result> {
  try {
    return { ok: true, value: action() };
  } catch (error) {
    return { ok: false, error };
  }
}

export function runJobHere({ name, params }: JobStep, threads: number | undefined): unknown {
  return unwrap(reportingOutOfMemory(() => binding().runJob(name, params, threadLimit(threads))));
}

export class Run<Result> {
  /** Set once the operation has ended. */
  outcome: Outcome<Result> | undefined;

  readonly #operation: Operation<Result>;
  readonly #options: RunOptions;
  readonly #blocking: boolean;
  readonly #timeUsed: TimeUsed;
  #onEnd: (outcome: Outcome<Result>) => void = () => {};
  #pending: Pending | undefined;
  #progress: JobProgress = { bytesDone: 0, bytesTotal: 0, entriesDone: 0 };
  #lastPercent = 0;
  #heartbeatTimer: NodeJS.Timeout | undefined;
  #lastHeartbeat = now();
  #cancellation: { reason: unknown } | undefined;
  #handlerFailure: { error: unknown } | undefined;
  #advancing = false;
  #begun = false;

  /** `blocking` says that the caller will hold this thread until it ends. */
  constructor(operation: Operation<Result>, options: RunOptions = {}, blocking = false) {
    this.#operation = operation;
    this.#options = options;
    this.#blocking = blocking;
    this.#timeUsed = options.timeUsed ?? new TimeUsed();
  }

  /** Runs up to the first step. `onEnd` must not throw, and may be called before this returns. */
  start(onEnd?: (outcome: Outcome<Result>) => void): this {
    if (onEnd) this.#onEnd = onEnd;
    watchExit();
    liveRuns.add(this as Run<unknown>);
    const { heartbeat } = this.#options;
    if (heartbeat) this.#heartbeatTimer = setInterval(this.advance, heartbeat.intervalMs).unref();
    this.#exclusively(() => this.#resume({ ok: true, value: undefined }));
    return this;
  }

  /** True while its first job is still waiting for a thread. */
  get queued(): boolean {
    return !this.#begun && this.#pending?.job?.state() === 'queued';
  }

  get progress(): JobProgress {
    const pending = this.#pending;
    if (pending?.job && !pending.step.quiet) this.#progress = pending.job.progress();
    return this.#progress;
  }

  /** The operation fails with `ABORTED`, unless its last job is already putting the result in place. */
  cancel(reason?: unknown): void {
    if (this.outcome) return;
    this.#requestStop(reason);
    this.advance();
  }

  /** Delivers the events that are due and takes the next step if it can. Never blocks. */
  readonly advance = (): void => {
    if (this.#advancing || !this.#pending) return;
    this.#exclusively(() => {
      this.#beat();
      // A job wakes us when it ends. Going on with one that happens to be quick would starve the event loop.
      for (let result = this.#poll(); result; result = this.waiting ? this.#poll() : undefined)
        this.#resume(result);
    });
  };

  /** Stops the native work without running any more of the operation. True once it has stopped. */
  halt(): boolean {
    const job = this.#pending?.job;
    if (!job) return true;
    job.cancel();
    if (job.state() !== 'finished') return false;
    this.#pending = undefined;
    // A handle that the operation will never receive may hold a temporary file.
    const outcome = attempt(() => job.takeOutcome());
    for (const part of outcome.ok && Array.isArray(outcome.value) ? outcome.value : [])
      if (typeof part !== 'string' && !ArrayBuffer.isView(part)) release(part);
    return true;
  }

  get waiting(): boolean {
    return this.#pending?.step.kind === 'wait';
  }

  // A handler may call back in, and a generator cannot be entered twice.
  #exclusively(action: () => void): void {
    this.#advancing = true;
    try {
      action();
    } finally {
      this.#advancing = false;
    }
  }

  #requestStop(reason?: unknown): void {
    this.#cancellation ??= { reason };
    const pending = this.#pending;
    if (pending?.job && !pending.step.cleanup) pending.job.cancel();
  }

  #stopError(): unknown {
    return this.#handlerFailure ? this.#handlerFailure.error : abortedError(this.#cancellation?.reason);
  }

  #ask(handler: () => boolean): void {
    if (this.#cancellation) return;
    const answer = attempt(handler);
    if (!answer.ok) this.#handlerFailure = answer;
    if (!answer.ok || answer.value) this.#requestStop();
  }

  #beat(): void {
    const { heartbeat } = this.#options;
    // Timers may fire a little early by this clock.
    if (!heartbeat || now() - this.#lastHeartbeat < heartbeat.intervalMs - 1) return;
    this.#lastHeartbeat = now();
    this.#ask(() => heartbeat.handler(this.progress));
  }

  #reportPercent(step: number): void {
    const { percent } = this.#options;
    if (!percent || !(step > this.#lastPercent)) return;
    this.#lastPercent = step;
    this.#ask(() => percent.handler(step));
  }

  #deliver(event: NativeEvent, { onEvent }: JobStep): void {
    if (event.name === 'Progress') this.#reportPercent(event.numbers[0] ?? 0);
    else if (onEvent) this.#ask(() => onEvent(event));
  }

  /** The result of the pending step, if it has one by now. */
  #poll(): Outcome<unknown> | undefined {
    const pending = this.#pending;
    if (!pending) return undefined;
    if (pending.job) return this.#pollJob(pending.job, pending.step);
    if (!('deadline' in pending))
      return this.#cancellation ? { ok: false, error: this.#stopError() } : { ok: true, value: undefined };
    const ready = attempt(pending.step.isReady);
    const expired = now() >= pending.deadline;
    if (ready.ok && !ready.value && !expired && !this.#cancellation) return undefined;
    clearTimeout(pending.timer);
    return this.#cancellation ? { ok: false, error: this.#stopError() } : ready;
  }

  #pollJob(job: NativeJob, step: JobStep): Outcome<unknown> | undefined {
    const event = job.pendingEvent();
    if (event) {
      stepsTaken++;
      this.#deliver(event, step);
      job.resume();
    }
    if (job.state() !== 'finished') return undefined;
    if (!step.quiet) this.#progress = job.progress();
    this.#begun = true;
    this.#timeUsed.addJob(job.elapsedMs());
    const outcome = attempt(() => reportingOutOfMemory(() => job.takeOutcome()));
    if (!outcome.ok) return outcome;
    if (!Array.isArray(outcome.value) && this.#cancellation) return { ok: false, error: this.#stopError() };
    return attempt(() => unwrap(outcome.value));
  }

  #resume(first: Outcome<unknown>): void {
    this.#pending = undefined;
    for (let input: Outcome<unknown> | undefined = first; input; ) {
      stepsTaken++;
      const sent: Outcome<unknown> = input;
      const next: Outcome<IteratorResult<Step, Result>> = attempt(() =>
        sent.ok ? this.#operation.next(sent.value) : this.#operation.throw(sent.error),
      );
      if (!next.ok || next.value.done) {
        this.#end(next.ok ? { ok: true, value: next.value.value as Result } : next);
        return;
      }
      const step: Step = next.value.value;
      const begun: Outcome<unknown> = attempt(() => this.#begin(step));
      input = this.#pending ? undefined : begun;
    }
  }

  /** Gives the result of a step that it does not leave pending. */
  #begin(step: Step): unknown {
    if (step.kind === 'progress') this.#takeProgress(step.progress);
    if (this.#cancellation && !(step.kind === 'job' && step.cleanup)) throw this.#stopError();
    if (step.kind === 'job' && this.#runsInline(step)) return runJobHere(step, 1);
    if (step.kind === 'job') this.#pending = { step, job: this.#startJob(step) };
    if (step.kind === 'wait') this.#pending = this.#startWait(step);
    if (step.kind === 'pause' && !this.#blocking) {
      this.#pending = { step };
      onNextTurn(this.advance);
    }
    return undefined;
  }

  #runsInline({ inMemory, bytes, onEvent }: JobStep): boolean {
    return (
      !!this.#options.allowsInlineJobs && !!inMemory && !onEvent && bytes !== undefined && mayRunInline(bytes)
    );
  }

  #takeProgress(progress: JobProgress): void {
    this.#progress = progress;
    const steps = this.#options.percent?.steps ?? 0;
    if (progress.bytesTotal <= 0) return;
    this.#reportPercent(Math.min(steps - 1, Math.floor((steps * progress.bytesDone) / progress.bytesTotal)));
  }

  #startJob(step: JobStep): NativeJob {
    const progressSteps = step.quiet ? 0 : (this.#options.percent?.steps ?? 0);
    const events = step.onEvent !== undefined;
    const isAwaited = this.#blocking || events || progressSteps > 0;
    const kind = isAwaited ? 'awaited' : this.#timeUsed.kindOfNext(step);
    const queuesInLibuv = !!this.#options.queuesInLibuv && !this.#begun && !isAwaited;
    const threads = threadLimit(this.#options.threads);
    const wake = this.#blocking ? undefined : this.advance;
    return reportingOutOfMemory(() =>
      binding().startJob(
        step.name,
        step.params,
        threads,
        JOB_KINDS[kind],
        queuesInLibuv,
        events,
        progressSteps,
        wake,
      ),
    );
  }

  #startWait(step: WaitStep): Pending {
    const pending: Waiting = { step, deadline: now() + step.timeoutMs, timer: undefined };
    if (step.timeoutMs > LONGEST_TIMER_MS) return pending;
    pending.timer = setTimeout(() => {
      pending.deadline = 0;
      this.advance();
    }, step.timeoutMs);
    return pending;
  }

  #end(outcome: Outcome<Result>): void {
    clearInterval(this.#heartbeatTimer);
    liveRuns.delete(this as Run<unknown>);
    this.outcome = outcome.ok && this.#handlerFailure ? { ok: false, ...this.#handlerFailure } : outcome;
    this.#onEnd(this.outcome);
  }
}

/** Lets every run take the steps it can. Call it before reporting state that a run may change. */
export function advanceRuns(): void {
  for (const run of liveRuns) run.advance();
}

/** Call after changing something that a `waitUntil` may be watching. */
export function notifyWaiters(): void {
  Promise.resolve().then(advanceWaiters);
  advanceWaiters();
}

function advanceWaiters(): void {
  for (const run of liveRuns) if (run.waiting) run.advance();
}

/** Blocks this thread, keeping every run moving, until `isDone`. Returns false on timeout. */
export function blockUntil(isDone: () => boolean, timeoutMs = Number.POSITIVE_INFINITY): boolean {
  const deadline = now() + timeoutMs;
  for (;;) {
    const stepsBefore = stepsTaken;
    advanceRuns();
    if (isDone()) return true;
    const remaining = deadline - now();
    if (remaining <= 0) return false;
    if (stepsTaken === stepsBefore) binding().waitForNews(Math.min(remaining, BLOCKING_SLICE_MS));
  }
}

// At exit, a job needs a moment to remove its temporary file.
function watchExit(): void {
  if (watchingExit) return;
  watchingExit = true;
  process.on('exit', () => {
    const deadline = now() + EXIT_GRACE_MS;
    while ([...liveRuns].filter((run) => !run.halt()).length > 0 && now() < deadline) {
      binding().waitForNews(BLOCKING_SLICE_MS);
    }
    releaseUnfinished();
  });
}
