// A stored entry of 5 GiB through each way in and out that is not a plain file.

import { createReadStream, readFileSync, statSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { zipwright } from '../libraries';
import type { Row } from '../row';
import { shell } from '../system';
import { boundedMemory } from '../targets';

const SIZE = 5 * 2 ** 30;
const NAME = 'zeros';

// With a hole where the zeros are, so that it takes no room and no time to read.
const WRITE_SPARSE = `
import io, sys, zipfile
class Sparse(io.FileIO):
    def write(self, data):
        if len(data) < 1 << 20: return super().write(data)
        self.seek(len(data), 1)
        return len(data)
with zipfile.ZipFile(Sparse(sys.argv[1], 'w'), 'w') as archive, archive.open('${NAME}', 'w', force_zip64=True) as entry:
    for _ in range(${SIZE} >> 24): entry.write(bytes(1 << 24))
`;

const byRange = (file: string) => ({
  size: statSync(file).size,
  read: (start: number, length: number) =>
    createReadStream(file, { start, end: start + length - 1, highWaterMark: 1 << 20 }),
});

const asStream = (file: string) => createReadStream(file, { highWaterMark: 1 << 20 });

async function lengthOf(chunks: AsyncIterable<Uint8Array>): Promise<number> {
  let length = 0;
  for await (const chunk of chunks) length += chunk.length;
  return length;
}

async function extracted(
  source: Parameters<ReturnType<typeof zipwright>['unzip']>[0],
  folder: string,
): Promise<number> {
  await zipwright().unzip(source, folder);
  return statSync(join(folder, NAME)).size;
}

/** The size of the one entry in an archive, which is read to its end and so verified. */
async function readThrough(source: AsyncIterable<Uint8Array>): Promise<number> {
  let length = 0;
  for await (const entry of zipwright().readArchive(source)) length += await lengthOf(entry.stream());
  return length;
}

const PATHS: Record<string, [title: string, pass: (archive: string, folder: string) => Promise<number>]> = {
  range: ['unzipped by range', (archive, folder) => extracted(byRange(archive), folder)],
  upload: ['unzipped from a stream', (archive, folder) => extracted(asStream(archive), folder)],
  handle: [
    'streamed from a FileHandle',
    async (archive) => lengthOf((await zipwright().openZip(await open(archive))).stream(NAME)),
  ],
  forward: ['through readArchive', (archive) => readThrough(asStream(archive))],
  copy: [
    'copied raw by range to zipStream',
    async (archive) => {
      const { openZip, zipStream } = zipwright();
      return readThrough(zipStream((await openZip(byRange(archive))).entries.map((entry) => ({ entry }))));
    },
  ],
  function: [
    'from a function to zipStream',
    async (archive) => {
      const { openZip, zipStream } = zipwright();
      const reader = await openZip(archive);
      return readThrough(
        zipStream([{ name: NAME, size: SIZE, data: () => reader.stream(NAME) }], { method: 'store' }),
      );
    },
  ],
  tar: [
    'through tarStream',
    async (archive) => {
      const { openZip, tarStream } = zipwright();
      return readThrough(tarStream((await openZip(archive)).entries.map((entry) => ({ entry }))));
    },
  ],
};

export const largeSourceRows: Row[] = Object.entries(PATHS).map(([name, [title, pass]]) => ({
  name: `large-source-${name}`,
  title: `A 5 GiB entry, ${title}`,
  rounds: 1,
  input: (data) => data.made('sparse.zip', (path) => shell('python3 -c "$@"', WRITE_SPARSE, path)),
  contestants: [
    {
      name: 'zipwright',
      prepare:
        ({ input, output }) =>
        async () =>
          writeFileSync(output, String(await pass(input, `${output}.folder`))),
    },
  ],
  verify({ output }) {
    if (readFileSync(output, 'utf8') !== String(SIZE)) throw new Error('the size is wrong');
  },
  targets: [boundedMemory],
}));
