// Extracting from an archive whose bytes are remote. Later ranges are on their way while a window is decoded.

import type { ExtractReport } from '../../../engine/extraction';
import { type ChosenItems, type UnzipOptions, UnzipSession } from '../../../engine/zip/extract';
import { type Window, windowsOver } from '../../../engine/zip/windows';
import { NO_BYTES } from '../../../text/coder';
import type { PromiseCall } from '../../call/promise-call';
import { checkPassword, isFaultOfEntry, longContents, type Unlocked } from './entry-contents';

/** Each chunk is written while the next is decoded. */
async function writeLong(
  chunks: AsyncIterable<Buffer>,
  write: (bytes: Uint8Array, isLast: boolean) => Promise<boolean>,
  call: PromiseCall,
): Promise<void> {
  let writing = write(NO_BYTES, false);
  try {
    // A file that is to be kept is found out before its bytes are decoded.
    if (!(await writing)) return;
    for await (const chunk of chunks) {
      if (!(await writing)) return;
      writing = write(chunk, false);
      writing.catch(() => {});
      call.advance(chunk.length);
    }
    if (await writing) await write(NO_BYTES, true);
  } finally {
    await writing.catch(() => {});
  }
}

export async function unzipRemote(
  opened: Unlocked,
  { items, indexes }: ChosenItems,
  options: UnzipOptions,
  call: PromiseCall,
): Promise<ExtractReport> {
  const { archive } = opened;
  if (!options.keepGoing) await checkPassword(opened, indexes, call);
  const session = await call.run(UnzipSession.open(items, options));
  async function extractLong(window: Window, position: number): Promise<void> {
    try {
      const chunks = longContents(opened, window, call);
      await writeLong(chunks, (bytes, isLast) => call.run(session.write(position, bytes, isLast)), call);
    } catch (error) {
      if (!options.keepGoing || !isFaultOfEntry(error)) throw error;
      await call.run(session.fail(position, error));
    }
  }
  try {
    let position = 0;
    call.advance(0);
    for await (const window of windowsOver(archive, indexes, call)) {
      const count = window.indexes.length;
      if (window.stored && archive.entry(window.indexes[0] as number).type !== 'directory') {
        await extractLong(window, position);
        call.advance(0, position + count);
      } else {
        await call.track(session.extract(position, count, window.archive, options.password));
        const bytes = window.indexes.reduce((total, index) => total + archive.extent(index).size, 0);
        call.advance(bytes, position + count);
      }
      position += count;
    }
    return await call.run(session.finish());
  } finally {
    session.close();
  }
}
