import { setModel } from './facade';
import { invalid } from './failure';
import { LongCallModel } from './long-call-model';
import { currentCall } from './method-call';
import type { TaskModel } from './task';

export { LongCallModel };

export function LoadTaskCaller(model: LongCallModel, { caller }: TaskModel): void {
  if (!caller) throw invalid('the task is empty');
  if (caller.constructor !== model.constructor)
    throw invalid('the task was made by an object of another class');
  setModel(currentCall().receiver, caller);
}
