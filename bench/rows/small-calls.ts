// The calls that a server makes all day, each too small to hide the cost of calling.

import { readFileSync, writeFileSync } from 'node:fs';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { promisify } from 'node:util';
import { admZip, zipwright, zlib } from '../libraries';
import type { Library, Row } from '../row';
import { decompressesTo, sameFiles, shell } from '../system';
import { atMost, faster, fasterAndAsSmall } from '../targets';

const AT_A_TIME = 16;
const PIECES = 400;
const PASSES = 25;
const PARTS = 12;
const PART_SIZE = 4096;
const DOCUMENTS = 100;
const DELAY = 'p99 event-loop delay, ms';

const fflate = (): typeof import('fflate') => require('fflate');

/** Pieces of the text with which the file begins. */
function piecesOf(file: string, size: number, count: number): Buffer[] {
  const text = readFileSync(file);
  return Array.from({ length: count }, (_, index) =>
    Buffer.from(text.subarray(index * size, (index + 1) * size)),
  );
}

/** Calls `call` on every input, `passes` times over, from `atATime` loops. The last pass's results are written out. */
function repeated<Input>(
  name: string,
  { passes, atATime }: { passes: number; atATime: number },
  load: (path: string) => {
    inputs: Input[];
    call: (input: Input) => Uint8Array[] | Promise<Uint8Array[] | Uint8Array> | Uint8Array;
  },
): Library {
  return {
    name,
    prepare({ input, output }) {
      const { inputs, call } = load(input);
      const results: Awaited<ReturnType<typeof call>>[] = [];
      const delay = monitorEventLoopDelay({ resolution: 1 });
      let begun = 0;
      const loop = async (): Promise<void> => {
        while (begun < passes * inputs.length) {
          const index = begun++ % inputs.length;
          results[index] = await call(inputs[index] as Input);
        }
      };
      return async () => {
        delay.enable();
        await Promise.all(Array.from({ length: atATime }, loop));
        return () => {
          writeFileSync(output, Buffer.concat(results.flat()));
          // A library that never lets the loop turn has no delay to show.
          return delay.count > 0 ? { [DELAY]: delay.percentile(99) / 1e6 } : {};
        };
      };
    },
  };
}

function codingRows(size: number, label: string): Row[] {
  const pace = { passes: PASSES, atATime: AT_A_TIME };
  const plain = (path: string): Buffer[] => piecesOf(path, size, PIECES);
  const gzipped = (path: string): Buffer[] => plain(path).map((piece) => zlib().gzipSync(piece));
  const input: Row['input'] = (data) => data.fileOf(size * PIECES);
  return [
    {
      name: `small-compress-${size}`,
      title: `compress ${label}, ${AT_A_TIME} at a time`,
      input,
      contestants: [
        repeated('zipwright', pace, (path) => ({ inputs: plain(path), call: zipwright().compress })),
        repeated('zlib.gzip', pace, (path) => ({ inputs: plain(path), call: promisify(zlib().gzip) })),
      ],
      verify: ({ input, output }) => decompressesTo('gzip', output, input),
      targets: [fasterAndAsSmall(2, 'zlib.gzip'), atMost(10, DELAY)],
    },
    {
      name: `small-decompress-${size}`,
      title: `decompress ${label}, ${AT_A_TIME} at a time`,
      input,
      contestants: [
        repeated('zipwright', pace, (path) => ({ inputs: gzipped(path), call: zipwright().decompress })),
        repeated('zlib.gunzip', pace, (path) => ({ inputs: gzipped(path), call: promisify(zlib().gunzip) })),
      ],
      verify: ({ input, output }) => sameFiles(output, input),
      targets: [faster(2, 'zlib.gunzip'), atMost(10, DELAY)],
    },
  ];
}

type Document = Record<string, Buffer>;

const IN_TURN = { passes: 20, atATime: 1 };
const documentText: Row['input'] = (data) => data.fileOf(DOCUMENTS * PARTS * PART_SIZE);

function documentsIn(path: string): Document[] {
  const parts = piecesOf(path, PART_SIZE, DOCUMENTS * PARTS);
  return Array.from({ length: DOCUMENTS }, () =>
    Object.fromEntries(parts.splice(0, PARTS).map((part, index) => [`word/part-${10 + index}.xml`, part])),
  );
}

