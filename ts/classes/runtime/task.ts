import { onAbort } from '../../engine/abort';
import { advanceRuns, blockUntil } from '../../engine/run';
import { abortedError, ZipwrightError } from '../../error';
import { invalid, requireIndex } from './failure';
import type { LongCallModel, TaskHandler } from './long-call-model';
import { raise } from './method-call';
import { Model } from './model';
import type { ResultTypeName } from './results';
import { type PreparedCall, TaskRun } from './task-run';

const STATUSES = ['empty', 'loaded', 'queued', 'running', 'canceled', 'aborted', 'completed'] as const;

let lastTaskId = 0;

export class TaskModel extends Model {
  KeepProgressLog = false;
  UserData = '';
  readonly TaskId = ++lastTaskId;

  caller: LongCallModel | undefined;
  progressLog: { name: string; value: string }[] = [];
  #prepared: PreparedCall | undefined;
  #run: TaskRun | undefined;

  /** Advances a live run first, so that a loop that polls sees it finish. */
  get run(): TaskRun | undefined {
    if (this.#run?.finished === false) advanceRuns();
    return this.#run;
  }

  get Status(): (typeof STATUSES)[number] {
    return this.run?.status ?? (this.#prepared ? 'loaded' : 'empty');
  }

  get StatusInt(): number {
    return STATUSES.indexOf(this.Status) + 1;
  }

  get Inert(): boolean {
    return !this.#run;
  }

  get Live(): boolean {
    return this.run?.finished === false;
  }

  get Finished(): boolean {
    return this.run?.finished === true;
  }

  get TaskSuccess(): boolean {
    return this.run?.succeeded === true;
  }

  get PercentDone(): number {
    return this.run?.percentDone ?? 0;
  }

  get ProgressLogSize(): number {
    advanceRuns();
    return this.progressLog.length;
  }

  get ResultErrorText(): string {
    const { run } = this;
    return run?.finished ? run.call.log.text : '';
  }

  get ResultType(): string {
    const { run } = this;
    return run?.finished ? run.kind.type : '';
  }

  load(prepared: PreparedCall): void {
    this.#prepared = prepared;
    this.caller = prepared.caller;
  }

  /** Uses up the prepared call, so a task runs only once. */
  newRun(): TaskRun {
    const prepared = this.#prepared;
    if (!prepared) throw invalid(this.#run ? 'a task can be run only once' : 'the task is empty');
    this.#prepared = undefined;
    this.#run = new TaskRun(prepared, (name, value) => {
      if (this.KeepProgressLog) this.progressLog.push({ name, value });
    });
    return this.#run;
  }
}

function newBackgroundRun(task: TaskModel): TaskRun {
  const run = task.newRun();
  run.whenFinished(() => task.caller?.OnTaskCompleted?.call(run.call.receiver, task.facade));
  return run;
}

export function RunSynchronously(task: TaskModel): void {
  const run = task.newRun();
  run.runBlocking();
  raise(task.caller?.OnTaskCompleted?.bind(run.call.receiver), task.facade);
}

export function Run(task: TaskModel, callback: TaskHandler | undefined): void {
  if (callback) {
    const run = newBackgroundRun(task);
    run.whenFinished(() => callback(task.facade));
    run.start();
  } else {
    RunSynchronously(task);
  }
}

export function toPromise(task: TaskModel, options?: { signal: AbortSignal | undefined }): Promise<unknown> {
  const signal = options?.signal;
  const started = task.run;
  const run = started ?? newBackgroundRun(task);
  const abort = (): void => {
    if (!run.finished) run.call.abort(signal?.reason);
  };
  const stopListening = onAbort(signal, abort);
  if (started && signal?.aborted) abort();
  else if (signal?.aborted) run.cancelUnstarted(abortedError(signal.reason));
  else if (!started) run.start();
  return new Promise((resolve, reject) => {
    run.whenFinished(() => {
      stopListening();
      const { failure } = run.call.log;
      if (failure) reject(failure.error);
      else if (run.result === null) reject(bytesTaken());
      else resolve(run.result);
    });
  });
}

export function Cancel(task: TaskModel): boolean {
  const { run } = task;
  if (!run || run.finished) return false;
  run.call.abort();
  return true;
}

export function Wait(task: TaskModel, maxWaitMs: number): void {
  const { run } = task;
  if (!run) throw invalid('the task has not been started');
  if (run.call.raising) throw new ZipwrightError('BUSY', 'a handler cannot wait for its own task');
  if (!blockUntil(() => run.finished, maxWaitMs === 0 ? undefined : maxWaitMs)) {
    throw new ZipwrightError('TIMEOUT', `the task did not finish within ${maxWaitMs} ms`);
  }
}

export function SleepMs(_task: TaskModel, milliseconds: number): void {
  blockUntil(() => false, milliseconds);
}

function bytesTaken(): ZipwrightError {
  return invalid('GetResultBytes has already handed the bytes over');
}

function finishedRun(task: TaskModel, type: ResultTypeName): TaskRun {
  const { run } = task;
  if (!run?.finished) throw invalid(`the task has no result: it is ${task.Status}`);
  if (run.kind.type !== type) throw invalid(`the result is of type ${run.kind.type}, not ${type}`);
  return run;
}

export function successfulRun(task: TaskModel, type: ResultTypeName): TaskRun {
  const run = finishedRun(task, type);
  const { failure } = run.call.log;
  if (failure) throw run.call.threw ? invalid('the call ended with an exception') : failure.error;
  if (run.result === null) throw bytesTaken();
  return run;
}

export function GetResultBool(task: TaskModel): boolean {
  return finishedRun(task, 'bool').result as boolean;
}

export function GetResultInt(task: TaskModel): number {
  return finishedRun(task, 'int').result as number;
}

export function GetResultString(task: TaskModel): string {
  return successfulRun(task, 'string').result as string;
}

export function CopyResultBytes(task: TaskModel): Buffer {
  return Buffer.from(successfulRun(task, 'bytes').result as Buffer);
}

export function GetResultBytes(task: TaskModel): Buffer {
  const run = successfulRun(task, 'bytes');
  const bytes = run.result as Buffer;
  run.result = null;
  return bytes;
}

export function ProgressInfoName(task: TaskModel, index: number): string {
  return task.progressLog[requireIndex(index, task.ProgressLogSize)]?.name ?? '';
}

export function ProgressInfoValue(task: TaskModel, index: number): string {
  return task.progressLog[requireIndex(index, task.ProgressLogSize)]?.value ?? '';
}

export function RemoveProgressInfo(task: TaskModel, index: number): void {
  task.progressLog.splice(requireIndex(index, task.ProgressLogSize), 1);
}

export function ClearProgressLog(task: TaskModel): void {
  task.progressLog = [];
}
