// The bytes of an archive that is being read, wherever they come from.

import { START_SIZE } from '../../base/formats';
import { statIfAny } from '../../base/privacy';
import type { Limits } from '../../engine/extraction';
import { OpenFile } from '../../engine/input/open-file';
import type { Ranges } from '../../engine/ranges';
import { ZipwrightError } from '../../error';
import type { PromiseCall } from '../call/promise-call';
import { abandon, chunksOf, type Source } from '../sources/sources';
import { spool } from '../sources/spool';

// Far more than any compressor writes before its first block.
const MOST_PEEKED = 32 * 1024 * 1024;
const LONGEST_PEEK = 1024 * 1024;

/** Small at first, since the first request usually tells the format. */
async function* growingChunks(ranges: Ranges, call: PromiseCall): AsyncGenerator<Uint8Array> {
  for (let offset = 0; offset < ranges.size; ) {
    const length = Math.min(Math.max(START_SIZE, 2 * offset), LONGEST_PEEK, ranges.size - offset);
    yield await ranges.read(offset, length, call.signal);
    offset += length;
  }
}

function memoryRanges(bytes: Uint8Array): Ranges {
  const read = async (offset: number, length: number): Promise<Buffer> =>
    Buffer.from(bytes.subarray(offset, offset + length));
  return { size: bytes.length, label: undefined, read };
}

export class ArchiveInput {
  /** What failures call it. */
  path: string | undefined;
  #source: Source;
  /** The chunks that `peek` has begun to take, and those that it took. */
  #begun: { rest: AsyncGenerator<Uint8Array>; taken: Buffer[] } | undefined;
  /** A stream's first bytes, which could not be read again. */
  #streamStart = Buffer.alloc(0);
  #file: OpenFile | undefined;
  #streamName: string | undefined;

  constructor(source: Source) {
    this.#source = source;
    if (source.kind === 'path') this.path = source.path;
  }

  /** For a call that reads the bytes later, by when its caller may have reused them. */
  static copying(source: Source): ArchiveInput {
    return new ArchiveInput(
      source.kind === 'bytes' ? { ...source, bytes: Buffer.from(source.bytes) } : source,
    );
  }

  /** Undefined for a stream, and for a pipe that has been peeked at: only `chunks` reads those. */
  get seekable(): Exclude<Source, { kind: 'stream' }> | undefined {
    return this.#source.kind === 'stream' || this.#begun ? undefined : this.#source;
  }

  /** The name of the file or object, where there is one. */
  get name(): string | undefined {
    const named: unknown = this.#source.kind === 'stream' && Reflect.get(this.#source.stream, 'path');
    return this.path ?? (typeof named === 'string' ? named : this.#streamName);
  }

  /** Undefined for what can be read only once. */
  async size(): Promise<number | undefined> {
    const source = this.#source;
    if (source.kind === 'stream') return undefined;
    if (source.kind !== 'path') return (await this.ranges()).size;
    const info = await statIfAny(source.path);
    return info?.isFile() ? info.size : undefined;
  }

  /** The chunks from the start, without using them up. */
  async *peek(call: PromiseCall): AsyncGenerator<Uint8Array> {
    if (!this.#begun) {
      const isRanges = this.#source.kind === 'ranges';
      const rest = isRanges ? growingChunks(await this.ranges(), call) : chunksOf(this.#source, call);
      this.#begun = { rest, taken: [] };
    }
    const { rest, taken } = this.#begun;
    yield* [...taken];
    for (let size = 0, next = await rest.next(); !next.done; next = await rest.next()) {
      size += next.value.length;
      if (size > MOST_PEEKED)
        throw new ZipwrightError(
          'LIMIT_EXCEEDED',
          `the first ${MOST_PEEKED} bytes decompress to almost nothing`,
          {
            path: this.path,
          },
        );
      taken.push(Buffer.from(next.value));
      yield next.value;
    }
  }

  /** After `peek`: whatever can be read again will be, from its start. */
  async endPeeking(): Promise<void> {
    if ((await this.size()) === undefined) return;
    await this.#begun?.rest.return(undefined);
    this.#begun = undefined;
  }

  /** All of it, front to back. Each chunk is valid until the next. */
  async *chunks(call: PromiseCall): AsyncGenerator<Uint8Array> {
    const rest = this.#begun?.rest ?? chunksOf(this.#source, call);
    try {
      for (const chunk of this.#begun?.taken.splice(0) ?? []) yield this.#noteStart(chunk);
      for await (const chunk of rest) yield this.#noteStart(chunk);
    } finally {
      await rest.return(undefined);
    }
  }

  /** The first bytes, as many as tell its format, or as a stream has given so far. */
  async start(call: PromiseCall): Promise<Buffer> {
    if ((await this.size()) === undefined) return this.#streamStart;
    const ranges = await this.ranges(call);
    if (ranges.size === 0) return Buffer.alloc(0);
    return Buffer.from(await ranges.read(0, Math.min(ranges.size, START_SIZE), call.signal));
  }

  /** Stores what can be read only once, so that it can be read by position. `mayBeZip` tightens the bound on its length. */
  async makeSeekable(limits: Limits, mayBeZip: boolean, call: PromiseCall): Promise<void> {
    if (this.seekable) return;
    const stored = await spool(this.chunks(call), { limits, mayBeZip, path: this.path }, call);
    this.#streamName = this.name;
    this.#begun = undefined;
    if (stored instanceof OpenFile) this.#hold(stored);
    else this.#source = { kind: 'bytes', bytes: stored };
  }

  /** For a seekable input. A path, which needs `call`, is opened, and from then on read through that descriptor. */
  async ranges(call?: PromiseCall): Promise<Ranges> {
    const source = this.#source;
    if (source.kind === 'bytes') return memoryRanges(source.bytes);
    if (source.kind === 'path' && call) return this.#hold(await call.run(OpenFile.open(source.path)));
    if (source.kind !== 'ranges') throw new ZipwrightError('ESPIPE', 'a stream cannot be read by position');
    const ranges = await source.open();
    this.#source = { kind: 'ranges', open: () => ranges };
    this.path ??= ranges.label;
    return ranges;
  }

  /** `isComplete` says that a stream was read to its end. Otherwise it is destroyed. */
  close(isComplete = true): Promise<unknown> | undefined {
    this.#file?.close();
    if (!isComplete) abandon(this.#source);
    return this.#begun?.rest.return(undefined);
  }

  #hold(file: OpenFile): OpenFile {
    this.#file = file;
    this.#source = { kind: 'ranges', open: () => file };
    return file;
  }

  #noteStart(chunk: Uint8Array): Uint8Array {
    const { length } = this.#streamStart;
    if (length < START_SIZE)
      this.#streamStart = Buffer.concat([this.#streamStart, chunk.subarray(0, START_SIZE - length)]);
    return chunk;
  }
}
