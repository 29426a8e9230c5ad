// One call of one method, blocking or in a task: its log, its events and whether it was aborted.
//
// Methods reach their call through `note`, `progressInfo` and `raise`. Calls interleave, even on one
// object, so the current call is set anew whenever a method's own code is resumed.

import type { Operation, Step } from '../../engine/operation';
import type { RunOptions } from '../../engine/run';
import { abortedError, ZipwrightError } from '../../error';
import { type Facade, modelOf } from './facade';
import { asFailure } from './failure';
import { CallLog } from './log';
import { LongCallModel } from './long-call-model';
import type { Model } from './model';

/** How a call tells its task of an abort and of progress. */
export interface CallObserver {
  readonly blocking: boolean;
  onAbort(reason: unknown): void;
  onProgressInfo(name: string, value: string): void;
}

let current: MethodCall | undefined;

export function isOperation<Value>(result: Value | Operation<Value>): result is Operation<Value> {
  return (result as Partial<Record<symbol, unknown>> | undefined)?.[Symbol.toStringTag] === 'Generator';
}

export class MethodCall {
  readonly model: Model;
  readonly log: CallLog;
  /** The last value given to `OnPercentDone`. */
  percent = 0;
  /** Whether it ended with an exception to rethrow, such as a handler's, and not a failure to return. */
  threw = false;
  /** Whether one of its handlers is running. */
  raising = false;

  readonly #longModel: LongCallModel | undefined;
  readonly #startedAt: number;
  #entered = false;
  #reportedCompletion = false;
  #abort: ZipwrightError | undefined;
  #thrownByHandler: { error: unknown } | undefined;

  constructor(
    readonly receiver: Facade,
    readonly member: string,
    /** Whether the method has an `Async` twin, and so reports its progress. */
    readonly isLong: boolean,
    readonly observer?: CallObserver,
    model: Model = modelOf(receiver),
  ) {
    this.model = model;
    this.log = new CallLog(member, model.VerboseLogging);
    this.#longModel = model instanceof LongCallModel ? model : undefined;
    this.#startedAt = this.log.verbose ? performance.now() : 0;
  }

  /** False for a task that runs in the background. */
  get blocking(): boolean {
    return this.observer?.blocking ?? true;
  }

  enter(): void {
    if (this.#longModel?.isBusy(this.member)) {
      throw new ZipwrightError('BUSY', 'the object is busy: its task is live, or it is raising an event');
    }
    this.#longModel?.enter(this);
    this.#entered = true;
    if (this.isLong) this.#logIdleSettings();
  }

  #logIdleSettings(): void {
    for (const warning of this.#longModel?.warningsFor(this.member) ?? []) this.log.add('warning', warning);
    // Assigning to a misspelt property makes a new one.
    for (const name of Object.keys(this.receiver))
      if (/^[A-Z]/.test(name)) this.log.add('warning', `${name} was set, but the class has no such property`);
  }

