// zipwright against itself: with more threads, and with more input.

import type { Data } from '../data';
import { type Library, MB, type Row, type Verify } from '../row';
import { decompressesTo, sameFiles, sameTrees, zipHolds } from '../system';
import { atMostTimesAsLong, boundedMemory, faster } from '../targets';
import { ourFileCall, ourUnzip, ourZip } from './ours';

type Input = (data: Data) => string;

/** A kind of work: how its input is made from an original, and how its output is checked against that. */
export interface Direction {
  contestant: Library;
  input: (data: Data, original: string) => string | Promise<string>;
  check: (output: string, original: string) => void;
}

const asItIs = (_data: Data, original: string): string => original;

export const ZIP: Direction = { contestant: ourZip(), input: asItIs, check: zipHolds };
export const UNZIP: Direction = {
  contestant: ourUnzip,
  input: (data, tree) => data.zipped(tree),
  check: sameTrees,
};
export const GZIP: Direction = {
  contestant: ourFileCall('compressFile'),
  input: asItIs,
  check: (output, file) => decompressesTo('gzip', output, file),
};
export const GUNZIP: Direction = {
  contestant: ourFileCall('decompressFile'),
  input: (data, file) => data.compressed('gzip', file),
  check: sameFiles,
};

/** The `input` and `verify` of a row or a contestant. */
export function on(direction: Direction, original: Input): { input: Row['input']; verify: Verify } {
  return {
    input: (data) => direction.input(data, original(data)),
    verify: ({ output }, data) => direction.check(output, original(data)),
  };
}

function threadsRow(
  work: string,
  direction: Direction,
  original: Input,
  make: (threads: number) => Library,
): Row {
  return {
    name: `threads-${work}`,
    title: `Two threads against one: ${work}`,
    ...on(direction, original),
    contestants: [
      { ...make(2), name: 'zipwright, two threads' },
      { ...make(1), name: 'zipwright, one thread' },
    ],
    targets: [faster(work === 'zip' ? 1.8 : 1.7, 'zipwright, one thread')],
  };
}

function tenfoldRow(work: string, direction: Direction, [small, large]: [Input, Input]): Row {
  return {
    name: `tenfold-${work}`,
    title: `Ten times the input: ${work}`,
    ...on(direction, large),
    contestants: [
      { ...direction.contestant, name: 'zipwright, ten times' },
      { ...direction.contestant, name: 'zipwright, once', ...on(direction, small) },
    ],
    targets: [atMostTimesAsLong(12, 'zipwright, once'), boundedMemory],
  };
}

/**
 * Times the work with its output thrown away, and then does it again to be checked. A virtual machine gives
 * freed memory back to its host, so a gigabyte in /dev/shm may cost twice as much a byte as a tenth of that.
 */
function discarding({ name, prepare }: Library): Library {
  return {
    name,
    async prepare(job) {
      const [timed, checked] = [await prepare({ ...job, output: '/dev/null' }), await prepare(job)];
      return async () => {
        await timed();
        return async () => void (await checked());
      };
    },
  };
}

const tree: Input = (data) => data.tree();
const file: Input = (data) => data.file();
const trees: [Input, Input] = [tree, (data) => data.tenTrees()];
const files: [Input, Input] = [file, (data) => data.fileOf(1200 * MB)];

export const scalingRows: Row[] = [
  threadsRow('zip', ZIP, tree, (threads) => ourZip({ threads })),
  threadsRow('gzip', GZIP, file, (threads) => ourFileCall('compressFile', { threads })),
  tenfoldRow('zip', ZIP, trees),
  tenfoldRow('unzip', UNZIP, trees),
  tenfoldRow('gzip', GZIP, files),
  tenfoldRow('gunzip', { ...GUNZIP, contestant: discarding(GUNZIP.contestant) }, files),
];
