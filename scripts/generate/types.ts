// What each type name of a description means in TypeScript, at run time and in the docs.

export interface ValueType {
  /** The type that a caller passes. */
  input: string;
  /** The type that a caller receives. */
  output: string;
  /** The function of ts/classes/runtime/check.ts that accepts it. */
  check: string;
}

export interface ResultType {
  /** The type of a call that succeeded. */
  success: string;
  /** The type of any call. */
  declared: string;
  /** The expression for its `ResultKind`. */
  kind: string;
  /** What a failure returns, where that is worth saying. */
  failure?: string;
}

const plain = (type: string, check: string): ValueType => ({ input: type, output: type, check });

const VALUE_TYPES: Record<string, ValueType> = {
  string: plain('string', 'string'),
  int: plain('number', 'integer'),
  number: plain('number', 'number'),
  boolean: plain('boolean', 'boolean'),
  bytes: { input: 'Uint8Array', output: 'Buffer', check: 'bytes' },
  TaskCallback: plain('(task: Task<Result>) => void', 'handler'),
  TaskOptions: plain('{ signal?: AbortSignal | undefined }', 'taskOptions'),
};

function result(success: string, kind: string, failure?: string): ResultType {
  const declared = failure === 'null' ? `${success} | null` : success;
  return { success, declared, kind: `results.${kind}`, failure };
}

const RESULT_TYPES: Record<string, ResultType> = {
  status: result('boolean', 'status', 'false'),
  boolean: result('boolean', 'predicate'),
  count: result('number', 'count', '-1'),
  int: result('number', 'integer', '0'),
  number: result('number', 'integer', '0'),
  string: result('string', 'string', 'null'),
  'string!': result('string', 'stringOrEmpty'),
  bytes: result('Buffer', 'bytes', 'null'),
  'bytes!': result('Buffer', 'bytesOrEmpty'),
  void: result('void', 'nothing'),
  promise: result('Promise<Result>', 'promise<Result>()'),
};

/** Any other name is taken for a class; the compiler refuses the generated code if it is not one. */
export function valueType(name: string): ValueType {
  return VALUE_TYPES[name] ?? plain(name, 'object');
}

export function resultType(name: string): ResultType {
  return RESULT_TYPES[name] ?? result(name, `object<${name}Model, ${name}>(${name})`, 'null');
}
