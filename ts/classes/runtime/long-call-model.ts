import { Model } from './model';

/** An event handler. Call it through `raise`. */
export type Handler<Arguments extends unknown[] = []> = (...args: Arguments) => unknown;

/** Method syntax makes the parameter bivariant, so that a handler of the public Task class fits. */
export type TaskHandler = { handle(task: unknown): void }['handle'];

/** A call that has begun and not ended. */
export type ActiveCall = { readonly member: string; abort(): void };

const SMALLEST_SCALE = 10;
const LARGEST_SCALE = 100_000;

/** The base of every class that has `Async` methods. */
export class LongCallModel extends Model {
  HeartbeatMs = 0;
  OnAbortCheck: Handler | undefined;
  OnPercentDone: Handler<[percent: number]> | undefined;
  OnProgressInfo: Handler<[name: string, value: string]> | undefined;
  OnTaskCompleted: TaskHandler | undefined;

  #calls: ActiveCall[] = [];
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

  /** Live tasks, and blocking calls that are raising an event. */
  get activeCalls(): readonly ActiveCall[] {
    return this.#calls;
  }

  /** Whether a call of `member` must fail with `BUSY` now. Override it to refuse more, or less. */
  isBusy(_member: string): boolean {
    return this.#calls.length > 0;
  }

  /** Settings that will have no effect on a call of `member`, for its log. */
  warningsFor(_member: string): string[] {
    return [];
  }

  enter(call: ActiveCall): void {
    if (this.#calls.length === 0) this.#abortRequested = false;
    this.#calls = [...this.#calls, call];
  }

  leave(call: ActiveCall): void {
    this.#calls = this.#calls.filter((active) => active !== call);
    if (this.#calls.length === 0) this.#abortRequested = false;
  }
}
