import type { FileHandle } from 'node:fs/promises';
import type { PathLike } from './common-types';

/** Bytes that come in order: a Node or web stream, a request, a response or an async iterable. */
export type ByteStream = AsyncIterable<Uint8Array> | ReadableStream<Uint8Array> | Request | Response;

/** An archive that is read by position, such as an object in a store. Up to 32 reads may run at once. */
export interface RangeSource {
  /** The archive's length in bytes. */
  readonly size: number;
  /** Gives exactly `length` bytes; any other length is `EIO`. `signal` aborts once they are no longer wanted. */
  read(
    offset: number,
    length: number,
    signal: AbortSignal,
  ): Uint8Array | ArrayBuffer | ByteStream | PromiseLike<Uint8Array | ArrayBuffer | ByteStream>;
}

/** An archive with random access. A `FileHandle` is left open. */
export type SeekableArchive = PathLike | Uint8Array | ArrayBuffer | Blob | FileHandle | RangeSource;
/** Any source of an archive. A split archive needs its path. */
export type AnyArchive = SeekableArchive | ByteStream;

export interface HttpSourceOptions {
  /**
   * Sent with every request to the URL's origin. After a redirect to another origin, only `User-Agent`, `Accept`
   * and the like are sent.
   */
  headers?: ConstructorParameters<typeof Headers>[0] | undefined;
  /**
   * Makes the requests. If you give `headers`, even empty ones, it is also called with the URLs that redirects lead
   * to, so it should add no credentials itself. Otherwise it is left to follow the redirects of every request.
   * @defaultValue the global `fetch`
   */
  fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
  /**
   * How many milliseconds the server may send nothing before a request is given up and tried again.
   * @defaultValue `30000`
   */
  timeout?: number | undefined;
  /** Stops the first request. Later ones follow the signal of the call that makes them. */
  signal?: AbortSignal | undefined;
}
