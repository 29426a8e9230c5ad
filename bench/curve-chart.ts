// docs/levels.svg: each compressor's levels as a line of speed against size.

import type { Curve } from './row';
import { COLOR, MARGIN, svg, text, WIDTH } from './svg';

const [LEFT, RIGHT, TOP, BOTTOM] = [70, WIDTH - 30, 96, 470];
// The first is ours. Dashes tell the lines apart without their colours.
const STYLES = [
  { color: '#1f6feb', line: 'stroke-width="3"' },
  { color: '#bc4c00', line: 'stroke-width="1.5"' },
  { color: '#1a7f37', line: 'stroke-width="1.5" stroke-dasharray="7 3"' },
  { color: '#8250df', line: 'stroke-width="1.5" stroke-dasharray="2 3"' },
] as const;
const SPEED_TICKS = [1, 10, 100, 1000, 10_000].flatMap((power) => [power, 2 * power, 5 * power]);
const QUIET = `fill="${COLOR.quiet}"`;

type Scale = (value: number) => number;

function scale(least: number, most: number, from: number, to: number): Scale {
  return (value) => Math.round(from + ((value - least) / (most - least)) * (to - from));
}

function line({ name, points }: Curve, index: number, xOf: Scale, yOf: Scale): string[] {
  const { color, line: stroke } = STYLES[index % STYLES.length] ?? STYLES[0];
  const path = (steps: string): string => `<path d="M${steps}" fill="none" stroke="${color}" ${stroke}/>`;
  const places = points.map(({ level, mbPerSecond, percent }) => ({
    level,
    x: xOf(mbPerSecond),
    y: yOf(percent),
  }));
  const keyLeft = MARGIN + 150 * index;
  return [
    path(`${keyLeft} ${TOP - 24}h30`),
    text(keyLeft + 38, TOP - 20, name),
    path(places.map(({ x, y }) => `${x} ${y}`).join('L')),
    ...places.flatMap(({ level, x, y }) => [
      `<circle cx="${x}" cy="${y}" r="7" fill="${color}"/>`,
      text(x, y + 4, `${level}`, 'text-anchor="middle" font-size="11" fill="#fff"'),
    ]),
  ];
}

export function drawCurves(curves: Curve[], title: string, hardware: string): string {
  const points = curves.flatMap((curve) => curve.points);
  const speeds = points.map(({ mbPerSecond }) => mbPerSecond);
  const [slowest, fastest] = [Math.min(...speeds) / 1.15, Math.max(...speeds) * 1.15];
  const sizes = points.map(({ percent }) => percent);
  const [smallest, largest] = [Math.floor(Math.min(...sizes) - 0.2), Math.ceil(Math.max(...sizes) + 0.2)];
  const xOfLog = scale(Math.log(slowest), Math.log(fastest), LEFT, RIGHT);
  const xOf: Scale = (speed) => xOfLog(Math.log(speed));
  const yOf = scale(smallest, largest, BOTTOM, TOP);
  const subtitle = `Lower and further right is better. Each dot is a level. ${hardware}.`;
  return svg(title, subtitle, BOTTOM + 56, [
    ...SPEED_TICKS.filter((speed) => speed >= slowest && speed <= fastest).flatMap((speed) => [
      `<path d="M${xOf(speed)} ${TOP}V${BOTTOM}" stroke="${COLOR.grid}"/>`,
      text(xOf(speed), BOTTOM + 18, `${speed}`, `text-anchor="middle" ${QUIET}`),
    ]),
    ...Array.from({ length: largest - smallest + 1 }, (_, step) => smallest + step).flatMap((size) => [
      `<path d="M${LEFT} ${yOf(size)}H${RIGHT}" stroke="${COLOR.grid}"/>`,
      text(LEFT - 8, yOf(size) + 4, `${size}%`, `text-anchor="end" ${QUIET}`),
    ]),
    text(
      (LEFT + RIGHT) / 2,
      BOTTOM + 42,
      'Speed, MB of input a second (logarithmic)',
      'text-anchor="middle"',
    ),
    text(
      -(TOP + BOTTOM) / 2,
      MARGIN + 4,
      'Size of the output',
      'text-anchor="middle" transform="rotate(-90)"',
    ),
    // Ours is drawn last, on top.
    ...curves
      .map((curve, index) => line(curve, index, xOf, yOf))
      .toReversed()
      .flat(),
  ]);
}
