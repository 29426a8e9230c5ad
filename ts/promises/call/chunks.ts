import { constants } from 'node:buffer';
import { ZipwrightError } from '../../error';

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

/** For a stream, which reports a failure only when it is read. */
// biome-ignore lint/correctness/useYield: it has nothing to give
export async function* failing(error: unknown): AsyncGenerator<never> {
  throw error;
}
