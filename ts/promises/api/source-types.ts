import type { FileHandle } from 'node:fs/promises';
import type { PathLike } from './common-types';

/** Bytes that come in order: a Node or web stream, a request, a response or an async iterable. */
export type ByteStream = AsyncIterable<Uint8Array> | ReadableStream<Uint8Array> | Request | Response;

/** An archive that is read by position, such as an object in a store. Several reads may run at once. */
export interface RangeSource {
  /** In bytes. */
  readonly size: number;
  /** Gives exactly `length` bytes. `signal` aborts once they are no longer wanted. */
  read(
    offset: number,
    length: number,
    signal: AbortSignal,
  ): Uint8Array | ArrayBuffer | ByteStream | PromiseLike<Uint8Array | ArrayBuffer | ByteStream>;
}

/** An archive with random access. A `FileHandle` is left open. */
export type SeekableArchive = PathLike | Uint8Array | ArrayBuffer | Blob | FileHandle | RangeSource;
export type AnyArchive = SeekableArchive | ByteStream;

export interface HttpSourceOptions {
  /** Sent with every request to the URL's origin. After a redirect to another, only `User-Agent`, `Accept` and the like are. */
  headers?: ConstructorParameters<typeof Headers>[0] | undefined;
  /**
   * Used in place of the global `fetch`. With `headers`, even empty ones, it is also called with the URLs that
   * redirects lead to, so it should add no credentials itself. Without, it follows redirects for every request.
   */
  fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
  /**
   * How many milliseconds the server may send nothing before a request is given up and tried again.
   * @defaultValue 30000
   */
  timeout?: number | undefined;
  /** Stops the first request. Later ones follow the signal of the call that makes them. */
  signal?: AbortSignal | undefined;
}
