import type { FileCodec } from '../../../base/codecs';
import { CodecSession } from '../../../engine/codec';
import { runAsync } from '../../../engine/drivers';
import type { Limits } from '../../../engine/extraction';
import { withPath } from '../../../error';
import { NO_BYTES } from '../../../text/coder';
import type { PromiseCall } from '../../call/promise-call';

const MORE_THAN_A_STEP = 4 * 1024 * 1024;

interface Decoding {
  codec: FileCodec;
  limits: Limits;
  path: string | undefined;
  /** On several threads, a decoder takes in much more before it gives its first bytes. */
  threads?: 1;
  onWarning?: (reason: string) => void;
}

/** Decompresses chunks. The data has been verified by the time that they end. */
export async function* decodedChunks(
  chunks: AsyncIterable<Uint8Array>,
  { codec, limits, path, threads, onWarning }: Decoding,
  call: PromiseCall,
): AsyncGenerator<Buffer> {
  const { maxDictionarySize, maxEntrySize, maxTotalSize } = limits;
  // This bounds what is decoded ahead. The caller, whose message names the entry, meets its limit first.
  const maxOutputSize = Math.min(maxEntrySize, maxTotalSize) + MORE_THAN_A_STEP;
  const opening = CodecSession.open({
    format: codec,
    decode: true,
    maxDictionarySize,
    maxOutputSize,
    onWarning,
  });
  const session = await (threads ? runAsync(opening, { threads }) : call.run(opening));
  async function* decode(chunk: Uint8Array, isLast: boolean): AsyncGenerator<Buffer> {
    const next = (): Promise<Buffer | undefined> =>
      call.run(session.next()).catch((error: unknown) => Promise.reject(withPath(error, path)));
    session.feed(chunk, isLast);
    for (let output = await next(); output; output = await next()) yield output;
  }
  try {
    for await (const chunk of chunks) yield* decode(chunk, false);
    yield* decode(NO_BYTES, true);
  } finally {
    session.close();
  }
}
