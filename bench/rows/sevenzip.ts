// 7z, against 7-Zip at its default settings.

import { basename } from 'node:path';
import type { Data } from '../data';
import { zipwright } from '../libraries';
import { type Command, type Library, MB, type Row, type Target } from '../row';
import { sameTrees, shell, zipHolds } from '../system';
import { boundedMemory, faster } from '../targets';
import { type Direction, on } from './scaling';

function withinPercent(limit: number, measure: 'outputBytes' | 'peakBytes', peerName: string): Target {
  const target = `at most ${limit}% ${measure === 'peakBytes' ? 'more memory' : 'larger'} than ${peerName}`;
  return (ours, results) => {
    const peer = results.find(({ name }) => name === peerName);
    if (!peer) return [{ target, found: 'not measured', met: false }];
    const percent = 100 * (ours[measure] / peer[measure] - 1);
    return [{ target, found: `${percent > 0 ? '+' : ''}${percent.toFixed(2)}%`, met: percent <= limit }];
  };
}

function ourSevenZip(options: { level?: number } = {}): Library {
  return {
    name: 'zipwright',
    prepare({ input, output }) {
      const { sevenZip } = zipwright();
      return () => sevenZip(input, output, options);
    },
  };
}

const ourExtract: Library = {
  name: 'zipwright',
  prepare({ input, output }) {
    const { extract } = zipwright();
    return () => extract(input, output);
  },
};

// With -sae, 7-Zip adds no suffix to the archive's name.
const theirSevenZip: Command = {
  name: '7-Zip',
  command: ({ input, output }) => ({ argv: ['7zz', 'a', '-t7z', '-sae', '-bso0', output, '.'], cwd: input }),
};

const theirExtract: Command = {
  name: '7-Zip',
  command: ({ input, output }) => ({ argv: ['7zz', 'x', '-bso0', `-o${output}`, input] }),
};

function extracting(level: number): Direction {
  const input = (data: Data, tree: string): string =>
    data.made(`${basename(tree)}-${level}.7z`, (path) =>
      shell('cd "$1"; 7zz a -mx="$3" "$2" .', tree, path, `${level}`),
    );
  return { contestant: ourExtract, input, check: sameTrees };
}

const writing = (options?: { level: number }): Direction => ({
  contestant: ourSevenZip(options),
  input: (_data, tree) => tree,
  check: zipHolds,
});

/** At level 1, whose pieces are so short that the smaller input already fills all that is held at once. */
function tenfoldRow(name: string, work: string, direction: Direction): Row {
  const sized = (size: number) => on(direction, (data) => data.folderWith(data.fileOf(size)));
  return {
    name: `7z-tenfold-${name}`,
    title: `Memory for ten times the input: ${work}`,
    ...sized(600 * MB),
    contestants: [
      { ...direction.contestant, name: 'zipwright, ten times' },
      { ...direction.contestant, name: 'zipwright, once', ...sized(60 * MB) },
    ],
    targets: [withinPercent(20, 'peakBytes', 'zipwright, once')],
    isUntimed: true,
    rounds: 1,
  };
}

export const sevenZipRows: Row[] = [
  {
    name: '7z-write',
    title: 'Make a 7z of a tree',
    usesFiles: true,
    ...on(writing(), (data) => data.tree()),
    contestants: [ourSevenZip(), theirSevenZip],
    targets: [faster(0.9, '7-Zip'), withinPercent(3, 'outputBytes', '7-Zip')],
    rounds: 1,
  },
  {
    name: '7z-extract',
    title: 'Extract a 7z of a tree, as 7-Zip wrote it',
    usesFiles: true,
    ...on(extracting(5), (data) => data.tree()),
    contestants: [ourExtract, theirExtract],
    targets: [faster(1, '7-Zip'), boundedMemory],
  },
  tenfoldRow('write', 'make a 7z', writing({ level: 1 })),
  tenfoldRow('extract', 'extract a 7z', extracting(1)),
];
