// Compressing or decompressing a few kilobytes costs less than handing them to another thread. So it is done
// here while the event loop's turn has time. Calls beyond that wait for the next turn, and when there are many,
// most of them share one background job. Undefined is the answer to anything out of the ordinary, a failure
// included: the call then goes the usual way, which says why.

import { hasTimeThisTurn, onNextTurn } from '../../base/event-loop';
import { Queue } from '../../base/queue';
import { binding } from '../../binding';
import { type Coding, transformBytes } from '../../engine/codec';
import { runAsync, runSync } from '../../engine/drivers';
import { type CodingRequest, transformEach } from '../../engine/jobs/codec';

// Hostile input can take far longer for its size than ordinary input does.
const LARGEST_INPUT = 16 * 1024;
const LARGEST_OUTPUT = 256 * 1024;
const FEWEST_IN_A_JOB = 4;
const MOST_IN_A_JOB = 32;

/** The other formats take too long to set up. A decoder that is given no format sees gzip's or zlib's first bytes. */
function isDeflated({ format }: Coding, bytes: Uint8Array): boolean {
  if (format) return format === 'gzip' || format === 'zlib' || format === 'deflate';
  return (bytes[0] === 0x1f && bytes[1] === 0x8b) || ((bytes[0] ?? 0) & 0x8f) === 8;
}

export function briefRequest(coding: Coding, bytes: Uint8Array): CodingRequest | undefined {
  if (bytes.length > LARGEST_INPUT || coding.onWarning || !isDeflated(coding, bytes)) return undefined;
  const maxOutputSize = Math.min(coding.maxOutputSize ?? LARGEST_OUTPUT, LARGEST_OUTPUT);
  return {
    coding: {
      format: coding.format,
      decode: coding.decode,
      level: coding.level,
      tuning: coding.tuning,
      maxOutputSize,
    },
    bytes,
  };
}

export function codeHere(request: CodingRequest): Buffer | undefined {
  try {
    return runSync(transformBytes(request), { threads: 1 });
  } catch {
    return undefined;
  }
}

const waiting = new Queue<{ request: CodingRequest; answer: (output: Buffer | undefined) => void }>();
let jobsRunning = 0;

async function handOver(count: number): Promise<void> {
  const calls = Array.from({ length: count }, () => waiting.take()).filter((call) => call !== undefined);
  jobsRunning++;
  const coding = transformEach({ requests: calls.map(({ request }) => request) }, { quiet: true });
  const outputs = await runAsync(coding, { threads: 1 }).catch(() => []);
  jobsRunning--;
  for (const [index, { answer }] of calls.entries()) answer(outputs[index]);
}

function takeTurn(): void {
  const share = (): number => Math.min(Math.floor((3 * waiting.length) / 4), MOST_IN_A_JOB);
  while (share() >= FEWEST_IN_A_JOB && jobsRunning < binding().usableCores() - 1) handOver(share());
  do {
    const call = waiting.take();
    call?.answer(codeHere(call.request));
  } while (waiting.length > 0 && hasTimeThisTurn());
  if (waiting.length > 0) onNextTurn(takeTurn);
}

/** The bytes must not change meanwhile. */
export function codeSoon(request: CodingRequest): Promise<Buffer | undefined> {
  if (waiting.length === 0) onNextTurn(takeTurn);
  return new Promise((answer) => waiting.add({ request, answer }));
}
