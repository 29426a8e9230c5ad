// The Zip class with very many entries: its memory, how long it holds up the event loop, and loops of edits.

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { succeed, zipwright } from '../libraries';
import type { Figures, Library, Row } from '../row';
import { sameTrees, shell } from '../system';
import { atMost, atMostTimesAsLong, boundedMemory } from '../targets';

const STALL = 'longest event-loop delay, ms';

const outAndBack: Library = {
  name: 'zipwright',
  async prepare({ input, output }) {
    const zip = new (zipwright().Zip)();
    const delay = (await import('node:perf_hooks')).monitorEventLoopDelay({ resolution: 1 });
    delay.enable();
    // The monitor measures from its first tick on.
    await new Promise((resolve) => setTimeout(resolve, 5));
    return async () => {
      const archive = join(output, 'all.zip');
      mkdirSync(output);
      zip.NewZip(archive);
      await zip.AppendFilesAsync(input, true).toPromise();
      await zip.WriteZipAsync().toPromise();
      await zip.OpenZipAsync(archive).toPromise();
      await zip.UnzipAsync(join(output, 'files')).toPromise();
      return (): Figures => ({ [STALL]: delay.max / 1e6 });
    };
  },
};

/** Inserts entries at scattered places and then deletes them, with a lookup of each kind in between. */
function editing(name: string, count: number): Library {
  const scattered = (step: number, limit: number): number => (step * 7919) % limit;
  return {
    name,
    prepare({ output }) {
      const zip = new (zipwright().Zip)();
      const entry = new (zipwright().ZipEntry)();
      return () => {
        for (let step = 0; step < count; step++) {
          zip.InsertNew(`${step}.txt`, scattered(step, zip.NumEntries + 1));
          succeed(zip, zip.EntryOf(`${step >> 1}.txt`, entry));
        }
        for (let step = 0; step < count; step++) {
          succeed(zip, zip.EntryAt(scattered(step, zip.NumEntries), entry));
          succeed(zip, zip.EntryById(entry.EntryID, entry) && zip.DeleteEntry(entry));
        }
        return () => writeFileSync(output, `${zip.NumEntries}`);
      };
    },
  };
}

export const zipClassRows: Row[] = [
  {
    name: 'class-many',
    title: 'The Zip class: 200,000 files out and back, in tasks',
    rounds: 1,
    input: (data) => data.manyFiles(),
    contestants: [outAndBack],
    verify: ({ input, output }) => sameTrees(join(output, 'files'), input),
    targets: [boundedMemory, atMost(100, STALL)],
  },
  {
    name: 'class-edits',
    title: 'The Zip class: ten times the insertions and deletions',
    input: () => '',
    contestants: [editing('zipwright, ten times', 100_000), editing('zipwright, once', 10_000)],
    verify: ({ output }) => shell('grep -qx 0 "$1"', output),
    targets: [atMostTimesAsLong(12, 'zipwright, once')],
  },
];
