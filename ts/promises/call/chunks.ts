import { constants } from 'node:buffer';
import { nextTurn } from '../../base/event-loop';
import { partsOf, type Ranges, ReadAhead, type Span } from '../../engine/ranges';
import { ZipwrightError } from '../../error';
import type { PromiseCall } from './promise-call';

const ZEROS_AT_ONCE = 256 * 1024;

/** Joins chunks, and fails before they outgrow a Buffer. */
export async function joined(chunks: AsyncIterable<Buffer>, entry: string, size = 0): Promise<Buffer> {
  const most = Math.min(constants.MAX_LENGTH, 2 ** 32 - 1);
  const checkFits = (length: number): void => {
    if (length > most)
      throw new ZipwrightError('LIMIT_EXCEEDED', `the output is larger than the limit of ${most} bytes`, {
        entry,
      });
  };
  checkFits(size);
  const all: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    checkFits(length);
    all.push(chunk);
  }
  return all.length === 1 ? (all[0] as Buffer) : Buffer.concat(all, length);
}

/** The hole of a sparse file. */
export async function* zeros(length: number, call: PromiseCall): AsyncGenerator<Buffer> {
  for (let left = length; left > 0; left -= ZEROS_AT_ONCE) {
    // A hole needs no job, so nothing else would give the event loop a turn.
    await call.wait(nextTurn());
    yield Buffer.alloc(Math.min(left, ZEROS_AT_ONCE));
  }
}

/** Bytes that are stored as they are. Each chunk is the caller's to keep. */
export async function* rangeContents(ranges: Ranges, span: Span, call: PromiseCall): AsyncGenerator<Buffer> {
  const ahead = new ReadAhead(ranges, partsOf(span), call.signal, 'paced');
  try {
    for (let range = await ahead.next(); range; range = await ahead.next()) yield Buffer.from(range.bytes);
  } finally {
    ahead.close();
  }
}

/** For a stream, which reports a failure only when it is read. */
// biome-ignore lint/correctness/useYield: it has nothing to give
export async function* failing(error: unknown): AsyncGenerator<never> {
  throw error;
}
