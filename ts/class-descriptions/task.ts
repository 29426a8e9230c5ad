import type { ClassDescription } from './description';

export default {
  name: 'Task',
  doc: 'A call that an `Async` method has prepared. Nothing happens until `Run` or `toPromise` starts it.',
  module: 'runtime/task',
  typeParameters: '<Result = unknown>',
  properties: {
    'readonly Finished: boolean': 'Whether the task is canceled, aborted or completed.',
    'readonly Inert: boolean': 'Whether the task is empty or loaded.',
    'KeepProgressLog: boolean': 'Keeps the `ProgressInfo` events of the call in the progress log.',
    'readonly Live: boolean': 'Whether the task is queued or running.',
    'readonly PercentDone: int':
      'How far the call is, from 0 to 100 or to the `PercentDoneScale` of its object.',
    'readonly ProgressLogSize: int': 'The number of items in the progress log.',
    'readonly ResultErrorText: string': 'The `LastErrorText` of the finished call.',
    'readonly ResultType: string':
      '`bool`, `int`, `string`, `bytes`, `object` or `void` once the task has finished; empty until then.',
    'readonly Status: string':
      '`empty`, `loaded`, `queued`, `running`, `canceled` (before it began), `aborted` or `completed` (even if it failed).',
    'readonly StatusInt: int': '`Status` as a number from 1 to 7, in that order.',
    'readonly TaskId: int': 'A number that no other task of this thread has.',
    'readonly TaskSuccess: boolean': 'Whether the call has finished and succeeded.',
    'UserData: string': 'Any text that you want to keep with the task.',
  },
  methods: {
    'Cancel(): boolean':
      'Asks a queued or running task to stop; false in any other state. It may still complete.',
    'ClearProgressLog(): void': 'Empties the progress log.',
    'CopyResultBytes(): bytes': 'A copy of the bytes that the call returned.',
    'GetResultBool(): boolean': 'The boolean that the call returned.',
    'GetResultBytes(): bytes': 'Hands over the bytes that the call returned, once, without copying them.',
    'GetResultInt(): count': 'The number that the call returned.',
    'GetResultString(): string': 'The string that the call returned.',
    'ProgressInfoName(index: int): string': 'The name of an item in the progress log.',
    'ProgressInfoValue(index: int): string': 'The value of an item in the progress log.',
    'RemoveProgressInfo(index: int): void': 'Removes an item from the progress log.',
    'Run(callback?: TaskCallback): status':
      'Starts a loaded task in the background; the event loop calls `callback` with it once it has finished. Without a callback it blocks until then.',
    'RunSynchronously(): status': 'Runs a loaded task, blocking until it has finished.',
    'SleepMs(milliseconds: int): void': 'Blocks this thread while tasks go on.',
    'Wait(maxWaitMs: int): status':
      'Blocks until the task has finished; 0 waits without limit. Fails on timeout, or if it was never started.',
    'toPromise(options?: TaskOptions): promise':
      'Starts the task if it is loaded, and resolves to the result of the call or rejects with its `ZipwrightError`. `options.signal` cancels it.',
  },
} satisfies ClassDescription;
