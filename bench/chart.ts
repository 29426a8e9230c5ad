// docs/benchmark.svg: bars for each leading row's fastest library and fastest command, on one scale.

import type { Comparison } from './comparisons';
import { COLOR, MARGIN, svg, text } from './svg';

const BARS_LEFT = 560;
const BARS_WIDTH = 330;
const TOP = 84;
const LINE = 22;
const ROW_GAP = 8;
// A longer bar is cut off, so that it does not flatten the rest.
const LONGEST = 8;
const [FASTER, SLOWER] = ['#1f6feb', '#bc4c00'];

function xOf(ratio: number): number {
  return BARS_LEFT + Math.round((Math.min(ratio, LONGEST) / LONGEST) * BARS_WIDTH);
}

function bar(y: number, ratio: number, peer: string): string[] {
  const tip = ratio > LONGEST ? 'l8 7l-8 7' : 'v14';
  const fill = ratio >= 1 ? FASTER : SLOWER;
  return [
    text(BARS_LEFT - 10, y + 12, peer, `text-anchor="end" fill="${COLOR.quiet}"`),
    `<path d="M${BARS_LEFT} ${y}H${xOf(ratio)}${tip}H${BARS_LEFT}z" fill="${fill}"/>`,
    text(xOf(Math.max(ratio, 1)) + 12, y + 12, `${ratio.toFixed(ratio < 1 ? 2 : 1)}×`, 'font-weight="bold"'),
  ];
}

function gridLine(ratio: number, bottom: number): string[] {
  const stroke = ratio === 1 ? COLOR.text : COLOR.grid;
  return [
    `<path d="M${xOf(ratio)} ${TOP - 6}V${bottom}" stroke="${stroke}"/>`,
    text(xOf(ratio), TOP - 12, `${ratio}×`, `text-anchor="middle" fill="${COLOR.quiet}"`),
  ];
}

export function drawChart(groups: { title: string; comparisons: Comparison[] }[], hardware: string): string {
  const bars: string[] = [];
  let y = TOP;
  for (const group of groups) {
    bars.push(text(MARGIN, y + 12, group.title));
    for (const { speed = 0, peer } of group.comparisons) {
      bars.push(...bar(y, speed, peer));
      y += LINE;
    }
    y += ROW_GAP;
  }
  const title = "zipwright's speed, as a multiple of the fastest library's and the fastest command's";
  return svg(title, `Longer is better, and 1× is a tie. ${hardware}.`, y + 8, [
    ...[2, 4, 6, 8].flatMap((ratio) => gridLine(ratio, y - ROW_GAP)),
    ...bars,
    ...gridLine(1, y - ROW_GAP),
  ]);
}
