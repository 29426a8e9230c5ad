// The two plain ways to run an operation: to its result, or to a promise of it.

import { threadLimit } from '../base/settings';
import { binding } from '../binding';
import { abortedError } from '../error';
import { onAbort } from './abort';
import { type Operation, reportingOutOfMemory, type Step, unwrap } from './operation';
import { blockUntil, Run, type RunOptions } from './run';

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
  return unwrap(
    reportingOutOfMemory(() => binding().runJob(step.name, step.params, threadLimit(options.threads))),
  );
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

/** Jobs run on the libuv pool. After an abort, it settles only once the work has stopped. */
export function runAsync<Result>(
  operation: Operation<Result>,
  options: RunOptions & { signal?: AbortSignal | undefined } = {},
): Promise<Result> {
  const { signal } = options;
  if (signal?.aborted) return Promise.reject(abortedError(signal.reason));
  return new Promise((resolve, reject) => {
    const run = new Run(operation, options);
    const stopListening = onAbort(signal, () => run.cancel(signal?.reason));
    run.start((outcome) => {
      stopListening();
      if (outcome.ok) resolve(outcome.value);
      else reject(outcome.error);
    });
  });
}
