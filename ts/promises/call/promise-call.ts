import type { JobProgress } from '../../binding';
import { onAbort, Stopper } from '../../engine/abort';
import { runAsync } from '../../engine/drivers';
import type { Operation } from '../../engine/operation';
import { nameFromBytes } from '../../engine/raw-names';
import type { RunOptions } from '../../engine/run';
import { TimeUsed } from '../../engine/scheduling';
import { abortedError, isSystemCode, ZipwrightError } from '../../error';
import type { CommonOptions, Progress } from '../api/common-types';

const PROGRESS_INTERVAL_MS = 20;

type Totals = Partial<Pick<Progress, 'bytesTotal' | 'entriesTotal'>>;

/** One call of the API: its signal, its progress, and the stack of whoever made it. */
export class PromiseCall {
  totals: Totals = {};
  /** For progress: the entry that is being worked on. */
  entryName: string | undefined;
  /** Stops listening to the signal. */
  readonly end: () => void;

  readonly #options: CommonOptions;
  readonly #site: { stack?: string };
  readonly #stopper = new Stopper();
  readonly #timeUsed = new TimeUsed();
  #done = { bytesDone: 0, entriesDone: 0 };
  #reported = '';

  /** Call `end` when done. With `like`, it shares the stack of that call, which is quicker than capturing one. */
  constructor(options: CommonOptions, like?: PromiseCall) {
    this.#options = options;
    this.#site = like ? like.#site : {};
    if (!like) Error.captureStackTrace(this.#site, PromiseCall);
    const stop = (): void => this.stop(options.signal?.reason);
    this.end = onAbort(options.signal, stop);
    if (options.signal?.aborted) stop();
  }

  /** Runs `work` as one call: it listens to the signal meanwhile, and gives errors the stack of the caller. */
  static async make<Result>(
    options: CommonOptions,
    work: (call: PromiseCall) => Promise<Result>,
  ): Promise<Result> {
    const call = new PromiseCall(options);
    try {
      call.checkStopped();
      return await work(call);
    } catch (error) {
      throw call.blame(error);
    } finally {
      call.end();
    }
  }

  get signal(): AbortSignal {
    return this.#stopper.signal;
  }

  get wantsProgress(): boolean {
    return this.#options.onProgress !== undefined;
  }

  stop(reason?: unknown): void {
    this.#stopper.stop(reason);
  }

  /** Calls `listener` once the call is stopped, or now if it has been. `failure` makes the ABORTED error. */
  onStop(listener: (failure: () => Error) => void): void {
    const tell = (): void => listener(() => this.blame(abortedError(this.#stopper.reason)) as Error);
    if (this.#stopper.stopped) tell();
    else this.#stopper.onStop(tell);
  }

  checkStopped(): void {
    if (this.#stopper.stopped) throw abortedError(this.#stopper.reason);
  }

  /** Gives an error the caller's stack, since its own begins in the event loop. */
  blame(error: unknown): unknown {
    if (!(error instanceof ZipwrightError)) return error;
    error.stack = `${error.name}: ${error.message}${this.#site.stack?.replace(/^.*/, '') ?? ''}`;
    return error;
  }

  /** Runs an operation that is not part of the progress. */
  run<Result>(operation: Operation<Result>, heartbeat?: RunOptions['heartbeat']): Promise<Result> {
    return runAsync(
      operation,
      { threads: this.#options.threads, heartbeat, timeUsed: this.#timeUsed },
      this.#stopper,
    );
  }

  /** Runs an operation, and reports its progress on top of what is done already. */
  track<Result>(operation: Operation<Result>): Promise<Result> {
    if (!this.wantsProgress) return this.run(operation);
    const before = this.#done;
    const handler = ({ bytesDone, entriesDone, name }: JobProgress): boolean => {
      if (name !== undefined) this.entryName = nameFromBytes(name);
      this.#tell(before.bytesDone + bytesDone, before.entriesDone + entriesDone);
      return false;
    };
    this.advance(0);
    return this.run(operation, { intervalMs: PROGRESS_INTERVAL_MS, handler });
  }

  advance(bytes: number, entriesDone = this.#done.entriesDone): void {
    this.#done = { bytesDone: this.#done.bytesDone + bytes, entriesDone };
    this.#tell(this.#done.bytesDone, entriesDone);
  }

  /** The last report, in which what is done equals the totals that were known. */
  complete(entriesDone = this.#done.entriesDone): void {
    const { bytesTotal = this.#done.bytesDone, entriesTotal = entriesDone } = this.totals;
    this.entryName = undefined;
    this.#tell(bytesTotal, entriesTotal);
  }

  /** Waits for something of the caller's, which may never come, unless the call is stopped first. */
  wait<Value>(promise: PromiseLike<Value> | Value): Promise<Value> {
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(abortedError(this.#stopper.reason));
      if (this.#stopper.stopped) abort();
      Promise.resolve(promise).then(resolve, reject).finally(this.#stopper.onStop(abort));
    });
  }

  #tell(bytes: number, entriesDone: number): void {
    const { onProgress } = this.#options;
    if (!onProgress) return;
    const { bytesTotal, entriesTotal } = this.totals;
    // A file may have grown since it was counted.
    const bytesDone = Math.min(bytes, bytesTotal ?? bytes);
    const name = this.entryName;
    const state = `${bytesDone} ${entriesDone} ${name}`;
    if (state === this.#reported) return;
    this.#reported = state;
    onProgress({ bytesDone, bytesTotal, entriesDone, entriesTotal, ...(name !== undefined && { name }) });
  }
}

/** The failure of a stream or iterable that the caller supplied. */
export function sourceFailure(cause: unknown, entry?: string): ZipwrightError {
  if (cause instanceof ZipwrightError) return cause;
  const { code, path, message = String(cause) } = Object(cause) as Partial<NodeJS.ErrnoException>;
  return new ZipwrightError(isSystemCode(code) ? code : 'EIO', `the source failed: ${message}`, {
    entry,
    path,
    cause,
  });
}
