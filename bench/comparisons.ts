// What the manual says of a row: how zipwright did beside every peer, whether or not a target names it.

import { type RowReport, verdictsOf } from './report';
import { type Curve, MB, type Result } from './row';
import { speedup } from './targets';

export interface Comparison {
  peer: string;
  /** Ours as a multiple of the peer's. */
  speed?: number;
  /** How much larger our output is. Absent when the two are the same size. */
  sizePercent?: number;
  peakMb?: number;
  isCharted?: boolean;
}

export interface Findings {
  rounds: number;
  onDisk: boolean;
  peakMb?: number;
  comparisons: Comparison[];
  curves?: Curve[];
}

// A smaller output is a count or a checksum.
const SMALLEST_OUTPUT = 1000;

const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));
const peakOf = ({ peakBytes }: Result): number => Math.round(peakBytes / MB);
const libraryOf = ({ name }: Result): string => name.replace(/ \(.*/, '');
const isOurs = (name: string): boolean => name.startsWith('zipwright');
const isCommand = ({ callMs }: Result): boolean => callMs === undefined;

/** Fastest first, each in the fastest of its ways. */
function peersOf({ row, results }: RowReport, ours: Result): Result[] {
  const baselines = row.contestants.filter(({ isBaseline }) => isBaseline).map(({ name }) => name);
  return results
    .filter(({ name }) => !isOurs(name) && !baselines.includes(name))
    .sort((left, right) => speedup(ours, left) - speedup(ours, right))
    .filter((peer, _, all) => peer === all.find((other) => libraryOf(other) === libraryOf(peer)));
}

function withPeers(report: RowReport, ours: Result): Comparison[] {
  const peers = peersOf(report, ours);
  return peers.map((peer) => {
    const comparison: Comparison = { peer: peer.name, peakMb: peakOf(peer) };
    if (report.row.isUntimed) return comparison;
    comparison.speed = rounded(speedup(ours, peer), 2);
    if (ours.outputBytes > SMALLEST_OUTPUT && ours.outputBytes !== peer.outputBytes)
      comparison.sizePercent = rounded(100 * (ours.outputBytes / peer.outputBytes - 1), 1);
    // The fastest library and the fastest command.
    if (peer === peers.find((other) => isCommand(other) === isCommand(peer))) comparison.isCharted = true;
    return comparison;
  });
}

/** For a row that is measured against itself, or that works out its own ratios. */
function fromVerdicts(report: RowReport): Comparison[] {
  return verdictsOf(report)
    .flatMap((verdict) => verdict.speedup ?? [])
    .map(({ peer, ratio }) => ({ peer, speed: rounded(ratio, 2), isCharted: !isOurs(peer) }));
}

/** Undefined if any contestant failed, since the rest might flatter us. */
export function findingsOf(report: RowReport, rounds: number, onDisk: boolean): Findings | undefined {
  const [ours] = report.results;
  if (!ours || report.failures.size > 0) return undefined;
  const { onlyVerdicts, curveOf } = report.row;
  const curves = curveOf && { curves: report.results.map(curveOf) };
  if (onlyVerdicts) return { rounds, onDisk, comparisons: fromVerdicts(report), ...curves };
  const comparisons = withPeers(report, ours);
  return {
    rounds,
    onDisk,
    peakMb: peakOf(ours),
    comparisons: comparisons.length > 0 ? comparisons : fromVerdicts(report),
  };
}
