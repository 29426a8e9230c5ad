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

const LONGEST_NAME = 300;

/** For a message. An archive may hold a name of a megabyte, so the middle of a long one is left out. */
export function shortened(text: string, most = LONGEST_NAME): string {
  if (text.length <= most) return text;
  const kept = Math.floor(most * 0.4);
  // Neither cut may split a surrogate pair.
  const start = text.slice(0, kept).replace(/[\ud800-\udbff]$/, '');
  const end = text.slice(-kept).replace(/^[\udc00-\udfff]/, '');
  return `${start}[${text.length - start.length - end.length} characters left out]${end}`;
}

/** A whole sentence, which may quote several names. */
export const shortenedSentence = (text: string): string => shortened(text, 3 * LONGEST_NAME);

// How ZIP, gzip, bzip2, xz, zstd and 7z begin in base64.
const BASE64_ARCHIVE = /(^|[\\/,])(UEsDB|H4sI|QlpoO|Td6WFo|KLUv|N3q8ry)[\w+/\\=-]{16,}$/;
const LONGEST_PATH = 4096;

/** Whether a path that could not be opened seems to be a file's contents. */
function isContents(code: ErrorCode, path: string): boolean {
  if (code === 'EINVAL') return path.includes('\0');
  if (code !== 'ENAMETOOLONG' && code !== 'ENOENT') return false;
  return path.length > LONGEST_PATH || BASE64_ARCHIVE.test(path);
}

function describe(code: ErrorCode, reason: string, { path, entry }: ErrorContext): string {
  const isMistaken = path && !entry && isContents(code, path);
  const advice = isMistaken ? '; a string is always a path, so give contents as bytes' : '';
  const shownPath = isMistaken ? path.replace(/\p{Cc}.*/su, '...') : path;
  const places = [entry && `entry "${shortened(entry)}"`, shownPath && `"${shortened(shownPath)}"`].filter(
    Boolean,
  );
  return shortenedSentence(reason) + advice + (places.length > 0 ? ` (${places.join(', ')})` : '');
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
    super(
      describe(code, reason, context),
      context.cause === undefined ? undefined : { cause: context.cause },
    );
    this.code = code;
    if (context.path) this.path = context.path;
    if (context.entry) this.entry = context.entry;
  }
}

ZipwrightError.prototype.name = 'ZipwrightError';

/** The same failure, naming `path` if it names no file yet. */
export function withPath(error: unknown, path: string | undefined): unknown {
  if (!path || !(error instanceof ZipwrightError) || error.path || error.code === 'ABORTED') return error;
  const { code, message, entry, cause } = error;
  const reason = message.slice(0, message.length - describe(code, '', { entry }).length);
  return new ZipwrightError(code, reason, { path, entry, cause });
}

export function abortedError(cause?: unknown): ZipwrightError {
  return new ZipwrightError('ABORTED', 'the operation was aborted', { cause });
}
