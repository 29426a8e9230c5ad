import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { currentBuild, earlierBuild } from './builds';
import { findingsOf } from './comparisons';
import { Data } from './data';
import { type Lineup, measure } from './measure';
import { publish } from './publish';
import { conditions, isOnDisk, type RowReport, resultsTable, setupOf, targetsTable } from './report';
import type { Row } from './row';
import { LARGE_ROWS, ROWS } from './rows';
import { ROOT } from './system';

const DEFAULT_ROUNDS = 5;
const ALL_ROWS = [...ROWS, ...LARGE_ROWS];
const NAME_WIDTH = Math.max(...ALL_ROWS.map(({ name }) => name.length));

const USAGE = `npm run bench -- [options] [row ...]

  --rounds N     rounds for every row (default ${DEFAULT_ROUNDS}; a few rows have their own number)
  --storage DIR  where the data lives (default /dev/shm; for the large group, the disk)
  --disk DIR     where the file rows are measured a second time (default build/)
  --no-disk      measure them once
  --against REV  also measure an earlier commit, or a built checkout's folder, so that a loss shows
  --prebuild     measure the binary in prebuilds/, which users get, in place of the source build
  --no-peers     leave the other libraries and commands out
  --write        update the rows that ran in bench/results.json, docs/performance.md and its chart

Without names, every row runs except the large group. A word before a hyphen, such as
"threads" or "large", selects the rows that share it, unless it names a row itself.

${ALL_ROWS.map(({ name, title }) => `  ${name.padEnd(NAME_WIDTH)}  ${title}`).join('\n')}`;

function select(name: string): Row[] {
  const exact = ALL_ROWS.filter((row) => row.name === name);
  const rows = exact.length > 0 ? exact : ALL_ROWS.filter((row) => row.name.startsWith(`${name}-`));
  if (rows.length === 0) throw new Error(`no row is named "${name}"; --help lists them`);
  return rows;
}

/** Data in a new folder under `parent`, which is removed at exit. */
function dataUnder(parent: string): Data {
  mkdirSync(parent, { recursive: true });
  const folder = mkdtempSync(join(resolve(parent), 'zipwright-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return new Data(folder);
}

async function runRow(
  row: Row,
  rounds: number,
  data: Data,
  diskData: Data | undefined,
  lineup: Lineup,
): Promise<RowReport> {
  const measurement = await measure(row, data, rounds, lineup);
  const onDisk = diskData && row.usesFiles ? await measure(row, diskData, rounds, lineup) : undefined;
  for (const [name, reason] of [...measurement.failures, ...(onDisk?.failures ?? [])]) {
    console.error(`${row.name}: ${name} failed: ${reason}\n`);
    process.exitCode = 1;
  }
  if (typeof measurement.earlier === 'string')
    console.error(`${row.name}: ${lineup.earlier?.name} failed: ${measurement.earlier}\n`);
  const report = { row, ...measurement, onDisk };
  console.log(`${resultsTable([report])}\n`);
  return report;
}

function write(report: RowReport, rounds: number, data: Data): void {
  const findings = findingsOf(report, rounds, isOnDisk(data));
  if (findings) publish(ALL_ROWS, setupOf(data), report.row.name, findings);
  else console.error(`${report.row.name} is not written, since a contestant failed\n`);
}

async function main(): Promise<void> {
  const { values: options, positionals: names } = parseArgs({
    allowPositionals: true,
    options: {
      rounds: { type: 'string' },
      storage: { type: 'string' },
      disk: { type: 'string' },
      'no-disk': { type: 'boolean' },
      against: { type: 'string' },
      prebuild: { type: 'boolean', default: false },
      'no-peers': { type: 'boolean' },
      write: { type: 'boolean' },
      help: { type: 'boolean' },
    },
  });
  if (options.help) return console.log(USAGE);
  if (!/^[1-9]\d*$/.test(options.rounds ?? '1')) throw new Error('--rounds takes a whole number above 0');
  if (options.write && options['no-peers']) throw new Error('--write needs the peers');
  const lineup = {
    current: currentBuild(options.prebuild),
    earlier: options.against === undefined ? undefined : earlierBuild(options.against, options.prebuild),
    hasPeers: !options['no-peers'],
  };
  const chosen = names.length > 0 ? names.flatMap(select) : ROWS;
  const memory = existsSync('/dev/shm') ? '/dev/shm' : tmpdir();
  const disk = options.disk ?? join(ROOT, 'build');
  const groups = [
    { all: ROWS, storage: memory, alsoOnDisk: !options['no-disk'] },
    { all: LARGE_ROWS, storage: disk, alsoOnDisk: false },
  ];

  for (const { all, storage, alsoOnDisk } of groups) {
    const rows = all.filter((row) => chosen.includes(row));
    if (rows.length === 0) continue;
    const data = dataUnder(options.storage ?? storage);
    const diskData = alsoOnDisk ? dataUnder(disk) : undefined;
    const roundsOf = (row: Row): number => Number(options.rounds ?? row.rounds ?? DEFAULT_ROUNDS);
    const reports: RowReport[] = [];
    for (const row of rows) {
      const report = await runRow(row, roundsOf(row), data, diskData, lineup);
      reports.push(report);
      if (options.write) write(report, roundsOf(row), data);
    }
    const rounds = [...new Set(rows.map(roundsOf))].join(' or ');
    console.log(`${targetsTable(reports)}\n\n${conditions(data, rounds)}\n`);
  }
}

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 2;
});
