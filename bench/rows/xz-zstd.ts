// One large file to another, against the xz and zstd commands on two threads each.

import type { Data } from '../data';
import { zipwright } from '../libraries';
import { type Library, MB, type Row, type Target } from '../row';
import { decompressesTo, sameFiles } from '../system';
import { boundedMemory, faster, fasterAndAsSmall, memoryUnder } from '../targets';
import { program } from './compression';

const THREADS = 2;
// What `xz -vv` says that its default level needs on each thread.
const XZ_LEVEL_MB = 99;

function ours(call: 'compressFile' | 'decompressFile', format: 'xz' | 'zstd'): Library {
  return {
    name: 'zipwright',
    prepare({ input, output }) {
      const code = zipwright()[call];
      return () => code(input, output, { format, threads: THREADS });
    },
  };
}

function rowsFor(
  format: 'xz' | 'zstd',
  size: string,
  plain: (data: Data) => string,
  memory: Target,
  rounds?: number,
): Row[] {
  const threads = `-T${THREADS}`;
  return [
    {
      name: format,
      title: `Compress a ${size} file with ${format}`,
      usesFiles: true,
      input: plain,
      contestants: [ours('compressFile', format), program(format, threads)],
      verify: ({ input, output }) => decompressesTo(format, output, input),
      targets: [fasterAndAsSmall(1, format), memory],
      ...(rounds && { rounds }),
    },
    {
      name: `un${format}`,
      title: `Decompress it, as ${format} ${threads} wrote it`,
      usesFiles: true,
      input: (data) => data.compressed(format, plain(data), threads),
      contestants: [ours('decompressFile', format), program(format, '-d', threads)],
      verify: ({ output }, data) => sameFiles(output, plain(data)),
      targets: [faster(1, format), boundedMemory],
    },
  ];
}

export const xzAndZstdRows: Row[] = [
  // Two whole blocks, one for each thread. One round, as it takes so long.
  ...rowsFor('xz', '50 MB', (data) => data.fileOf(50 * MB), memoryUnder(256 + THREADS * XZ_LEVEL_MB), 1),
  ...rowsFor('zstd', '120 MB', (data) => data.file(), boundedMemory),
];
