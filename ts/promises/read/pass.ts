// Extracting, testing and listing an archive of any format. Each is one pass over its entries.

import { nextTurn } from '../../base/event-loop';
import {
  type Candidate,
  Chooser,
  ENTRIES_PER_TURN,
  type Placement,
  type Warning,
} from '../../engine/extraction';
import type { Summary } from '../api/common-types';
import type { PromiseCall } from '../call/promise-call';
import { withWarnings } from '../call/summary';
import type { ArchiveReader, EntryGroup, Pass, PassTask } from './archive-reader';
import type { WantedEntries } from './wanted-entries';

/** A task, before it has a chooser. */
export type PassRequest = Omit<PassTask, 'chooser'> & { path: string | undefined };

export const taskFor = (request: PassRequest): PassTask => ({
  ...request,
  chooser: new Chooser(request, request.path),
});

/** Shows each entry to `place`, and finishes the pass. */
export async function drive<Entry extends Candidate>(
  pass: Pass<Entry>,
  place: (entry: Entry) => Placement | undefined,
): ReturnType<Pass['finish']> {
  for await (const group of pass.groups()) for (const entry of group.entries) group.take(entry, place(entry));
  return pass.finish();
}

/** Extracts the entries that the request takes, or without a directory verifies them. */
export async function decodeEntries(
  reader: ArchiveReader,
  request: PassRequest,
  call: PromiseCall,
  wanted?: WantedEntries,
): Promise<Summary> {
  if (wanted && reader.directory) await wanted.checkListed(reader.directory, call);
  const task = taskFor(wanted ? wanted.narrow(request) : request);
  const pass = await reader.beginPass(task, call);
  try {
    const report = await drive(pass, (entry) => task.chooser.place(entry));
    wanted?.checkAllFound();
    const { files, directories, bytesIn, bytes: bytesOut, skipped, warnings } = report;
    call.complete(files + directories + skipped.length);
    warnings.push(...(request.choiceWarnings?.() ?? []));
    return withWarnings({ entries: files + directories, bytesIn, bytesOut, skipped }, warnings);
  } finally {
    pass.close();
  }
}

// Names compress a thousandfold, so the archive's own size is no bound on them.
const MOST_LISTED_TEXT = 2 ** 28;

/** The entries of a sequential archive. `textOf` is how much an entry holds in memory beyond its fixed fields. */
export async function listEntries<Entry extends Candidate>(
  pass: Pass<Entry>,
  chooser: Chooser,
  textOf: (entry: Entry) => number,
): Promise<{ entries: Entry[]; totalSize: number; warnings: Warning[] }> {
  const entries: Entry[] = [];
  let [totalSize, text] = [0, 0];
  const { warnings } = await drive(pass, (entry) => {
    chooser.count(entry);
    totalSize += entry.size ?? 0;
    chooser.checkTotal(totalSize, entry.name);
    text += textOf(entry);
    if (text > MOST_LISTED_TEXT)
      chooser.refuse(`the list of entries needs more memory than the limit of ${MOST_LISTED_TEXT} bytes`);
    entries.push(entry);
    return undefined;
  });
  return { entries, totalSize, warnings };
}

/**
 * The groups of a format with a directory. `take` hears only of entries to decode, and those that cannot be placed
 * go into `skipped`.
 */
export async function* groupsOfDirectory<Entry extends Candidate>(
  directory: { count: number; entry(index: number): Entry },
  take: (entry: Entry, placement: Placement, index: number) => void,
  skipped: Warning[],
  call: PromiseCall,
): AsyncGenerator<EntryGroup<Entry>> {
  let index = 0;
  function* run(end: number): Generator<Entry> {
    for (; index < end; index++) yield directory.entry(index);
  }
  while (index < directory.count) {
    if (index > 0) await call.wait(nextTurn());
    yield {
      entries: run(Math.min(index + ENTRIES_PER_TURN, directory.count)),
      take(entry, placement) {
        if (placement?.whySkipped) skipped.push({ name: entry.name, reason: placement.whySkipped });
        else if (placement) take(entry, placement, index);
      },
    };
  }
}
