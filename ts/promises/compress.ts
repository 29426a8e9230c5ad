import { binding } from '../binding';
import { type Coding, transformBytes } from '../engine/codec';
import { runSync } from '../engine/drivers';
import { isBrief } from '../engine/run';
import { abortedError, ZipwrightError } from '../error';
import * as check from './check';
import { codingFor } from './coding';
import { KNOWN } from './known-options';
import { PromiseCall } from './promise-call';

// Hostile input can take far longer for its size than ordinary input does.
const LARGEST_BRIEF_INPUT = 16 * 1024;
const LARGEST_BRIEF_OUTPUT = 256 * 1024;
const USUAL_EXPANSION = 4;

/** The other formats take too long to set up. A decoder that is given no format sees gzip's or zlib's first bytes. */
function isDeflated({ format }: Coding, bytes: Uint8Array): boolean {
  if (format) return format === 'gzip' || format === 'zlib' || format === 'deflate';
  return (bytes[0] === 0x1f && bytes[1] === 0x8b) || ((bytes[0] ?? 0) & 0x8f) === 8;
}

/** The output, if making it here is cheaper than a hop to another thread. Any failure is left for that thread to meet. */
function codeBriefly(coding: Coding, bytes: Uint8Array): Buffer | undefined {
  if (
    bytes.length > LARGEST_BRIEF_INPUT ||
    !isDeflated(coding, bytes) ||
    coding.onWarning ||
    !isBrief(bytes.length)
  )
    return undefined;
  const maxOutputSize = Math.min(coding.maxOutputSize ?? LARGEST_BRIEF_OUTPUT, LARGEST_BRIEF_OUTPUT);
  try {
    return runSync(transformBytes({ coding: { ...coding, maxOutputSize }, bytes }), { threads: 1 });
  } catch (error) {
    if (error instanceof ZipwrightError) return undefined;
    throw error;
  }
}

function asynchronously(decode: boolean): (data: unknown, options: unknown) => Promise<Buffer> {
  return async (data, given) => {
    const bytes = check.data(data, 'data');
    const options = check.options(given, decode ? KNOWN.decompress : KNOWN.compress);
    const coding = codingFor(options, decode);
    const { common } = options;
    const brief = common.signal?.aborted || common.onProgress ? undefined : codeBriefly(coding, bytes);
    if (brief && !common.signal) return brief;
    return PromiseCall.make(common, async (call) => {
      call.totals = { bytesTotal: bytes.length };
      const work = bytes.length * (decode ? USUAL_EXPANSION : 1);
      const output = await (brief ?? call.track(transformBytes({ coding, bytes }, { bytes: work })));
      if (brief) call.checkStopped();
      call.complete();
      return output;
    });
  };
}

function blocking(decode: boolean): (data: unknown, options: unknown) => Buffer {
  return (data, given) => {
    const bytes = check.data(data, 'data');
    const options = check.options(given, decode ? KNOWN.decompress : KNOWN.compress);
    const { threads, signal, onProgress } = options.common;
    const coding = codingFor(options, decode);
    if (signal?.aborted) throw abortedError(signal.reason);
    const output = runSync(transformBytes({ coding, bytes }), { threads });
    onProgress?.({
      bytesDone: bytes.length,
      bytesTotal: bytes.length,
      entriesDone: 0,
      entriesTotal: undefined,
    });
    return output;
  };
}

export const compress = asynchronously(false);
export const decompress = asynchronously(true);
export const compressSync = blocking(false);
export const decompressSync = blocking(true);

const crcSeed = check.integer(0, 0xffffffff);

export function crc32(data: unknown, seed: unknown = 0): number {
  return binding().crc32(check.data(data, 'data'), crcSeed(seed, 'seed'));
}
