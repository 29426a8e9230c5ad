// The uncompressed bytes of a tar, by position. A compressed one is decoded from the nearest checkpoint, or from
// where the last read stopped if that is nearer, so that reading entries in order decodes it only once.

import { CodecSession } from '../../../engine/codec';
import { release } from '../../../engine/handles';
import { type CheckpointPosition, resumeCodec, type TarCheckpoints } from '../../../engine/jobs/tar-read';
import { QUIET } from '../../../engine/operation';
import type { Ranges, Span } from '../../../engine/ranges';
import { withPath, ZipwrightError } from '../../../error';
import { NO_BYTES } from '../../../text/coder';
import { rangeContents } from '../../call/chunks';
import type { PromiseCall } from '../../call/promise-call';

const LONGEST_READ = 1024 * 1024;
const SHORT_ENTRY = 2 * 1024 * 1024;

/** A decoder that moves forward through the archive. Close it. */
class Cursor {
  /** Decoded, and not yet used. */
  #held: Buffer = NO_BYTES;
  #inputAt: number;
  /** Of the first byte of `#held`. */
  position: number;

  constructor(
    private readonly session: CodecSession,
    private readonly ranges: Ranges,
    private readonly stops: CheckpointPosition[],
    start: CheckpointPosition,
  ) {
    this.#inputAt = start.input;
    this.position = start.output;
  }

  /** At least one of the bytes of `span`, from its start. */
  async read({ offset, length }: Span, call: PromiseCall): Promise<Buffer> {
    while (this.position + this.#held.length <= offset) {
      this.position += this.#held.length;
      this.#held = await this.#decode(call);
    }
    const start = offset - this.position;
    const bytes = this.#held.subarray(start, start + length);
    this.#held = this.#held.subarray(start + bytes.length);
    this.position = offset + bytes.length;
    // A copy, so that a short entry that is kept does not keep its neighbours.
    return Buffer.from(bytes);
  }

  close(): void {
    this.session.close();
  }

  async #decode(call: PromiseCall): Promise<Buffer> {
    const { session, ranges } = this;
    for (;;) {
      const output = await call.run(session.next());
      if (output) return output;
      const offset = this.#inputAt;
      if (offset === ranges.size)
        throw new ZipwrightError('CORRUPT', 'the archive has changed since it was opened');
      const stop = this.stops.find(({ input }) => input > offset)?.input ?? ranges.size;
      this.#inputAt = Math.min(stop, offset + LONGEST_READ);
      session.feed(
        await ranges.read(offset, this.#inputAt - offset, call.signal),
        this.#inputAt === ranges.size,
      );
    }
  }
}

export class TarBytes {
  #idle: Cursor | undefined;
  /** Reads seek in turn, so that many small ones at once share one decoder. */
  #seeking: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly ranges: Ranges,
    private readonly checkpoints: TarCheckpoints | undefined,
  ) {}

  async *read(span: Span, call: PromiseCall): AsyncGenerator<Buffer> {
    const { checkpoints } = this;
    if (!checkpoints) return yield* rangeContents(this.ranges, span, call);
    const end = span.offset + span.length;
    let cursor: Cursor | undefined;
    // The cursor is given back as soon as the last byte has been decoded, though its reader may be slow to take that.
    const readAtLeast = async (length: number): Promise<Buffer[]> => {
      const offset = cursor?.position ?? span.offset;
      cursor ??= await this.#cursorBefore(offset, checkpoints, call);
      const chunks: Buffer[] = [];
      for (let at = offset; at < Math.min(end, offset + length); at = cursor.position)
        chunks.push(await cursor.read({ offset: at, length: end - at }, call));
      if (cursor.position < end) return chunks;
      this.#idle?.close();
      [this.#idle, cursor] = [cursor, undefined];
      return chunks;
    };
    try {
      yield* await this.#inTurn(() => readAtLeast(SHORT_ENTRY), call);
      while (cursor) yield* await readAtLeast(1);
    } catch (error) {
      throw withPath(error, this.ranges.label);
    } finally {
      cursor?.close();
    }
  }

  close(): void {
    this.#idle?.close();
    if (this.checkpoints) release(this.checkpoints.handle);
  }

  #inTurn(seek: () => Promise<Buffer[]>, call: PromiseCall): Promise<Buffer[]> {
    const earlier = this.#seeking;
    const result = call.wait(earlier).then(seek);
    this.#seeking = Promise.allSettled([earlier, result]).then(() => {});
    return result;
  }

  async #cursorBefore(
    offset: number,
    { handle, positions }: TarCheckpoints,
    call: PromiseCall,
  ): Promise<Cursor> {
    const index = positions.findLastIndex(({ output }) => output <= offset);
    const start = positions[index] as CheckpointPosition;
    const idle = this.#idle;
    if (idle && idle.position >= start.output && idle.position <= offset) {
      this.#idle = undefined;
      return idle;
    }
    const session = await call.run(resumeCodec({ checkpoints: handle, index }, QUIET));
    return new Cursor(new CodecSession(session, { decode: true }), this.ranges, positions, start);
  }
}
