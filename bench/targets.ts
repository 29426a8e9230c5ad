import { MB, type Result, type Target, type Verdict } from './row';

const SIZE_LIMIT_PERCENT = 2;
const LOSS_LIMIT_PERCENT = 5;
export const MEMORY_LIMIT_MB = 256;

/** Against a command, the whole process counts on both sides. Between libraries, only the call does. */
export function speedup(ours: Result, peer: Result): number {
  if (ours.callMs === undefined || peer.callMs === undefined) return peer.processMs / ours.processMs;
  return peer.callMs / ours.callMs;
}

/** Makes the verdicts against the fastest of `peers`, all of which must have been measured. */
function against(peers: string[], target: string, judge: (ours: Result, peer: Result) => Verdict[]): Target {
  return (ours, results) => {
    const found = peers.map((peer) =>
      results.filter(({ name }) => name === peer || name.startsWith(`${peer} (`)),
    );
    const [fastest] = found.flat().sort((left, right) => speedup(ours, left) - speedup(ours, right));
    if (fastest && found.every((ways) => ways.length > 0)) return judge(ours, fastest);
    return [{ target, found: 'not measured', met: false }];
  };
}

function sizeVerdict(ours: Result, peer: Result): Verdict {
  const percent = 100 * (ours.outputBytes / peer.outputBytes - 1);
  return {
    target: `at most ${SIZE_LIMIT_PERCENT}% larger than ${peer.name}`,
    found: `${percent > 0 ? '+' : ''}${percent.toFixed(2)}%`,
    met: percent <= SIZE_LIMIT_PERCENT,
  };
}

/** Without `wanted`, the ratio is only reported. */
export function faster(wanted: number | undefined, ...peers: string[]): Target {
  const whom = peers.length > 1 ? `the fastest of ${peers.join(', ')}` : peers.join();
  const target = wanted === undefined ? `beside ${whom}` : `${wanted}x ${whom}`;
  return against(peers, target, (ours, peer) => {
    const ratio = speedup(ours, peer);
    const met = wanted === undefined ? undefined : ratio >= wanted;
    const found = `${ratio.toFixed(2)}x${peer.name === whom ? '' : ` ${peer.name}`}`;
    return [{ target, found, met, speedup: { ratio, peer: peer.name } }];
  });
}

/** `faster`, and within the size limit of the same peer. */
export function fasterAndAsSmall(wanted: number, ...peers: string[]): Target {
  const size = against(peers, 'size', (ours, peer) => [sizeVerdict(ours, peer)]);
  return (ours, results) => [...faster(wanted, ...peers)(ours, results), ...size(ours, results)];
}

/** Against an earlier build of ours, so that a loss shows. */
export function noLoss(ours: Result, earlier: Result, isTimed: boolean): Verdict[] {
  const ratio = speedup(ours, earlier);
  const target = `at most ${LOSS_LIMIT_PERCENT}% slower than ${earlier.name}`;
  const speed = { target, found: `${ratio.toFixed(2)}x`, met: ratio >= 1 - LOSS_LIMIT_PERCENT / 100 };
  return [
    ...(isTimed ? [speed] : []),
    ...(ours.outputBytes > 1000 && ours.outputBytes !== earlier.outputBytes
      ? [sizeVerdict(ours, earlier)]
      : []),
  ];
}

export function smaller(wanted: number, peerName: string): Target {
  const target = `${wanted}x smaller than ${peerName}`;
  return against([peerName], target, (ours, peer) => {
    const ratio = peer.outputBytes / ours.outputBytes;
    return [{ target, found: `${ratio.toFixed(2)}x`, met: ratio >= wanted }];
  });
}

export function atMostTimesAsLong(limit: number, peerName: string): Target {
  const target = `at most ${limit}x the time of ${peerName}`;
  return against([peerName], target, (ours, peer) => {
    const ratio = 1 / speedup(ours, peer);
    return [{ target, found: `${ratio.toFixed(2)}x`, met: ratio <= limit }];
  });
}

export function atMost(limit: number, label: string): Target {
  return ({ figures }) => {
    const value = figures[label] ?? Number.NaN;
    return [
      { target: `${label}: at most ${limit}`, found: `${Number(value.toFixed(2))}`, met: value <= limit },
    ];
  };
}

export function memoryUnder(limitMb: number): Target {
  return ({ peakBytes }) => [
    {
      target: `under ${limitMb} MB of memory`,
      found: `${Math.round(peakBytes / MB)} MB`,
      met: peakBytes < limitMb * MB,
    },
  ];
}

/** A figure of ours against the lowest of the peers'. */
export function noMoreThan(label: string): Target {
  return (ours, results) => {
    const least = Math.min(
      ...results.filter((result) => result !== ours).map(({ figures }) => figures[label] ?? Number.NaN),
    );
    return atMost(least, label)(ours, results);
  };
}

export const boundedMemory = memoryUnder(MEMORY_LIMIT_MB);
