// Decoding an entry whose stored bytes are handed over as they arrive.

import type { Handle } from '../../binding';
import { NO_BYTES } from '../../text/coder';
import { runSync } from '../drivers';
import { release } from '../handles';
import { decodeFed, feedArchived, feedScanned, type Sums } from '../jobs/zip-arriving';
import type { Password } from './methods';
import type { Runner, Window } from './windows';

/** Some of an entry's stored bytes. The last part has the entry's size and CRC. */
export interface StoredPart {
  stored: Uint8Array;
  sums?: Sums | undefined;
}

async function* decoded(
  feed: Handle<'feed'>,
  nextPart: () => Promise<StoredPart>,
  chunkSize: number,
  runner: Runner,
  isPlain = false,
): AsyncGenerator<Buffer> {
  try {
    for (let state = 'wantsInput', isFirst = true; state !== 'verified'; isFirst = false) {
      const part: StoredPart = state === 'wantsInput' ? await nextPart() : { stored: NO_BYTES };
      // A short entry that arrived whole needs a buffer only one byte longer than itself, and may be decoded inline.
      const size = isFirst && part.sums ? Math.min(part.sums.size + 1, chunkSize) : chunkSize;
      const job = { bytes: part.stored.length + size, inMemory: isPlain && isFirst };
      const step = await runner.run(decodeFed({ feed, ...part, size }, job));
      state = step.state;
      if (step.bytes.length > 0) yield step.bytes;
    }
  } finally {
    release(feed);
  }
}

/** The contents of an entry that a scanner found, in chunks of up to `size`. The last chunk comes only after the CRC is checked. */
export async function* decodeScanned(
  entry: Parameters<typeof feedScanned>[0] & { isPlain: boolean },
  nextPart: () => Promise<StoredPart>,
  size: number,
  runner: Runner,
): AsyncGenerator<Buffer> {
  // Opening only parses the header, which is quicker than handing it to another thread.
  yield* decoded(runSync(feedScanned(entry)), nextPart, size, runner, entry.isPlain);
}

/** The contents of a long entry of a remote archive, in chunks. */
export async function* decodeLong(
  { archive, indexes: [index = 0], stored }: Required<Window>,
  entry: Sums & { name: string; password: Password },
  size: number,
  runner: Runner,
): AsyncGenerator<Buffer> {
  const parts = stored[Symbol.asyncIterator]();
  async function nextPart(): Promise<StoredPart> {
    const { done, value } = await parts.next();
    return done ? { stored: NO_BYTES, sums: entry } : { stored: value };
  }
  yield* decoded(runSync(feedArchived({ ...entry, entry: { archive, index } })), nextPart, size, runner);
}
