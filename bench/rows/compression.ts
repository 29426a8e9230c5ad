// One large file to another.

import { createReadStream, createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import type { Data } from '../data';
import { zipwright, zlib } from '../libraries';
import { type Command, type Library, MB, type Row } from '../row';
import { decompressesTo, sameFiles } from '../system';
import { boundedMemory, faster, fasterAndAsSmall } from '../targets';
import { ourBzip2, ourFileCall } from './ours';

// Far faster than Node's default sizes, for every contestant that streams.
const CHUNK_SIZE = 1 << 20;

// A measured process inherits this, so that it lists the same contestants in whichever Node it runs.
process.env.ZIPWRIGHT_BENCH_NODE ??= `${Number.parseInt(process.versions.node, 10)}`;
const OTHER_NODES = [20, 26].filter((major) => `${major}` !== process.env.ZIPWRIGHT_BENCH_NODE);

const zlibOf = (node: number): string => `Node ${node}'s zlib`;
const bzip2Input = (data: Data): string => data.fileOf(40 * MB);

export function program(name: string, ...switches: string[]): Command {
  return {
    name,
    command: ({ input, output }) => ({ argv: [name, '-c', ...switches, input], stdout: output }),
  };
}

function streamed(name: string, create: () => NodeJS.ReadWriteStream): Library {
  return {
    name: `${name} (stream)`,
    async prepare({ input, output }) {
      const { pipeline } = await import('node:stream/promises');
      const transform = create();
      const options = { highWaterMark: CHUNK_SIZE };
      return () => pipeline(createReadStream(input, options), transform, createWriteStream(output, options));
    },
  };
}

function zlibAtOnce(method: 'gzipSync' | 'gunzipSync'): Library {
  return {
    name: 'node:zlib (one call)',
    prepare({ input, output }) {
      const code = zlib()[method];
      return () => writeFileSync(output, code(readFileSync(input), { chunkSize: CHUNK_SIZE }));
    },
  };
}

/** The same work in the oldest and the newest Node, unless the benchmark runs in that one anyway. */
function inOtherNodes(...ways: Library[]): Library[] {
  return OTHER_NODES.flatMap((node) =>
    ways.map((way) => ({ ...way, node, name: way.name.replace('node:zlib', zlibOf(node)) })),
  );
}

const zlibGzips = [
  zlibAtOnce('gzipSync'),
  streamed('node:zlib', () => zlib().createGzip({ chunkSize: CHUNK_SIZE })),
];
const zlibGunzips = [
  zlibAtOnce('gunzipSync'),
  streamed('node:zlib', () => zlib().createGunzip({ chunkSize: CHUNK_SIZE })),
];
const besideOtherPeers = [...OTHER_NODES.map(zlibOf), 'libdeflate-gzip', 'igzip'].map((peer) =>
  faster(undefined, peer),
);

export const compressionRows: Row[] = [
  {
    name: 'gzip',
    title: 'Gzip a 120 MB file',
    usesFiles: true,
    input: (data) => data.file(),
    contestants: [
      ourFileCall('compressFile'),
      streamed('zipwright', () => zipwright().compressStream({ format: 'gzip' })),
      ...zlibGzips,
      ...inOtherNodes(...zlibGzips),
      program('pigz'),
      program('libdeflate-gzip'),
      // Its strongest level, which is still larger than the others' default.
      program('igzip', '-3'),
    ],
    verify: ({ input, output }) => decompressesTo('gzip', output, input),
    targets: [
      fasterAndAsSmall(3, 'node:zlib'),
      fasterAndAsSmall(1.5, 'pigz'),
      ...besideOtherPeers,
      boundedMemory,
    ],
  },
  {
    name: 'gunzip',
    title: 'Gunzip it',
    usesFiles: true,
    input: (data) => data.compressed('gzip', data.file()),
    contestants: [
      ourFileCall('decompressFile'),
      streamed('zipwright', () => zipwright().decompressStream({ format: 'gzip' })),
      ...zlibGunzips,
      ...inOtherNodes(...zlibGunzips),
      program('pigz', '-d'),
      program('libdeflate-gzip', '-d', '-S', '.gzip'),
      program('igzip', '-d', '-S', '.gzip'),
    ],
    verify: ({ output }, data) => sameFiles(output, data.file()),
    targets: [faster(2, 'node:zlib'), faster(1.3, 'pigz'), ...besideOtherPeers, boundedMemory],
  },
  {
    name: 'bzip2',
    title: 'Bzip2 a 40 MB file',
    usesFiles: true,
    input: bzip2Input,
    contestants: [ourBzip2('CompressFile'), program('bzip2'), program('lbzip2')],
    verify: ({ input, output }) => decompressesTo('bzip2', output, input),
    targets: [fasterAndAsSmall(1.7, 'bzip2'), faster(1, 'lbzip2'), boundedMemory],
  },
  {
    name: 'bunzip2',
    title: 'Bunzip2 it, as a single stream',
    usesFiles: true,
    input: (data) => data.compressed('bzip2', bzip2Input(data)),
    contestants: [ourBzip2('DecompressFile'), program('bzip2', '-d'), program('lbzip2', '-d')],
    verify: ({ output }, data) => sameFiles(output, bzip2Input(data)),
    targets: [faster(1.5, 'bzip2'), faster(0.95, 'lbzip2'), boundedMemory],
  },
];
