// What goes wrong with a request, in words that are safe to log. A URL's query, a header or a reply's body
// may hold a credential, and `fetch` quotes them in its errors, so none of that is passed on.

import type { ErrorCode } from '../../error';

const CODES: Record<number, ErrorCode> = { 401: 'EACCES', 403: 'EACCES', 404: 'ENOENT', 410: 'ENOENT' };
const PASSING_STATUSES = [408, 425, 429, 500, 502, 503, 504];
// A name that does not exist and a certificate that is refused will not mend in a second.
const LASTING_CODES = /^ENOTFOUND$|CERT|^ERR_(TLS|SSL)|SIGNATURE/;
const MOST_CAUSES = 5;

export const codeForStatus = (status: number): ErrorCode => CODES[status] ?? 'EIO';

export class HttpFailure extends Error {
  constructor(
    readonly code: ErrorCode,
    reason: string,
    /** Set when the same request may succeed later: how long the server asks us to wait, or 0. */
    readonly retryAfterMs?: number,
  ) {
    super(reason);
  }
}

export function statusFailure({ status, headers }: Response): HttpFailure {
  const retryAfterMs = PASSING_STATUSES.includes(status)
    ? 1000 * (Number(headers.get('retry-after')) || 0)
    : undefined;
  return new HttpFailure(
    codeForStatus(status),
    `the server answered with the status ${status}`,
    retryAfterMs,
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
  const code = /^E[A-Z]+$/.test(found) ? (found as ErrorCode) : 'EIO';
  return new HttpFailure(code, found ? `${what}: ${found}` : what, LASTING_CODES.test(found) ? undefined : 0);
}