const archivesIn = (path: string): Buffer[] =>
  documentsIn(path).map((parts) => Buffer.from(fflate().zipSync(parts)));

const loaded = (archive: Buffer | string): Buffer =>
  typeof archive === 'string' ? readFileSync(archive) : archive;

type ReadAll = (archive: Buffer | string) => Uint8Array[] | Promise<Uint8Array[]>;

const READERS: Record<string, () => ReadAll> = {
  zipwright() {
    const { openZip } = zipwright();
    return async (bytes) => {
      const archive = await openZip(bytes);
      const parts: Buffer[] = [];
      for (const entry of archive.entries) if (entry.type === 'file') parts.push(await archive.read(entry));
      await archive.close();
      return parts;
    };
  },
  fflate() {
    const { unzipSync } = fflate();
    return (bytes) => Object.values(unzipSync(loaded(bytes)));
  },
  'adm-zip'() {
    const AdmZip = admZip();
    return (bytes) => new AdmZip(loaded(bytes)).getEntries().map((entry) => entry.getData());
  },
};

const openDocument: Row = {
  name: 'small-open',
  title: `Open ${PARTS} parts of 4 KB in memory, read each`,
  input: documentText,
  contestants: Object.entries(READERS).map(([name, load]) =>
    repeated(name, IN_TURN, (path) => ({ inputs: archivesIn(path), call: load() })),
  ),
  verify: ({ input, output }) => sameFiles(output, input),
  targets: [faster(1.5, 'fflate', 'adm-zip'), atMost(10, DELAY)],
};

const WRITERS: Record<string, () => (parts: Document) => Uint8Array | Promise<Uint8Array>> = {
  zipwright() {
    const { zipBuffer } = zipwright();
    return (parts) => zipBuffer(Object.entries(parts).map(([name, data]) => ({ name, data })));
  },
  fflate: () => fflate().zipSync,
  'adm-zip'() {
    const AdmZip = admZip();
    return (parts) => {
      const archive = new AdmZip();
      for (const [name, data] of Object.entries(parts)) archive.addFile(name, data);
      return archive.toBuffer();
    };
  },
};

const READ_JOINED_ARCHIVES = `
import io, re, sys, zipfile
joined, start = open(sys.argv[1], 'rb').read(), 0
for end in re.finditer(rb'PK\\x05\\x06\\0\\0\\0\\0', joined):
    archive = zipfile.ZipFile(io.BytesIO(joined[start:end.start() + 22]))
    for name in archive.namelist(): sys.stdout.buffer.write(archive.read(name))
    start = end.start() + 22
`;

const writeDocument: Row = {
  name: 'small-write',
  title: `Write ${PARTS} parts of 4 KB to memory`,
  input: documentText,
  contestants: Object.entries(WRITERS).map(([name, load]) =>
    repeated(name, { ...IN_TURN, passes: 8 }, (path) => ({ inputs: documentsIn(path), call: load() })),
  ),
  verify: ({ input, output }) =>
    shell('python3 -c "$1" "$2" | cmp - "$3" >&2', READ_JOINED_ARCHIVES, output, input),
  targets: [faster(2, 'fflate', 'adm-zip'), atMost(10, DELAY)],
};

const ONCE = { passes: 1, atATime: 1 };

// The peers can only read an archive that is in memory, so loading it is part of their work.
const readInTurn: Row = {
  name: 'small-reads',
  title: 'Read each file of a zipped tree in turn',
  input: (data) => data.zipped(data.tree()),
  contestants: Object.entries(READERS).map(([name, load]) =>
    repeated(name, ONCE, (path) => ({ inputs: [path], call: load() })),
  ),
  verify: ({ input, output }) => shell('unzip -p "$1" | cmp - "$2" >&2', input, output),
  targets: [faster(3, 'fflate', 'adm-zip'), atMost(10, DELAY)],
};

export const smallCallRows: Row[] = [
  ...codingRows(1024, '1 KB'),
  ...codingRows(10_240, '10 KB'),
  openDocument,
  writeDocument,
  readInTurn,
];
