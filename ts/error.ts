/** Our own failure codes. System failures keep their usual names, such as `ENOENT`. */
export type ErrorCode =
  | 'NOT_AN_ARCHIVE'
  | 'CORRUPT'
  | 'UNSUPPORTED'
  | 'PASSWORD_REQUIRED'
  | 'WRONG_PASSWORD'
  | 'UNSAFE_PATH'
  | 'LIMIT_EXCEEDED'
  | 'ABORTED'
  | 'TIMEOUT'
  | 'BUSY'
  | `E${string}`;

/** Such as `ENOENT` or `EAI_AGAIN`, but not one of Node's own, such as `ERR_INVALID_URL`. */
export const isSystemCode = (code: unknown): code is ErrorCode =>
  typeof code === 'string' && /^E(AI_)?[A-Z\d]+$/.test(code);

export interface ErrorContext {
  path?: string | undefined;
  entry?: string | undefined;
  cause?: unknown;
}

function describe(reason: string, { path, entry }: ErrorContext): string {
  const places = [entry && `entry "${entry}"`, path && `"${path}"`].filter(Boolean);
  return places.length > 0 ? `${reason} (${places.join(', ')})` : reason;
}

/** Every failure other than an argument of the wrong type or range. */
export class ZipwrightError extends Error {
  /** What kind of failure this is. Codes are stable; messages may change. */
  readonly code: ErrorCode;
  /** The file or directory concerned, when there is one. */
  declare readonly path?: string;
  /** The archive entry concerned, when there is one. */
  declare readonly entry?: string;

  constructor(code: ErrorCode, reason: string, context: ErrorContext = {}) {
    super(describe(reason, context), context.cause === undefined ? undefined : { cause: context.cause });
    this.code = code;
    if (context.path) this.path = context.path;
    if (context.entry) this.entry = context.entry;
  }
}

ZipwrightError.prototype.name = 'ZipwrightError';

export function abortedError(cause?: unknown): ZipwrightError {
  return new ZipwrightError('ABORTED', 'the operation was aborted', { cause });
}
