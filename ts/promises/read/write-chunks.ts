import type { UnzipSession } from '../../engine/zip/extract';
import { NO_BYTES } from '../../text/coder';
import type { PromiseCall } from '../call/promise-call';

/** Extracts one item of a session from its decoded chunks. Each is written while the next is decoded. */
export async function writeChunks(
  session: UnzipSession,
  position: number,
  chunks: AsyncIterable<Buffer>,
  call: PromiseCall,
): Promise<void> {
  const write = (bytes: Uint8Array, isLast = false): Promise<boolean> =>
    call.run(session.write(position, bytes, isLast));
  let writing = write(NO_BYTES);
  try {
    // A file that is to be kept is found out before its bytes are decoded.
    if (!(await writing)) return;
    for await (const chunk of chunks) {
      if (!(await writing)) return;
      writing = write(chunk);
      writing.catch(() => {});
      call.advance(chunk.length);
    }
    if (await writing) await write(NO_BYTES, true);
  } finally {
    await writing.catch(() => {});
  }
}
