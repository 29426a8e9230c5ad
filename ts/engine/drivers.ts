// The two plain ways to run an operation: to its result, or to a promise of it.

import { abortedError } from '../error';
import type { Stopper } from './abort';
import type { Operation, Step } from './operation';
import { blockUntil, Run, type RunOptions, runJobHere } from './run';

function runBlocking<Result>(operation: Operation<Result>, options: RunOptions): Result {
  const run = new Run(operation, options, true).start();
  blockUntil(() => run.outcome !== undefined);
  if (run.outcome?.ok) return run.outcome.value;
  throw run.outcome?.error;
}

function* only(step: Step): Operation<unknown> {
  return yield step;
}

function takeStep(step: Step, options: RunOptions): unknown {
  if (step.kind === 'progress' || step.kind === 'pause') return undefined;
  if (step.kind === 'wait' || step.onEvent) return runBlocking(only(step), options);
  return runJobHere(step, options.threads);
}

/** Jobs run on this thread, unless it has to stay free to answer their events. */
export function runSync<Result>(operation: Operation<Result>, options: RunOptions = {}): Result {
  if (options.percent || options.heartbeat) return runBlocking(operation, options);
  let next = operation.next();
  while (!next.done) {
    let value: unknown;
    try {
      value = takeStep(next.value, options);
    } catch (error) {
      next = operation.throw(error);
      continue;
    }
    next = operation.next(value);
  }
  return next.value;
}

/** Jobs run in the background, unless they are tiny. After a stop, it settles only once the work has ended. */
export function runAsync<Result>(
  operation: Operation<Result>,
  { threads, heartbeat, timeUsed }: Pick<RunOptions, 'threads' | 'heartbeat' | 'timeUsed'> = {},
  stopper?: Stopper,
): Promise<Result> {
  if (stopper?.stopped) return Promise.reject(abortedError(stopper.reason));
  return new Promise((resolve, reject) => {
    const run = new Run(operation, { threads, heartbeat, timeUsed, allowsInlineJobs: true });
    const stopListening = stopper?.onStop(() => run.cancel(stopper.reason));
    run.start((outcome) => {
      stopListening?.();
      if (outcome.ok) resolve(outcome.value);
      else reject(outcome.error);
    });
  });
}
