import { hasTimeThisTurn } from '../../base/event-loop';
import { binding } from '../../binding';
import { transformBytes } from '../../engine/codec';
import { runSync } from '../../engine/drivers';
import { abortedError } from '../../error';
import { PromiseCall } from '../call/promise-call';
import * as check from '../options/check';
import { KNOWN } from '../options/known-options';
import { briefRequest, codeHere, codeSoon } from './brief-coding';
import { blamingText, codingFor } from './coding';

function asynchronously(decode: boolean): (data: unknown, options: unknown) => Promise<Buffer> {
  return async (data, given) => {
    let bytes = check.data(data, 'data');
    const options = check.options(given, decode ? KNOWN.decompress : KNOWN.compress);
    const coding = codingFor(options, decode);
    const { common } = options;
    const brief = common.signal?.aborted || common.onProgress ? undefined : briefRequest(coding, bytes);
    const isNow = brief && hasTimeThisTurn();
    const made = isNow ? codeHere(brief) : undefined;
    if (made && !common.signal) return made;
    if (brief && !made) bytes = Buffer.from(bytes);
    return PromiseCall.make(common, async (call) => {
      const output = brief && (await (isNow ? made : codeSoon({ coding: brief.coding, bytes })));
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
