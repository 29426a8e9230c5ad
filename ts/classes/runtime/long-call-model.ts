import { type Facade, setModel } from './facade';
import { invalid } from './failure';
import { currentCall, type MethodCall } from './method-call';
import { Model } from './model';
import type { TaskModel } from './task';

/** An event handler. Call it through `raise`. */
export type Handler<Arguments extends unknown[] = []> = (...args: Arguments) => unknown;

/** Models cannot name the public Task class; declared as a method, this also fits a handler that does. */
export type TaskHandler = { handle(task: Facade): void }['handle'];

const SMALLEST_SCALE = 10;
const LARGEST_SCALE = 100_000;

/** The base of every class that has `Async` methods. */
export class LongCallModel extends Model {
  HeartbeatMs = 0;
  OnAbortCheck: Handler | undefined;
  OnPercentDone: Handler<[percent: number]> | undefined;
  OnProgressInfo: Handler<[name: string, value: string]> | undefined;
  OnTaskCompleted: TaskHandler | undefined;

  #calls: MethodCall[] = [];
  #abortRequested = false;
  #scale = 100;

  get AbortCurrent(): boolean {
    return this.#abortRequested;
  }

  set AbortCurrent(abort: boolean) {
    this.#abortRequested = abort;
    if (abort) for (const call of this.#calls) call.abort();
  }

  /** Public only in the classes whose description lists it. */
  get PercentDoneScale(): number {
    return this.#scale;
  }

  set PercentDoneScale(scale: number) {
    this.#scale = Math.min(Math.max(scale, SMALLEST_SCALE), LARGEST_SCALE);
  }

  /** The calls that have begun and not ended: live tasks, and blocking calls that are raising an event. */
  get activeCalls(): readonly MethodCall[] {
    return this.#calls;
  }

  /** Whether a call of `member` must fail with `BUSY` now. Override it to refuse more, or less. */
  isBusy(_member: string): boolean {
    return this.#calls.length > 0;
  }

  enter(call: MethodCall): void {
    if (this.#calls.length === 0) this.#abortRequested = false;
    this.#calls = [...this.#calls, call];
  }

  leave(call: MethodCall): void {
    this.#calls = this.#calls.filter((active) => active !== call);
    if (this.#calls.length === 0) this.#abortRequested = false;
  }
}

export function LoadTaskCaller(model: LongCallModel, { caller }: TaskModel): void {
  if (!caller) throw invalid('the task is empty');
  if (caller.constructor !== model.constructor)
    throw invalid('the task was made by an object of another class');
  setModel(currentCall().receiver, caller);
}
