import type { ClassDescription } from './description';

export const everyClass: ClassDescription = {
  name: 'ReferenceObject',
  doc: 'The members that every class has.',
  module: 'runtime/model',
  properties: {
    'DebugLogFilePath: string': 'A file that the log of every call is appended to.',
    'readonly LastErrorHtml: string': 'The log of the last call, as HTML.',
    'readonly LastErrorText: string':
      'The log of the last call: what it skipped and, if it failed, the code, cause, file and entry.',
    'readonly LastErrorXml: string': 'The log of the last call, as XML.',
    'LastMethodSuccess: boolean': 'Whether the last method succeeded. Properties leave it alone.',
    'VerboseLogging: boolean': 'Adds the native steps, progress information and elapsed time to the log.',
    'readonly Version: string': 'The version of this package.',
  },
  methods: {
    'SaveLastError(path: string): status': 'Writes `LastErrorXml` to a file.',
  },
};

export const longCallClass: ClassDescription = {
  name: 'LongCallObject',
  doc: 'The members of every class that has `Async` methods.',
  module: 'runtime/task-loading',
  properties: {
    'AbortCurrent: boolean':
      'Set it to true, from a handler or while a task runs, to abort the call. It then resets itself.',
    'HeartbeatMs: int': 'The milliseconds between `OnAbortCheck` events; 0 for none.',
  },
  methods: {
    'LoadTaskCaller(task: Task): status':
      'Makes this object stand for the one whose method made the task. The two then share their state.',
  },
  events: {
    'OnAbortCheck(): boolean': 'Raised every `HeartbeatMs` during a call. Return true to abort.',
    'OnPercentDone(percent: int): boolean':
      'Raised as a method with an `Async` twin advances, and with 100 once its work is done. Return true to abort.',
    'OnProgressInfo(name: string, value: string): void': 'Raised with named facts about a running call.',
    'OnTaskCompleted(task: Task): void': 'Raised when a task of this object has finished, however it ended.',
  },
};
