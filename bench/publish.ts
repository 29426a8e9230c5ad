// The table in docs/performance.md and its chart. Both are drawn from bench/results.json, so a run of a few
// rows keeps the others.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { drawChart } from './chart';
import type { Comparison, Findings } from './comparisons';
import { type Setup, table } from './report';
import type { Row } from './row';
import { ROOT } from './system';

/** The rows that were measured on one machine with one set of versions, by name. */
interface Series extends Setup {
  rows: Record<string, Findings>;
}

const RESULTS = join(ROOT, 'bench', 'results.json');
const PAGE = join(ROOT, 'docs', 'performance.md');
const CHART = join(ROOT, 'docs', 'benchmark.svg');
const [OPEN, CLOSE] = ['<!-- results -->', '<!-- /results -->'];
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

function rewritePage(text: string): void {
  const page = readFileSync(PAGE, 'utf8');
  const [start, end] = [page.indexOf(OPEN), page.indexOf(CLOSE)];
  if (start < 0 || end < start) throw new Error(`${PAGE} lacks ${OPEN} and ${CLOSE}`);
  writeFileSync(PAGE, `${page.slice(0, start)}${OPEN}\n\n${text}\n\n${page.slice(end)}`);
}

/** Records one row, and draws the table and the chart again in the order of `known`. */
export function publish(known: Row[], setup: Setup, name: string, findings: Findings): void {
  const series = withRow(load(), known, setup, name, findings);
  writeFileSync(RESULTS, `${JSON.stringify(series, undefined, 2)}\n`);

  const measured = known.flatMap((row) =>
    series.flatMap(({ rows }) => rows[row.name] ?? []).map((found) => ({ row, found })),
  );
  const lines = measured.flatMap(({ row, found }) => linesOf(row, found));
  rewritePage([table(HEAD, lines), ...series.map(setupText)].join('\n\n'));
  const groups = measured.map(({ row, found }) => ({ title: row.title, comparisons: found.comparisons }));
  writeFileSync(CHART, drawChart(groups, [...new Set(series.map(({ processor }) => processor))].join('; ')));
}
