// An upload arrives in thousands of small chunks, so what each one costs adds up.

import { readFileSync, writeFileSync } from 'node:fs';
import { zipwright } from '../libraries';
import type { Library, Row } from '../row';
import { shell } from '../system';
import { atMostTimesAsLong } from '../targets';
import { packedTree } from './tar';

// The payload of one Ethernet frame.
const CHUNK_SIZE = 1460;

async function* packetsOf(bytes: Buffer): AsyncGenerator<Buffer> {
  for (let at = 0; at < bytes.length; at += CHUNK_SIZE) yield bytes.subarray(at, at + CHUNK_SIZE);
}

/** `list` goes through the whole archive, and keeps nothing but the names. */
function listing(
  name: string,
  list: (upload: AsyncIterable<Buffer>, names: string[], folder: string) => Promise<unknown>,
): Library {
  return {
    name,
    prepare({ input, output }) {
      const bytes = readFileSync(input);
      return async () => {
        const names: string[] = [];
        await list(packetsOf(bytes), names, `${output}-nothing`);
        return () => {
          writeFileSync(output, `${names.length}\n`);
          return {};
        };
      };
    },
  };
}

export const chunkRow: Row = {
  name: 'chunks',
  title: `readArchive of a tar.gz in chunks of ${CHUNK_SIZE} bytes`,
  input: packedTree,
  contestants: [
    listing('zipwright', async (upload, names) => {
      for await (const { name } of zipwright().readArchive(upload)) names.push(name);
    }),
    listing('untar', (upload, names, folder) =>
      zipwright().untar(upload, folder, { filter: ({ name }) => names.push(name) < 0 }),
    ),
  ],
  verify: ({ input, output }) => shell('tar tf "$1" | wc -l | cmp - "$2" >&2', input, output),
  targets: [atMostTimesAsLong(2, 'untar')],
};
