// Brings the bytes of entries that are copied from an archive read by range.

import type { WriteInput } from '../engine/writing';
import type { ArchivedContent } from '../engine/zip/content';
import { NO_PASSWORD } from '../engine/zip/methods';
import type { WriteItem } from '../engine/zip/plan';
import { windowsOver } from '../engine/zip/windows';
import { longContents } from './entry-contents';
import type { EntryPlanner } from './entry-planner';
import type { PromiseCall } from './promise-call';
import { streamInputs } from './stream-inputs';

const remoteContentOf = ({ content }: WriteItem): ArchivedContent | undefined =>
  content.kind === 'archived' && content.archive.remote ? content : undefined;

/** Neighbours from one remote archive stay together, so that their ranges can be merged. */
function* runsOf(items: WriteItem[]): Iterable<WriteItem[]> {
  for (let start = 0, end = 1; start < items.length; end++) {
    const next = items[end];
    if (next && remoteContentOf(next)?.archive === remoteContentOf(items[start] as WriteItem)?.archive)
      continue;
    yield items.slice(start, end);
    start = end;
  }
}

export async function* withRemoteBytes(
  items: WriteItem[],
  call: PromiseCall,
  planner: EntryPlanner,
  onlyCounts: boolean,
): AsyncGenerator<WriteInput<WriteItem>> {
  for (const run of runsOf(items)) {
    const contents = run.flatMap((item) => remoteContentOf(item) ?? []);
    const archive = contents[0]?.archive;
    if (!archive) {
      yield { items: run };
      continue;
    }
    for await (const window of windowsOver(
      archive,
      contents.map(({ index }) => index),
      call,
    )) {
      const arrived = window.indexes.map((index) => {
        // The writer needs only its handle.
        const content = { kind: 'archived', archive: window.archive, index } as ArchivedContent;
        return { ...(run.shift() as WriteItem), content };
      });
      const [long] = arrived;
      if (!window.stored || !long) {
        yield { items: arrived };
        continue;
      }
      const { name } = archive.entry(long.content.index);
      const chunks = long.packing
        ? longContents({ archive, password: long.packing.originalPassword ?? NO_PASSWORD }, window, call)
        : window.stored;
      const streamed: WriteItem = {
        ...long,
        content: { kind: 'streamed', size: long.size },
        streamedFrom: long.content,
      };
      if (onlyCounts) yield { items: [streamed] };
      else yield* streamInputs(streamed, { name, chunks, size: long.size }, call, planner);
    }
  }
}
