// What goes wrong with a request, in words that are safe to log. A URL's query, a header or a reply's body
// may hold a credential, and `fetch` quotes them in its errors, so none of that is passed on.

import { type ErrorCode, isSystemCode } from '../../error';

const CODES: Record<number, ErrorCode> = { 401: 'EACCES', 403: 'EACCES', 404: 'ENOENT', 410: 'ENOENT' };
const OVERLOAD_STATUSES = [429, 503];
const TRANSIENT_STATUSES = [408, 425, 500, 502, 504, ...OVERLOAD_STATUSES];
// A host that does not exist and a certificate that is refused are not worth a retry.
const PERMANENT_CODES = /^ENOTFOUND$|CERT|^ERR_(TLS|SSL)|SIGNATURE/;
const MOST_CAUSES = 5;

export const codeForStatus = (status: number): ErrorCode => CODES[status] ?? 'EIO';

export class HttpFailure extends Error {
  constructor(
    readonly code: ErrorCode,
    reason: string,
    /** Set when the same request may succeed later: how long the server asks us to wait, or 0. */
    readonly retryAfterMs?: number,
    /** The server says that it has too many requests. */
    readonly isOverload = false,
  ) {
    super(reason);
  }
}

/** The oldest of HTTP's three forms of date names no zone, but is in GMT like the others (RFC 9110, 5.6.7). */
const parseHttpDate = (text: string | null): number =>
  text && /^[A-Z][a-z]{2}/.test(text) ? Date.parse(text.endsWith('GMT') ? text : `${text} GMT`) : Number.NaN;

/** `Retry-After` is seconds or a date (RFC 9110, 10.2.3). A date counts from the server's clock, since ours may differ. */
function retryAfterMs(headers: Headers): number {
  const given = headers.get('retry-after');
  const untilDate = parseHttpDate(given) - (parseHttpDate(headers.get('date')) || Date.now());
  return Math.max(0, 1000 * Number(given) || untilDate || 0);
}

export function statusFailure({ status, headers }: Response): HttpFailure {
  return new HttpFailure(
    codeForStatus(status),
    `the server answered with the status ${status}`,
    TRANSIENT_STATUSES.includes(status) ? retryAfterMs(headers) : undefined,
    OVERLOAD_STATUSES.includes(status),
  );
}

/** Keeps only the innermost code, such as `ECONNRESET`. */
export function networkFailure(error: unknown, what: string): HttpFailure {
  let found = '';
  for (let cause = error, depth = 0; cause && depth < MOST_CAUSES; cause = (cause as Error).cause, depth++) {
    const { code, name } = cause as NodeJS.ErrnoException;
    if (typeof code === 'string' && /^[A-Z][A-Z\d_]+$/.test(code)) found = code;
    else if (!found && /^\w*Error$/.test(name)) found = name;
  }
  const code = isSystemCode(found) ? found : found.endsWith('_TIMEOUT') ? 'ETIMEDOUT' : 'EIO';
  return new HttpFailure(
    code,
    found ? `${what}: ${found}` : what,
    PERMANENT_CODES.test(found) ? undefined : 0,
  );
}
