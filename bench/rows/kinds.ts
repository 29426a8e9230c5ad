// Deflate at level 6 on one core, over many kinds of data.

import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Data } from '../data';
import { MB, type Row, type Target } from '../row';
import { type Case, checkDeflated, cLibraryDeflate, ourDeflate, zlibDeflate } from './deflate-timing';

const SIZE = 3 * MB;
const PASSES = 3;
const SIZE_LIMIT_PERCENT = 3;
const MEAN_SPEEDUP = 1.3;

function kindsIn(data: Data): string {
  return data.made('kinds', (folder) => {
    const { KINDS } = require('../kinds') as typeof import('../kinds');
    mkdirSync(folder);
    for (const [kind, make] of Object.entries(KINDS)) writeFileSync(join(folder, kind), make(SIZE));
  });
}

const casesIn = (folder: string): Case[] =>
  readdirSync(folder).map((label) => ({ label, file: join(folder, label), level: 6 }));

const signed = (percent: number): string => `${percent > 0 ? '+' : ''}${percent.toFixed(1)}%`;

const eachKind: Target = (ours, results) => {
  const figure = (name: string, label: string): number =>
    results.find((result) => result.name === name)?.figures[label] ?? Number.NaN;
  const labels = Object.keys(ours.figures).filter((label) => label.endsWith(', ms'));
  const kinds = labels.map((label) => {
    const kind = label.replace(/, ms$/, '');
    const larger = (name: string): number =>
      100 * (figure(name, `${kind}, bytes`) / figure('node:zlib', `${kind}, bytes`) - 1);
    const speedup = figure('libdeflate', label) / figure(ours.name, label);
    return { kind, speedup, percent: larger(ours.name), peerPercent: larger('libdeflate') };
  });
  const mean = Math.exp(kinds.reduce((sum, { speedup }) => sum + Math.log(speedup), 0) / kinds.length);
  const slowest = Math.min(...kinds.map(({ speedup }) => speedup));
  return [
    {
      target: `${MEAN_SPEEDUP}x libdeflate, geometric mean`,
      found: `${mean.toFixed(2)}x`,
      met: mean >= MEAN_SPEEDUP,
      speedup: { ratio: mean, peer: 'libdeflate, geometric mean' },
    },
    ...kinds.map(({ kind, speedup, percent, peerPercent }) => ({
      target: `${kind}: 1x libdeflate, +${SIZE_LIMIT_PERCENT}% on node:zlib`,
      found: `${speedup.toFixed(2)}x, ${signed(percent)} (libdeflate ${signed(peerPercent)})`,
      met: speedup >= 1 && percent <= SIZE_LIMIT_PERCENT,
      ...(speedup === slowest && { speedup: { ratio: speedup, peer: 'libdeflate, our worst kind' } }),
    })),
  ];
};

export const kindsRow: Row = {
  name: 'deflate-kinds',
  title: 'Deflate kinds of data, one core',
  rounds: 3,
  input: kindsIn,
  contestants: [
    ourDeflate({ cases: casesIn, passes: PASSES }),
    cLibraryDeflate('libdeflate', { cases: casesIn, passes: PASSES }),
    zlibDeflate({ cases: casesIn, passes: 1 }),
  ],
  verify: ({ input, output }) => checkDeflated(casesIn(input), output),
  targets: [eachKind],
  onlyVerdicts: true,
};
