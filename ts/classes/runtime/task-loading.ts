import { type Facade, modelOf, setModel } from './facade';
import { invalid } from './failure';
import { LongCallModel } from './long-call-model';
import { currentCall } from './method-call';
import type { Model } from './model';
import { successfulRun, type TaskModel } from './task';

export { LongCallModel };

export function LoadTaskCaller(model: LongCallModel, { caller }: TaskModel): void {
  if (!caller) throw invalid('the task is empty');
  if (caller.constructor !== model.constructor)
    throw invalid('the task was made by an object of another class');
  setModel(currentCall().receiver, caller);
}

export function LoadTaskResult(model: Model, task: TaskModel): void {
  const result = modelOf(successfulRun(task, 'object').result as Facade);
  if (result.constructor !== model.constructor) throw invalid('the result is an object of another class');
  setModel(currentCall().receiver, result);
}
