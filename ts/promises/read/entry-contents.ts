// The contents of one entry of a directory, or a part of them, with the password asked for as needed.

import type { Span } from '../../engine/ranges';
import { joined } from '../call/chunks';
import type { PromiseCall } from '../call/promise-call';
import * as check from '../options/check';
import type { Directory } from './archive-reader';
import type { Passwords } from './passwords';

/** Both inclusive, as `fs.createReadStream` has them. */
export interface ByteRange {
  start: number;
  end: number;
}

export function byteRangeOf(options: check.Fields): ByteRange | undefined {
  const start = options.get('start', check.integer(0, Number.MAX_SAFE_INTEGER));
  const end = options.get('end', check.integer(start ?? 0));
  if (start === undefined && end === undefined) return undefined;
  return { start: start ?? 0, end: end ?? Number.POSITIVE_INFINITY };
}

export interface EntryRequest {
  directory: Directory;
  index: number;
  name: string;
  size: number;
  passwords: Passwords;
  range?: ByteRange | undefined;
}

/** Undefined for the whole entry. What lies past its end is left out. */
function spanOf({ range, size }: EntryRequest): Span | undefined {
  if (!range || (range.start === 0 && range.end >= size - 1)) return undefined;
  return { offset: range.start, length: Math.max(0, Math.min(range.end + 1, size) - range.start) };
}

async function* within({ offset, length }: Span, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let position = 0;
  for await (const chunk of chunks) {
    const part = chunk.subarray(Math.max(0, offset - position), offset + length - position);
    position += chunk.length;
    if (part.length > 0) yield part;
    if (position >= offset + length) return;
  }
}

/** Reports its progress to `call`. */
export async function* entryChunks(request: EntryRequest, call: PromiseCall): AsyncGenerator<Buffer> {
  const { directory, index, name, size, passwords } = request;
  const span = spanOf(request);
  call.totals = { bytesTotal: span?.length ?? size, entriesTotal: 1 };
  call.entryName = name;
  const open = (password: string | undefined): AsyncGenerator<Buffer> => {
    if (!span) return directory.chunks(index, password, call);
    return directory.part?.(index, span, call) ?? within(span, directory.chunks(index, password, call));
  };
  if (span?.length !== 0) {
    for await (const chunk of passwords.canAsk
      ? passwords.useForChunks(name, call, open)
      : open(passwords.latest)) {
      call.advance(chunk.length);
      yield chunk;
    }
  }
  call.complete();
}

export async function entryBytes(request: EntryRequest, call: PromiseCall): Promise<Buffer> {
  const { directory, index, name, size, passwords } = request;
  const span = spanOf(request);
  call.totals = { bytesTotal: size, entriesTotal: 1 };
  call.entryName = name;
  if (!span) call.advance(0);
  const whole = span
    ? undefined
    : await passwords.use(name, call, async (password) => directory.whole?.(index, password, call));
  if (!whole) return joined(entryChunks(request, call), name, span?.length ?? size);
  call.complete();
  return whole;
}
