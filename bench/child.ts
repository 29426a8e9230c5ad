// The measured process: one round of one library. Arguments: row, contestant, input, output.

import { writeSync } from 'node:fs';
import type { Figures } from './row';

export interface ChildReport {
  /** Spent on loading the benchmark's own code, which a command does not pay for. */
  harnessMs: number;
  callMs: number;
  peakBytes: number;
  figures: Figures;
}

async function main(): Promise<void> {
  const launched = performance.now();
  const { LARGE_ROWS, ROWS } = require('./rows') as typeof import('./rows');
  const harnessMs = performance.now() - launched;
  const [rowName, name, input = '', output = ''] = process.argv.slice(2);
  const row = [...ROWS, ...LARGE_ROWS].find((each) => each.name === rowName);
  const contestant = row?.contestants.find((each) => each.name === name);
  if (!contestant || !('prepare' in contestant)) throw new Error(`no library "${name}" in row "${rowName}"`);

  const work = await contestant.prepare({ input, output });
  const start = performance.now();
  const afterwards = await work();
  const callMs = performance.now() - start;
  const peakBytes = process.resourceUsage().maxRSS * 1024;
  const figures = (typeof afterwards === 'function' && ((await afterwards()) as Figures | undefined)) || {};
  writeSync(1, JSON.stringify({ harnessMs, callMs, peakBytes, figures } satisfies ChildReport));
  process.exit(0);
}

main();
