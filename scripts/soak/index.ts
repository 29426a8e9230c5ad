// `npm run soak -- [--seconds N] [--concurrency N]`: mixed work on both APIs, in rounds. It fails unless
// what the process holds between rounds stays flat. Linux only.

import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { someWork } from './work';

const ROUNDS = 20;
const MIB = 1024 * 1024;
// Idle threads end within 5 s (native/binding/lanes.cc), and until then their number is chance.
const REST_MS = 5000;

interface Gauge {
  name: string;
  read: () => number;
  /** How much growth is noise, given the level early in the run. */
  slack: (level: number) => number;
}

const GAUGES: readonly Gauge[] = [
  {
    name: 'resident MiB',
    read: () => process.memoryUsage.rss() / MIB,
    slack: (level) => Math.max(32, level / 5),
  },
  { name: 'heap MiB', read: () => process.memoryUsage().heapUsed / MIB, slack: () => 3 },
  { name: 'external MiB', read: () => process.memoryUsage().external / MIB, slack: () => 3 },
  { name: 'descriptors', read: () => fs.readdirSync('/proc/self/fd').length, slack: () => 0 },
  { name: 'threads', read: () => fs.readdirSync('/proc/self/task').length, slack: () => 0 },
];

/** Returns how many pieces of work were done. */
async function workUntil(deadline: number): Promise<number> {
  let count = 0;
  for (; performance.now() < deadline; count++) {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'zipwright-soak-'));
    await someWork(folder).finally(() => fs.promises.rm(folder, { recursive: true }));
  }
  return count;
}

// Finalizers run on a later turn, and what they free needs another collection.
async function collect(): Promise<void> {
  if (!globalThis.gc) throw new Error('Run this with --expose-gc, as npm run soak does');
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc();
    await sleep(20);
  }
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;

// The first quarter of the run fills caches and pools, so the last is compared with the second.
function isFlat({ name, slack }: Gauge, readings: number[]): boolean {
  const early = median(readings.slice(ROUNDS / 4, ROUNDS / 2));
  const late = median(readings.slice(-ROUNDS / 4));
  const flat = late - early <= slack(early);
  console.log(`${name}: ${early.toFixed(1)} to ${late.toFixed(1)}, ${flat ? 'flat' : 'GROWING'}`);
  return flat;
}

function printRow(cells: (string | number)[]): void {
  console.log(cells.map((cell) => (typeof cell === 'number' ? cell.toFixed(0) : cell).padStart(14)).join(''));
}

async function main(): Promise<void> {
  const { values } = parseArgs({ options: { seconds: { type: 'string' }, concurrency: { type: 'string' } } });
  const roundMs = (Number(values.seconds ?? 600) * 1000) / ROUNDS;
  const length = Number(values.concurrency ?? 8);
  if (!(roundMs > 0 && length >= 1)) throw new Error('--seconds and --concurrency must be positive numbers');
  const series = GAUGES.map((gauge) => ({ gauge, readings: [] as number[] }));
  printRow(['round', 'calls', ...GAUGES.map(({ name }) => name)]);
  for (let round = 1; round <= ROUNDS; round++) {
    const deadline = performance.now() + roundMs;
    const counts = await Promise.all(Array.from({ length }, () => workUntil(deadline)));
    await collect();
    await sleep(REST_MS);
    for (const { gauge, readings } of series) readings.push(gauge.read());
    printRow([round, counts.reduce((a, b) => a + b), ...series.map(({ readings }) => readings.at(-1) ?? 0)]);
  }
  process.exitCode = series.map(({ gauge, readings }) => isFlat(gauge, readings)).every(Boolean) ? 0 : 1;
}

// Work that never settles would let the process end quietly.
process.exitCode = 1;
void main();
