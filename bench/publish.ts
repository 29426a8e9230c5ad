// The tables in docs/performance.md and its charts. All are drawn from bench/results.json, so a run of a few
// rows keeps the others.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { drawChart } from './chart';
import type { Comparison, Findings } from './comparisons';
import { drawCurves } from './curve-chart';
import { type Setup, table } from './report';
import type { Curve, Row } from './row';
import { ROOT } from './system';

/** The rows that were measured on one machine with one set of versions, by name. */
interface Series extends Setup {
  rows: Record<string, Findings>;
}

interface Measured {
  row: Row;
  found: Findings;
  processor: string;
}

const RESULTS = join(ROOT, 'bench', 'results.json');
const PAGE = join(ROOT, 'docs', 'performance.md');
const CHART = join(ROOT, 'docs', 'benchmark.svg');
const CURVE_CHART = join(ROOT, 'docs', 'levels.svg');
// What most people choose a library by. The page begins with these.
const LEADING_ROWS = [
  'zip',
  'unzip',
  'tar',
  'untar',
  'gzip',
  'gunzip',
  'gzip-fast',
  'small-compress-10240',
  'range-tree',
  'server',
];
const HEAD = ['Work', 'Peer', 'Speed', 'Size', 'Peak MB, ours', 'Theirs', 'Rounds', 'Row'];

function load(): Series[] {
  return existsSync(RESULTS) ? JSON.parse(readFileSync(RESULTS, 'utf8')) : [];
}

/** Also forgets the rows that the benchmark no longer has. */
function withRow(all: Series[], known: Row[], setup: Setup, name: string, findings: Findings): Series[] {
  const isKept = (other: string): boolean => other !== name && known.some((row) => row.name === other);
  const series = all.map((each) => ({
    ...each,
    rows: Object.fromEntries(Object.entries(each.rows).filter(([other]) => isKept(other))),
  }));
  const same = series.find(({ rows: _, ...other }) => JSON.stringify(other) === JSON.stringify(setup));
  if (same) same.rows[name] = findings;
  else series.push({ ...setup, rows: { [name]: findings } });
  const count = ({ rows }: Series): number => Object.keys(rows).length;
  return series.filter((each) => count(each) > 0).sort((left, right) => count(right) - count(left));
}

function speedText({ speed }: Comparison): string {
  if (speed === undefined) return '';
  return speed < 1 ? `**${speed.toFixed(2)}×**` : `${speed.toFixed(speed < 10 ? 2 : 0)}×`;
}

function sizeText({ sizePercent }: Comparison): string {
  return sizePercent === undefined ? '' : `${sizePercent > 0 ? '+' : ''}${sizePercent.toFixed(1)}%`;
}

function linesOf({ name, title }: Row, { rounds, onDisk, peakMb, comparisons }: Findings): string[][] {
  return (comparisons.length > 0 ? comparisons : [{ peer: '' }]).map((comparison: Comparison, index) => {
    const once = (text: string | number = ''): string => (index === 0 ? `${text}` : '');
    return [
      once(onDisk ? `${title} (on disk)` : title),
      comparison.peer,
      speedText(comparison),
      sizeText(comparison),
      once(peakMb),
      `${comparison.peakMb ?? ''}`,
      once(rounds),
      once(`\`${name}\``),
    ];
  });
}

function setupText({ processor, system, tree, versions, rows }: Series, index: number): string {
  const names = Object.keys(rows).map((name) => `\`${name}\``);
  const which = index === 0 ? 'Measured' : `${names.join(', ')}: measured`;
  return `${which} on ${processor}, ${system}. The tree has ${tree}. Versions: ${versions}.`;
}

/** Replaces what stands between <!-- NAME --> and <!-- /NAME -->. */
function rewritePart(name: string, text: string): void {
  const page = readFileSync(PAGE, 'utf8');
  const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const [start, end] = [page.indexOf(open), page.indexOf(close)];
  if (start < 0 || end < start) throw new Error(`${PAGE} lacks ${open} and ${close}`);
  writeFileSync(PAGE, `${page.slice(0, start)}${open}\n\n${text}\n\n${page.slice(end)}`);
}

/** Beside the fastest library and the fastest command only. */
function publishLeading(measured: Measured[]): void {
  const leading = LEADING_ROWS.flatMap((name) => measured.filter(({ row }) => row.name === name));
  const groups = leading.map(({ row, found }) => ({
    title: row.title,
    comparisons: found.comparisons.filter(({ isCharted }) => isCharted),
  }));
  const lines = groups.flatMap(({ title, comparisons }) =>
    comparisons.map((each, index) => [index === 0 ? title : '', each.peer, speedText(each), sizeText(each)]),
  );
  rewritePart('leading', table(HEAD.slice(0, 4), lines));
  writeFileSync(CHART, drawChart(groups, [...new Set(leading.map(({ processor }) => processor))].join('; ')));
}

function publishCurves(curves: Curve[], { row, processor }: Measured): void {
  const levels = [...new Set(curves.flatMap(({ points }) => points.map(({ level }) => level)))];
  const lines = levels.map((level) => [
    `${level}`,
    ...curves.map(({ points }) => {
      const point = points.find((each) => each.level === level);
      return point ? `${point.mbPerSecond} MB/s, ${point.percent.toFixed(1)}%` : '';
    }),
  ]);
  const names = curves.map(({ name }) => name);
  const image = `![Speed against size at each level, for ${names.join(', ')}](${basename(CURVE_CHART)})`;
  rewritePart('levels', `${image}\n\n${table(['Level', ...names], lines)}`);
  writeFileSync(CURVE_CHART, drawCurves(curves, row.title, processor));
}

/** Records one row, and draws the tables and the charts again in the order of `known`. */
export function publish(known: Row[], setup: Setup, name: string, findings: Findings): void {
  const series = withRow(load(), known, setup, name, findings);
  writeFileSync(RESULTS, `${JSON.stringify(series, undefined, 2)}\n`);

  const measured = known.flatMap((row) =>
    series.flatMap(({ rows, processor }) => {
      const found = rows[row.name];
      return found ? [{ row, found, processor }] : [];
    }),
  );
  publishLeading(measured);
  for (const each of measured) if (each.found.curves) publishCurves(each.found.curves, each);
  const lines = measured.flatMap(({ row, found }) => linesOf(row, found));
  rewritePart('results', [table(HEAD, lines), ...series.map(setupText)].join('\n\n'));
}
