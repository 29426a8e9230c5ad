// Brings the bytes of entries that are copied from an archive read by range.

import type { WriteInput } from '../../../engine/writing';
import type { Archive } from '../../../engine/zip/archive';
import type { ArchivedContent, Content } from '../../../engine/zip/content';
import { type Window, windowsOver } from '../../../engine/zip/windows';
import type { PromiseCall } from '../../call/promise-call';

interface Copy {
  content: Content;
}

/** An entry that is too long to be held, so that its bytes must reach the writer as a stream. */
export interface LongCopy<Item> {
  item: Item & { content: ArchivedContent };
  archive: Archive;
  window: Required<Window>;
}

const remoteContentOf = ({ content }: Copy): ArchivedContent | undefined =>
  content.kind === 'archived' && content.archive.remote ? content : undefined;

/** Neighbours from one remote archive stay together, so that their ranges can be merged. */
function* runsOf<Item extends Copy>(items: Item[]): Iterable<Item[]> {
  for (let start = 0, end = 1; start < items.length; end++) {
    const next = items[end];
    if (next && remoteContentOf(next)?.archive === remoteContentOf(items[start] as Item)?.archive) continue;
    yield items.slice(start, end);
    start = end;
  }
}

export async function* withRemoteBytes<Item extends Copy>(
  items: Item[],
  call: PromiseCall,
  inputsForLong: (long: LongCopy<Item>) => AsyncIterable<WriteInput<Item>>,
): AsyncGenerator<WriteInput<Item>> {
  for (const run of runsOf(items)) {
    const contents = run.flatMap((item) => remoteContentOf(item) ?? []);
    const archive = contents[0]?.archive;
    if (!archive) {
      yield { items: run };
      continue;
    }
    const indexes = contents.map(({ index }) => index);
    for await (const window of windowsOver(archive, indexes, call)) {
      const arrived = window.indexes.map((index) => {
        // The writer needs only its handle.
        const content = { kind: 'archived', archive: window.archive, index } as ArchivedContent;
        return { ...(run.shift() as Item), content };
      });
      const [item] = arrived;
      const { stored } = window;
      if (stored && item) yield* inputsForLong({ item, archive, window: { ...window, stored } });
      else yield { items: arrived };
    }
  }
}
