import type { FileHandle } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import type { CommonOptions, EntryInfo, OpenZipOptions, PathLike, Summary, UntarOptions } from './types';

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
export type SeekableArchive = PathLike | Uint8Array | Blob | FileHandle | RangeSource;
export type AnyArchive = SeekableArchive | ByteStream;

export interface HttpSourceOptions {
  /** Sent with every request. */
  headers?: ConstructorParameters<typeof Headers>[0] | undefined;
  /** Used in place of the global `fetch`. */
  fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
  /** Stops the first request. Later ones follow the signal of the call that makes them. */
  signal?: AbortSignal | undefined;
}

export interface ReadArchiveOptions
  extends OpenZipOptions,
    CommonOptions,
    Pick<UntarOptions, 'concatenated'> {}

/**
 * An entry as it arrives. Read it once, before the loop's next turn, or leave it to be skipped. A ZIP keeps
 * modes and links only in its directory, so there `mode` is undefined, and a link is a file that holds its target.
 */
export interface ArchiveEntry extends EntryInfo {
  /** For a link in a tar archive. */
  readonly linkTarget: string | undefined;
  /** The entry's contents. In a ZIP, they are verified. */
  read(): Promise<Buffer>;
  /** The same as a stream. */
  stream(): Readable;
}

export interface ArchiveEntries extends AsyncIterableIterator<ArchiveEntry> {
  /** What was tolerated. Complete once the loop has ended. */
  readonly warnings: Summary['warnings'];
}
