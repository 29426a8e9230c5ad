// The one run of a task's call, from its start to its outcome.

import { onNextTurn } from '../../base/event-loop';
import { runSync } from '../../engine/drivers';
import type { Operation } from '../../engine/operation';
import { type Outcome, Run } from '../../engine/run';
import { ZipwrightError } from '../../error';
import type { Facade } from './facade';
import type { LongCallModel } from './long-call-model';
import { type CallObserver, isOperation, MethodCall } from './method-call';
import type { ResultKind } from './results';

/** A method with its object and arguments. */
export interface PreparedCall {
  receiver: Facade;
  caller: LongCallModel;
  member: string;
  kind: ResultKind<unknown, unknown, unknown>;
  begin: () => unknown;
}

export type RunStatus = 'queued' | 'running' | 'canceled' | 'aborted' | 'completed';

/** The runs in the background that have not finished. */
export const liveTaskRuns = new Set<TaskRun>();

export class TaskRun implements CallObserver {
  readonly call: MethodCall;
  readonly kind: PreparedCall['kind'];
  blocking = false;
  finished = false;
  /** What the blocking twin would have returned. */
  result: unknown;

  readonly #scale: number;
  readonly #listeners: (() => void)[] = [];
  #begin: (() => unknown) | undefined;
  #run: Run<unknown> | undefined;
  #stoppedBeforeStart = false;

  constructor(
    { receiver, caller, member, kind, begin }: PreparedCall,
    readonly onProgressInfo: CallObserver['onProgressInfo'],
  ) {
    this.call = new MethodCall(receiver, member, true, this, caller);
    this.kind = kind;
    this.#begin = begin;
    this.#scale = caller.PercentDoneScale;
  }

  get status(): RunStatus {
    if (!this.finished) return this.#run?.queued ? 'queued' : 'running';
    const error = this.call.log.failure?.error;
    if (!(error instanceof ZipwrightError && error.code === 'ABORTED')) return 'completed';
    return this.#stoppedBeforeStart ? 'canceled' : 'aborted';
  }

  get succeeded(): boolean {
    return this.finished && !this.call.log.failure;
  }

  get percentDone(): number {
    if (this.succeeded) return this.#scale;
    const { bytesDone = 0, bytesTotal = 0 } = this.#run?.progress ?? {};
    const measured = bytesTotal > 0 ? Math.floor((this.#scale * bytesDone) / bytesTotal) : 0;
    this.call.percent = Math.min(this.#scale - 1, Math.max(this.call.percent, measured));
    return this.call.percent;
  }

  start(): void {
    liveTaskRuns.add(this);
    this.#run = new Run(this.#operation(), { ...this.call.runOptions(), queuesInLibuv: true });
    this.#run.start((outcome) => this.#finish(outcome));
  }

  runBlocking(): void {
    this.blocking = true;
    let outcome: Outcome<unknown>;
    try {
      outcome = { ok: true, value: runSync(this.#operation(), this.call.runOptions()) };
    } catch (error) {
      outcome = { ok: false, error };
    }
    this.#finish(outcome);
  }

  /** Ends the run without making the call. */
  cancelUnstarted(error: ZipwrightError): void {
    this.#stoppedBeforeStart = true;
    this.#finish({ ok: false, error });
  }

  /** The event loop calls `listener` once the run has finished, even if that happened while blocked. */
  whenFinished(listener: () => void): void {
    if (this.finished) onNextTurn(listener);
    else this.#listeners.push(listener);
  }

  onAbort(reason: unknown): void {
    this.#stoppedBeforeStart ||= this.#run?.queued === true;
    this.#run?.cancel(reason);
  }

  *#operation(): Operation<unknown> {
    const { call } = this;
    call.enter();
    const result = call.within(() => this.#begin?.());
    return isOperation(result) ? yield* call.supervise(result) : result;
  }

  #finish(outcome: Outcome<unknown>): void {
    const { call, kind } = this;
    let failure = outcome.ok ? undefined : outcome;
    try {
      if (outcome.ok) call.reportCompletion();
    } catch (error) {
      failure = { ok: false, error };
    }
    call.end(failure);
    this.result =
      outcome.ok && !call.log.failure ? kind.success(outcome.value) : kind.failure(failure?.error);
    this.finished = true;
    liveTaskRuns.delete(this);
    // The arguments may be large, and a finished task is often kept.
    this.#begin = undefined;
    for (const listener of this.#listeners.splice(0)) onNextTurn(listener);
  }
}
