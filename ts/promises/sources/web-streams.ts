// Web streams, requests and responses as iterables that `discard` can stop even while a read is pending.

import { ZipwrightError } from '../../error';
import * as check from '../options/check';
import { codeForStatus } from './http-failures';
import { isOldStream, OldStreamChunks } from './old-streams';

type Body = Request | Response;
type Chunks = AsyncIterable<unknown> & { destroy(): void };

export const isWebStream = (value: unknown): value is ReadableStream =>
  typeof (value as Partial<ReadableStream> | null | undefined)?.getReader === 'function';

export const isBody = (value: unknown): value is Body =>
  typeof (value as Partial<Body> | null | undefined)?.bodyUsed === 'boolean';

const alreadyRead = (what: string): ZipwrightError =>
  new ZipwrightError('EINVAL', `${what} has already been read, or is being read by something else`);

/** With `keepsOpen`, `destroy` only unlocks the stream, and does not cancel it. */
function webChunks(stream: ReadableStream, keepsOpen = false): Chunks {
  let reader: ReadableStreamDefaultReader | undefined;
  return {
    async *[Symbol.asyncIterator](): AsyncGenerator<unknown> {
      if (stream.locked) throw alreadyRead('the stream');
      reader = stream.getReader();
      for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
      reader.releaseLock();
    },
    destroy(): void {
      if (keepsOpen) reader?.releaseLock();
      else (reader ?? stream).cancel().catch(() => {});
    },
  };
}

function bodyChunks(message: Body): Chunks {
  let chunks: (AsyncIterable<unknown> & Partial<Chunks>) | undefined;
  const isResponse = 'ok' in message;
  // Cancelling a request's body may close the connection that the answer needs.
  const open = (): typeof chunks => {
    const body: unknown = message.body;
    if (isWebStream(body)) return webChunks(body, !isResponse);
    return check.isAsyncIterable(body) ? body : undefined;
  };
  return {
    async *[Symbol.asyncIterator](): AsyncGenerator<unknown> {
      if (isResponse && !message.ok)
        throw new ZipwrightError(
          codeForStatus(message.status),
          `the response has the status ${message.status}`,
        );
      if (message.bodyUsed) throw alreadyRead('the body');
      chunks = open();
      if (chunks) yield* chunks;
    },
    destroy(): void {
      if (isResponse) chunks ??= open();
      chunks?.destroy?.();
    },
  };
}

/** A Node stream of any age, a web stream, a request, a response or an async iterable. */
export function asChunks(value: unknown): AsyncIterable<unknown> | undefined {
  if (isWebStream(value)) return webChunks(value);
  if (check.isAsyncIterable(value)) return value;
  if (isOldStream(value)) return new OldStreamChunks(value);
  return isBody(value) ? bodyChunks(value) : undefined;
}
