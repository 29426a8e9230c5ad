// What a run prints: every contestant's times, the targets and their verdicts, and the setup.

import { readFileSync, statfsSync } from 'node:fs';
import { availableParallelism, cpus, machine, totalmem, type } from 'node:os';
import { join } from 'node:path';
import type { Data } from './data';
import type { Measurement } from './measure';
import { MB, type Result, type Row, type Verdict } from './row';
import { filesUnder, ROOT, shell, sizeOf } from './system';
import { noLoss } from './targets';

export interface RowReport extends Measurement {
  row: Row;
  onDisk: Measurement | undefined;
}

const VERSION_COMMANDS = {
  'Info-ZIP Zip': 'zip -v | grep "This is"',
  UnZip: 'unzip -v',
  '7-Zip': '7zz',
  pigz: 'pigz --version',
  igzip: 'igzip --version; dpkg-query -W isal',
  libdeflate: 'libdeflate-gzip -V',
  bzip2: 'bzip2 --help',
  lbzip2: 'lbzip2 --version',
  xz: 'xz --version',
  zstd: 'zstd --version',
  'GNU tar': 'tar --version',
};
const TMPFS_MAGIC = 0x01021994;

export function verdictsOf({ row, results, failures, earlier }: RowReport): Verdict[] {
  const ours = results.find(({ name }) => name === row.contestants[0]?.name);
  if (!ours) return [{ target: 'runs, with the right output', found: 'failed', met: false }];
  const hasPeers = results.length + failures.size === row.contestants.length;
  const verdicts = hasPeers ? row.targets.flatMap((target) => target(ours, results)) : [];
  if (earlier === undefined) return verdicts;
  if (typeof earlier === 'string')
    return [...verdicts, { target: 'beside the earlier build', found: 'that failed', met: undefined }];
  return [...verdicts, ...noLoss(ours, earlier, !row.isUntimed && !row.onlyVerdicts)];
}

/** Columns that are empty throughout are left out. */
export function table(head: string[], lines: string[][]): string {
  const used = head.map((_, column) => column).filter((column) => lines.some((line) => line[column]));
  const widthOf = (column: number): number =>
    Math.max(...[head, ...lines].map((line) => line[column]?.length ?? 0));
  const format = (line: string[], fill = ' '): string =>
    `| ${used.map((column) => (line[column] ?? '').padEnd(widthOf(column), fill)).join(' | ')} |`;
  return [format(head), format([], '-'), ...lines.map((line) => format(line))].join('\n');
}

function milliseconds(time: number | undefined): string {
  return time === undefined ? '' : time.toFixed(time < 100 ? 1 : 0);
}

function figuresOf({ figures }: Result): string {
  return Object.entries(figures)
    .map(([label, value]) => `${label}: ${Number(value.toFixed(2))}`)
    .join('; ');
}

function allResults({ results, earlier }: Measurement): Result[] {
  return typeof earlier === 'object' ? results.toSpliced(1, 0, earlier) : results;
}

function resultLines(report: RowReport): string[][] {
  const { row, failures, onDisk } = report;
  const results = allResults(report);
  if (row.onlyVerdicts) return [];
  return [...results.map(({ name }) => name), ...failures.keys()].map((name, index) => {
    const start = [index === 0 ? row.title : '', name];
    const result = results.find((each) => each.name === name);
    if (!result) return [...start, 'failed'];
    const disk = onDisk && allResults(onDisk).find((each) => each.name === name);
    return [
      ...start,
      milliseconds(result.callMs),
      milliseconds(result.processMs),
      onDisk && !disk ? 'failed' : milliseconds(disk?.processMs),
      (result.peakBytes / MB).toFixed(0),
      result.outputBytes > 1000
        ? result.outputBytes.toLocaleString('en-US', { maximumFractionDigits: 0 })
        : '',
      figuresOf(result),
    ];
  });
}

export function resultsTable(reports: RowReport[]): string {
  const head = ['Work', 'Contestant', 'Call, ms', 'Process, ms', 'Process on disk, ms', 'Peak, MB'];
  return table([...head, 'Output, bytes', 'Also'], reports.flatMap(resultLines));
}

export function targetsTable(reports: RowReport[]): string {
  const lines = reports.flatMap((report) =>
    verdictsOf(report).map(({ target, found, met }, index) => [
      index === 0 ? report.row.title : '',
      target,
      found,
      met === undefined ? '' : met ? 'met' : '**missed**',
    ]),
  );
  return table(['Work', 'Target', 'Measured', 'Verdict'], lines);
}

function versions(): string[] {
  const manifest = (folder: string): { version: string; dependencies: Record<string, string> } =>
    JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'));
  const programs = Object.entries(VERSION_COMMANDS).map(([name, command]) => {
    const version = /\d+(\.\d+)+/.exec(shell(`(${command}) 2>&1 || true`))?.[0];
    return `${name} ${version ?? 'absent'}`;
  });
  return [
    `zipwright ${manifest('.').version}`,
    `Node ${process.versions.node}`,
    ...Object.entries(manifest('bench').dependencies).map((peer) => peer.join(' ')),
    `node-tar ${manifest('node_modules/tar').version}`,
    ...programs,
  ];
}

export interface Setup {
  processor: string;
  system: string;
  tree: string;
  versions: string;
}

export function setupOf(data: Data): Setup {
  return {
    processor: `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores`,
    system: `${Math.round(totalmem() / 2 ** 30)} GiB, ${type()} ${machine()}`,
    tree: `${filesUnder(data.tree()).length} files, ${Math.round(sizeOf(data.tree()) / MB)} MB`,
    versions: versions().join(', '),
  };
}

export const isOnDisk = (data: Data): boolean => statfsSync(data.folder).type !== TMPFS_MAGIC;

export function conditions(data: Data, rounds: string): string {
  const setup = setupOf(data);
  return [
    `- Hardware: ${setup.processor}, ${setup.system}, ${isOnDisk(data) ? 'disk' : 'memory-backed'} storage.`,
    `- Rounds: ${rounds}. The tree: ${setup.tree}.`,
    `- Versions: ${setup.versions}.`,
  ].join('\n');
}
