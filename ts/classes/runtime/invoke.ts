// What the generated members call.

import { runSync } from '../../engine/drivers';
import type { Operation } from '../../engine/operation';
import { type Facade, modelOf } from './facade';
import { asFailure } from './failure';
import { CallLog } from './log';
import type { LongCallModel } from './long-call-model';
import { isOperation, MethodCall } from './method-call';
import type { Model } from './model';
import type { ResultKind } from './results';
import type { TaskModel } from './task';

type Method<Kind, Arguments extends unknown[], Value> = (
  model: Kind,
  ...args: Arguments
) => NoInfer<Value> | Operation<NoInfer<Value>>;

function blockingCaller(isLong: boolean) {
  return <Kind extends Model, Arguments extends unknown[], Value, Success, Failure>(
    receiver: Facade,
    member: string,
    kind: ResultKind<Value, Success, Failure>,
    method: Method<Kind, Arguments, Value>,
    args: NoInfer<Arguments>,
  ): Success | Failure => {
    const call = new MethodCall(receiver, member, isLong);
    let value: Value | undefined;
    let failure: { error: unknown } | undefined;
    try {
      call.enter();
      const result = call.within(() => method(call.model as Kind, ...args));
      value = isOperation(result) ? runSync(call.supervise(result), call.runOptions()) : result;
      call.reportCompletion();
    } catch (error) {
      failure = { error };
    }
    call.end(failure);
    if (!call.log.failure) return kind.success(value as Value);
    if (call.threw) throw call.log.failure.error;
    return kind.failure(call.log.failure.error);
  };
}

export const call = blockingCaller(false);

/** The blocking twin of an `Async` method. */
export const longCall = blockingCaller(true);

/** Loads `task` with a call that it will make when it is run. */
export function prepareTask<
  Task extends Facade,
  Kind extends LongCallModel,
  Arguments extends unknown[],
  Value,
>(
  task: Task,
  receiver: Facade,
  member: string,
  kind: ResultKind<Value, unknown, unknown>,
  method: Method<Kind, Arguments, Value>,
  args: NoInfer<Arguments>,
): Task {
  const caller = modelOf<Kind>(receiver);
  modelOf<TaskModel>(task).load({ receiver, caller, member, kind, begin: () => method(caller, ...args) });
  caller.LastMethodSuccess = true;
  return task;
}

/** A setter that throws an ordinary failure leaves the cause in `LastErrorText`. */
export function assign<Kind extends Model, Name extends keyof Kind & string>(
  model: Kind,
  name: Name,
  value: Kind[Name],
): void {
  try {
    model[name] = value;
  } catch (thrown) {
    const error = asFailure(thrown);
    if (!error) throw thrown;
    const log = new CallLog(name, model.VerboseLogging);
    log.failure = { error };
    model.record(log);
  }
}
