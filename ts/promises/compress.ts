import { binding } from '../binding';
import { transformBytes } from '../engine/codec';
import { runSync } from '../engine/drivers';
import { abortedError } from '../error';
import * as check from './check';
import { codingFor } from './coding';
import { PromiseCall } from './promise-call';

function asynchronously(decode: boolean): (data: unknown, options: unknown) => Promise<Buffer> {
  return async (data, given) => {
    const bytes = check.data(data, 'data');
    const options = new check.Fields(given);
    const coding = codingFor(options, decode);
    return PromiseCall.make(options.common, async (call) => {
      call.totals = { bytesTotal: bytes.length };
      const output = await call.track(transformBytes({ coding, bytes }));
      call.complete();
      return output;
    });
  };
}

function blocking(decode: boolean): (data: unknown, options: unknown) => Buffer {
  return (data, given) => {
    const bytes = check.data(data, 'data');
    const options = new check.Fields(given);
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
