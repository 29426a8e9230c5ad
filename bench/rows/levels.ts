// Deflate's levels on one core: the fastest beside igzip, and the curve of speed against size.

import { readFileSync, writeFileSync } from 'node:fs';
import type { Data } from '../data';
import { type Curve, MB, type Result, type Row, type Target } from '../row';
import { decompressesTo } from '../system';
import { boundedMemory, faster, speedup } from '../targets';
import { program } from './compression';
import { checkDeflated, cLibraryDeflate, ourDeflate, type Plan, zlibDeflate } from './deflate-timing';
import { ourFileCall } from './ours';

const SAMPLES = 30;
const SAMPLE_SIZE = 400_000;
const SIZE = SAMPLES * SAMPLE_SIZE;
const SIZE_LIMIT_PERCENT = 3;

/** The middle of each stripe of the file. */
function sampleOf(data: Data): string {
  return data.made('sample', (path) => {
    const file = readFileSync(data.file());
    const starts = Array.from({ length: SAMPLES }, (_, index) => ((index + 0.5) * file.length) / SAMPLES);
    writeFileSync(path, Buffer.concat(starts.map((start) => file.subarray(start, start + SAMPLE_SIZE))));
  });
}

const levelsUpTo = (last: number, passes = 3): Plan => ({
  cases: (file) =>
    Array.from({ length: last }, (_, index) => ({ label: `${index + 1}`, file, level: index + 1 })),
  passes,
});

function curveOf({ name, figures }: Result): Curve {
  const levels = Object.keys(figures).flatMap((label) => /^\d+(?=, ms$)/.exec(label) ?? []);
  const points = levels.map((level) => ({
    level: Number(level),
    mbPerSecond: Math.round(SIZE / MB / ((figures[`${level}, ms`] ?? Number.NaN) / 1000)),
    percent: Number(((100 * (figures[`${level}, bytes`] ?? Number.NaN)) / SIZE).toFixed(2)),
  }));
  return { name, points };
}

const eachLevelIsATrade: Target = (ours) =>
  curveOf(ours).points.map(({ level, mbPerSecond, percent }, index, all) => {
    const next = all[index + 1];
    return {
      target: `level ${level}${next ? ': no slower than the next, and no smaller' : ''}`,
      found: `${mbPerSecond} MB/s, ${percent}%`,
      met: next && mbPerSecond >= next.mbPerSecond && percent >= next.percent,
    };
  });

/** `compare` gives our speed and our size, each as a multiple of igzip's. */
function besideIgzip(compare: (ours: Result, igzip: Result) => { speed: number; size: number }): Target {
  const target = `level 1: 1x igzip's, at most ${SIZE_LIMIT_PERCENT}% larger`;
  return (ours, results) => {
    const igzip = results.find(({ name }) => name === 'igzip');
    if (!igzip) return [{ target, found: 'not measured', met: false }];
    const { speed, size } = compare(ours, igzip);
    const percent = 100 * (size - 1);
    return [
      {
        target,
        found: `${speed.toFixed(2)}x, ${percent > 0 ? '+' : ''}${percent.toFixed(1)}%`,
        met: speed >= 1 && percent <= SIZE_LIMIT_PERCENT,
        speedup: { ratio: speed, peer: 'igzip, both at level 1' },
      },
    ];
  };
}

const ratioOf = (label: string, left: Result, right: Result): number =>
  (left.figures[label] ?? Number.NaN) / (right.figures[label] ?? Number.NaN);

export const levelRows: Row[] = [
  {
    name: 'gzip-fast',
    title: 'Gzip a 120 MB file at level 1, one core',
    usesFiles: true,
    input: (data) => data.file(),
    contestants: [
      ourFileCall('compressFile', { level: 1, threads: 1, format: 'gzip' }),
      program('igzip', '-1'),
      program('libdeflate-gzip', '-1'),
    ],
    verify: ({ input, output }) => decompressesTo('gzip', output, input),
    targets: [
      besideIgzip((ours, igzip) => ({
        speed: speedup(ours, igzip),
        size: ours.outputBytes / igzip.outputBytes,
      })),
      faster(undefined, 'libdeflate-gzip'),
      boundedMemory,
    ],
  },
  {
    name: 'deflate-levels',
    title: 'Deflate 12 MB in memory, one core',
    rounds: 3,
    input: sampleOf,
    contestants: [
      ourDeflate(levelsUpTo(9)),
      cLibraryDeflate('igzip', levelsUpTo(3)),
      cLibraryDeflate('libdeflate', levelsUpTo(9)),
      zlibDeflate(levelsUpTo(9, 1)),
    ],
    verify: ({ input, output }) => checkDeflated(levelsUpTo(9).cases(input), output),
    targets: [
      besideIgzip((ours, igzip) => ({
        speed: ratioOf('1, ms', igzip, ours),
        size: ratioOf('1, bytes', ours, igzip),
      })),
      eachLevelIsATrade,
    ],
    onlyVerdicts: true,
    curveOf,
  },
];