  /** Records how the call ended, in its log and on its object. */
  end(failure?: { error: unknown }): void {
    if (this.#entered) this.#longModel?.leave(this);
    const ordinary = failure && !this.#thrownByHandler ? asFailure(failure.error) : undefined;
    if (!failure && this.#abort)
      this.log.add('warning', 'the abort came too late: the work was already done');
    this.log.failure = ordinary ? { error: ordinary } : (this.#thrownByHandler ?? failure);
    this.threw = this.log.failure !== undefined && !ordinary;
    if (this.log.verbose) this.log.add('elapsedMs', (performance.now() - this.#startedAt).toFixed(1));
    this.model.LastMethodSuccess = !this.log.failure;
    this.model.record(this.log);
  }

  abort(reason?: unknown): void {
    this.#abort ??= abortedError(reason);
    this.observer?.onAbort(reason);
  }

  /** Runs code of the method, with this as the current call. */
  within<Value>(action: () => Value): Value {
    const outer = current;
    current = this;
    try {
      return action();
    } finally {
      current = outer;
    }
  }

  raise<Arguments extends unknown[]>(
    handler: ((...args: Arguments) => unknown) | undefined,
    args: Arguments,
  ): boolean {
    this.raising = true;
    try {
      return handler?.apply(this.receiver, args) === true;
    } catch (error) {
      this.#thrownByHandler ??= { error };
      throw error;
    } finally {
      this.raising = false;
    }
  }

  progressInfo(name: string, value: string): void {
    if (this.log.verbose) this.log.add('progressInfo', `${name}=${value}`);
    this.observer?.onProgressInfo(name, value);
    this.raise(this.#longModel?.OnProgressInfo, [name, value]);
  }

  /** Asks only for events that have a handler, since a job with events needs a thread of its own. */
  runOptions(): RunOptions {
    const model = this.#longModel;
    const options: RunOptions = {};
    if (this.isLong && model?.OnPercentDone) {
      options.percent = { steps: model.PercentDoneScale, handler: (step) => this.#reportPercent(step) };
    }
    if (model?.OnAbortCheck && model.HeartbeatMs > 0) {
      const handler = (): boolean => this.#abortIf(this.raise(model.OnAbortCheck, []));
      options.heartbeat = { intervalMs: model.HeartbeatMs, handler };
    }
    return options;
  }

  /** Raises the last `OnPercentDone`, once. */
  reportCompletion(): void {
    if (!this.#longModel || !this.isLong || this.#reportedCompletion) return;
    this.#reportedCompletion = true;
    this.#reportPercent(this.#longModel.PercentDoneScale);
  }

  throwIfAborted(): void {
    if (this.#abort) throw this.#abort;
  }

  /** The same operation, resumed as the current call and stopped at its next step after an abort. */
  *supervise<Value>(operation: Operation<Value>): Operation<Value> {
    let next = this.within(() => operation.next());
    while (!next.done) {
      let resume: () => IteratorResult<Step, Value>;
      try {
        const value = yield this.#superviseStep(next.value);
        resume = () => operation.next(value);
      } catch (error) {
        resume = () => operation.throw(error);
      }
      next = this.within(resume);
    }
    return next.value;
  }

  #superviseStep(step: Step): Step {
    if (this.#abort && !(step.kind === 'job' && step.cleanup)) throw this.#abort;
    if (step.kind !== 'job') return step;
    if (this.log.verbose) this.log.add('step', step.name);
    const { onEvent } = step;
    if (!onEvent) return step;
    return { ...step, onEvent: (event) => this.within(() => onEvent(event)) || this.#abort !== undefined };
  }

  #reportPercent(percent: number): boolean {
    this.percent = percent;
    return this.#abortIf(this.raise(this.#longModel?.OnPercentDone, [percent]));
  }

  /** Returns whether the call has been aborted, by this answer or before it. */
  #abortIf(answer: boolean): boolean {
    if (answer) this.#abort ??= abortedError();
    return this.#abort !== undefined;
  }
}

export function currentCall(): MethodCall {
  if (!current) throw new Error('no method is running');
  return current;
}

/**
 * Call it when the work is done and nothing has been changed yet. It raises the last `OnPercentDone` and fails
 * if any handler has asked to abort, which a short job would otherwise finish without noticing.
 */
export function lastChanceToAbort(): void {
  const call = currentCall();
  call.reportCompletion();
  call.throwIfAborted();
}

/** For work that changes nothing: its result, after `lastChanceToAbort`. */
export function* abortable<Value>(work: Operation<Value>): Operation<Value> {
  const value = yield* work;
  lastChanceToAbort();
  return value;
}

/** Adds a line, such as a skipped file, to the running method's log. `name` must be fit for an XML tag. */
export function note(name: string, value: string | number): void {
  currentCall().log.add(name, String(value));
}

/** Raises `OnProgressInfo` for the running method, and adds to its task's progress log. */
export function progressInfo(name: string, value: string | number): void {
  currentCall().progressInfo(name, String(value));
}

/** Calls a handler, if one is assigned. True if it returned true. What it throws ends the call. */
export function raise<Arguments extends unknown[]>(
  handler: ((...args: Arguments) => unknown) | undefined,
  ...args: Arguments
): boolean {
  return handler !== undefined && currentCall().raise(handler, args);
}
