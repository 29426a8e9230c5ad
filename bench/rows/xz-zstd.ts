// One large file to another, against the xz and zstd commands on two threads each.

import type { Data } from '../data';
import { MB, type Row, type Target } from '../row';
import { decompressesTo, sameFiles } from '../system';
import { boundedMemory, faster, fasterAndAsSmall, MEMORY_LIMIT_MB, memoryUnder } from '../targets';
import { program } from './compression';
import { ourFileCall } from './ours';

const THREADS = 2;
// What `xz -vv` says that its default level needs on each thread.
const XZ_LEVEL_MB = 99;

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
      contestants: [ourFileCall('compressFile', { format, threads: THREADS }), program(format, threads)],
      verify: ({ input, output }) => decompressesTo(format, output, input),
      targets: [fasterAndAsSmall(1, format), memory],
      ...(rounds && { rounds }),
    },
    {
      name: `un${format}`,
      title: `Decompress it, as ${format} ${threads} wrote it`,
      usesFiles: true,
      input: (data) => data.compressed(format, plain(data), threads),
      contestants: [
        ourFileCall('decompressFile', { format, threads: THREADS }),
        program(format, '-d', threads),
      ],
      verify: ({ output }, data) => sameFiles(output, plain(data)),
      targets: [faster(1, format), boundedMemory],
    },
  ];
}

export const xzAndZstdRows: Row[] = [
  // Two whole blocks, one for each thread. One round, as it takes so long.
  ...rowsFor(
    'xz',
    '50 MB',
    (data) => data.fileOf(50 * MB),
    memoryUnder(MEMORY_LIMIT_MB + THREADS * XZ_LEVEL_MB),
    1,
  ),
  ...rowsFor('zstd', '120 MB', (data) => data.file(), boundedMemory),
];
