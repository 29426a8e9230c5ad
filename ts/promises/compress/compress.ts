import { hasTimeThisTurn } from '../../base/event-loop';
import { binding } from '../../binding';
import { transformBytes } from '../../engine/codec';
import { runSync } from '../../engine/drivers';
import { abortedError } from '../../error';
import { PromiseCall } from '../call/promise-call';
import * as check from '../options/check';
import { KNOWN } from '../options/known-options';
import { blamingText, codingFor } from './coding';
import { codeInline, isWorthWaitingFor, mayCodeInline, sharedNextTurn } from './inline-coding';

function asynchronously(decode: boolean): (data: unknown, options: unknown) => Promise<Buffer> {
  return async (data, given) => {
    let bytes = check.data(data, 'data');
    const options = check.options(given, decode ? KNOWN.decompress : KNOWN.compress);
    const coding = codingFor(options, decode);
    const { common } = options;
    const isSmall = !common.signal?.aborted && !common.onProgress && mayCodeInline(coding, bytes);
    const runsNow = isSmall && hasTimeThisTurn();
    let output = runsNow ? codeInline(coding, bytes) : undefined;
    if (output && !common.signal) return output;
    const waits = isSmall && !runsNow && isWorthWaitingFor(bytes);
    // The caller may change its bytes as soon as this function has returned.
    if (waits) bytes = Buffer.from(bytes);
    return PromiseCall.make(common, async (call) => {
      // An abort that comes right after the call still counts.
      if (output) await undefined;
      if (waits) await sharedNextTurn();
      if (waits && hasTimeThisTurn()) output = codeInline(coding, bytes);
      call.checkStopped();
      if (output) return output;
      call.totals = { bytesTotal: bytes.length };
      const coded = await call.track(transformBytes({ coding, bytes }));
      call.complete();
      return coded;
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
export const compressSync = blocking(false);

const decode = asynchronously(true);
const decodeSync = blocking(true);

export function decompress(data: unknown, options: unknown): Promise<Buffer> {
  const decoded = decode(data, options);
  return typeof data === 'string' ? decoded.catch((error) => Promise.reject(blamingText(error))) : decoded;
}

export function decompressSync(data: unknown, options: unknown): Buffer {
  try {
    return decodeSync(data, options);
  } catch (error) {
    throw typeof data === 'string' ? blamingText(error) : error;
  }
}

const crcSeed = check.integer(0, 0xffffffff);

export function crc32(data: unknown, seed: unknown = 0): number {
  return binding().crc32(check.data(data, 'data'), crcSeed(seed, 'seed'));
}
