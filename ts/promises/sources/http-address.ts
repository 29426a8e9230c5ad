// Where an object's requests go (RFC 9110, 15.4). A redirect is followed once and remembered: each pass
// through it may spend a quota, or lead to a mirror whose copy has another ETag.

import { HttpFailure } from './http-failures';
import { discard } from './inflow';
import { asChunks } from './web-streams';

type HeaderList = Record<string, string>;

const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
// How servers answer a signed URL that has expired.
const EXPIRED_STATUSES = [400, 401, 403, 404, 410];
const MOST_REDIRECTS = 20;
// Any other header of the caller's may be a credential.
const HEADERS_FOR_ANY_ORIGIN = ['accept', 'accept-language', 'cache-control', 'pragma', 'user-agent'];

const isHttpsFormOf = (from: URL, to: URL): boolean =>
  from.port === '' && to.origin === `https://${from.hostname}`;

export class HttpAddress {
  /** The URL with nothing that could be a credential. */
  readonly label: string;
  /** Where the URL last led. */
  #target: URL | undefined;
  /** A request that is following the redirect. Others wait for it to end. */
  #following: Promise<unknown> | undefined;

  constructor(
    private readonly url: URL,
    private readonly headers: HeaderList | undefined,
    private readonly ownFetch: typeof fetch | undefined,
  ) {
    this.label = url.origin + url.pathname;
  }

  async get(headers: HeaderList, signal: AbortSignal): Promise<Response> {
    for (let mayHaveExpired = true; ; mayHaveExpired = false) {
      while (this.#following) await this.#following;
      const target = this.#target;
      if (!target) return this.#getFromStart(headers, signal);
      const { response } = await this.#follow(target, headers, signal);
      if (!mayHaveExpired || target === this.url || !EXPIRED_STATUSES.includes(response.status))
        return response;
      discard(asChunks(response));
      if (this.#target === target) this.forgetRedirect();
    }
  }

  forgetRedirect(): void {
    if (this.#target !== this.url) this.#target = undefined;
  }

  async #getFromStart(headers: HeaderList, signal: AbortSignal): Promise<Response> {
    const following = this.#follow(this.url, headers, signal).then(({ response, from }) => {
      if (response.ok) this.#target = from;
      return response;
    });
    this.#following = new Promise((ended) => {
      signal.addEventListener('abort', ended);
      following.then(ended, ended);
    }).then(() => {
      this.#following = undefined;
    });
    return following;
  }

  async #follow(
    start: URL,
    ours: HeaderList,
    signal: AbortSignal,
  ): Promise<{ response: Response; from: URL }> {
    const send = this.ownFetch ?? fetch;
    // Without `headers`, any credentials are added by the caller's `fetch`, which must not be given another origin's URL.
    const redirect = this.ownFetch && !this.headers ? 'follow' : 'manual';
    for (let from = start, redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      signal.throwIfAborted();
      const headers = { ...this.#callersHeadersFor(from), ...ours };
      const response = await send(from.href, { method: 'GET', headers, redirect, signal });
      const location = REDIRECT_STATUSES.includes(response.status) && response.headers.get('location');
      if (!location) return { response, from };
      discard(asChunks(response));
      const next = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
      if (!next || !/^https?:$/.test(next.protocol))
        throw new HttpFailure('EIO', 'the server redirects to something that is not an http: or https: URL');
      from = next;
    }
    throw new HttpFailure('EIO', `the server redirects more than ${MOST_REDIRECTS} times`);
  }

  #callersHeadersFor(to: URL): HeaderList | undefined {
    if (to.origin === this.url.origin || isHttpsFormOf(this.url, to)) return this.headers;
    return Object.fromEntries(
      Object.entries(this.headers ?? {}).filter(([name]) => HEADERS_FOR_ANY_ORIGIN.includes(name)),
    );
  }
}
