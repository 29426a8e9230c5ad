import { type ErrorCode, ZipwrightError } from '../../error';

const NODE_CODES: Record<string, ErrorCode> = {
  ERR_BUFFER_TOO_LARGE: 'LIMIT_EXCEEDED',
  ERR_FS_FILE_TOO_LARGE: 'LIMIT_EXCEEDED',
  ERR_STRING_TOO_LONG: 'LIMIT_EXCEEDED',
  ERR_MEMORY_ALLOCATION_FAILED: 'ENOMEM',
};

// V8 gives these no code.
const TOO_LONG = /^Invalid (string|array buffer|typed array) length|^Maximum BigInt size/;
const NO_MEMORY = /^Array buffer allocation failed/;

/** The ordinary failure that an exception stands for, or undefined if it is a fault in the program. */
export function asFailure(error: unknown): ZipwrightError | undefined {
  if (error instanceof ZipwrightError) return error;
  const { code = '', syscall, path, message = '' } = Object(error) as Partial<NodeJS.ErrnoException>;
  const context = { path, cause: error };
  if (syscall && /^E[A-Z0-9]+$/.test(code)) {
    return new ZipwrightError(code as ErrorCode, /^\w+: ([^,]+),/.exec(message)?.[1] ?? message, context);
  }
  if (code === 'ERR_INVALID_ARG_VALUE' && message.includes('null bytes')) {
    return new ZipwrightError('EINVAL', 'a path cannot contain a NUL character');
  }
  const known =
    NODE_CODES[code] ?? (TOO_LONG.test(message) ? 'LIMIT_EXCEEDED' : NO_MEMORY.test(message) && 'ENOMEM');
  return known
    ? new ZipwrightError(known, `the data does not fit in memory: ${message}`, context)
    : undefined;
}

/** For an argument of the right type whose value a method cannot use. */
export function invalid(reason: string): ZipwrightError {
  return new ZipwrightError('EINVAL', reason);
}

export function requireIndex(index: number, count: number): number {
  if (index < 0 || index >= count) throw invalid(`index ${index} is out of range: the count is ${count}`);
  return index;
}

/** Runs `action`, and adds `path` to a failure that names no file. */
export function namingFile<Value>(path: string, action: () => Value): Value {
  try {
    return action();
  } catch (error) {
    const failure = asFailure(error);
    if (!failure || failure.path) throw error;
    throw new ZipwrightError(failure.code, failure.message, { path });
  }
}
