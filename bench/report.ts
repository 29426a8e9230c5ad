// The results as Markdown, which is printed and also goes into docs/performance.md.

import { readFileSync, statfsSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, machine, totalmem, type } from 'node:os';
import { join } from 'node:path';
import type { Data } from './data';
import type { Measurement } from './measure';
import { MB, type Result, type Row, type Verdict } from './row';
import { filesUnder, ROOT, shell, sizeOf } from './system';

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
};
const TMPFS_MAGIC = 0x01021994;

export function verdictsOf({ row, results }: RowReport): Verdict[] {
  const ours = results.find(({ name }) => name === row.contestants[0]?.name);
  if (!ours) return [{ target: 'runs, with the right output', found: 'failed', met: false }];
  return row.targets.flatMap((target) => target(ours, results));
}

function table(head: string[], lines: string[][]): string {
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

function resultLines({ row, results, onDisk }: RowReport): string[][] {
  if (row.onlyVerdicts) return [];
  return row.contestants.map(({ name }, index) => {
    const start = [index === 0 ? row.title : '', name];
    const result = results.find((each) => each.name === name);
    if (!result) return [...start, 'failed'];
    const disk = onDisk?.results.find((each) => each.name === name);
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
    ...programs,
  ];
}

export function hardware(): string {
  return `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores`;
}

export function conditions(data: Data, rounds: string): string {
  const storage = statfsSync(data.folder).type === TMPFS_MAGIC ? 'memory-backed' : 'disk';
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const tree = `${filesUnder(data.tree()).length} files, ${Math.round(sizeOf(data.tree()) / MB)} MB`;
  return [
    `- Hardware: ${hardware()}, ${memory}, ${type()} ${machine()}, ${storage} storage.`,
    `- Rounds: ${rounds}. The tree: ${tree}.`,
    `- Versions: ${versions().join(', ')}.`,
  ].join('\n');
}

/** Replaces what stands between `<!-- marker -->` and `<!-- /marker -->`. */
export function rewriteDocs(marker: string, text: string): void {
  const path = join(ROOT, 'docs', 'performance.md');
  const page = readFileSync(path, 'utf8');
  const [open, close] = [`<!-- ${marker} -->`, `<!-- /${marker} -->`];
  const [start, end] = [page.indexOf(open), page.indexOf(close)];
  if (start < 0 || end < start) throw new Error(`${path} lacks ${open} and ${close}`);
  writeFileSync(path, `${page.slice(0, start)}${open}\n\n${text}\n\n${page.slice(end)}`);
}
