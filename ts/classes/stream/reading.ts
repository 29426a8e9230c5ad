// The Read methods. Each gathers bytes until it has what it wants and only then takes them, so one that
// fails or times out loses nothing.

import type { Operation } from '../../engine/operation';
import { ZipwrightError } from '../../error';
import { findCharset } from '../../text/charset-names';
import { bomOf, couldGrowIntoBom, createTextDecoder, encodeText, formOfBom } from '../../text/charsets';
import { checkEncoding, createBinaryEncoder, encodeBinary } from '../../text/encodings';
import { asFailure, invalid } from '../runtime/failure';
import { lastChanceToAbort, raise } from '../runtime/method-call';
import type { BinDataModel } from '../support/bin-data';
import type { StringBuilderModel } from '../support/string-builder';
import { announceText, FAIL_REASONS, failReasonOf, readPipe, readSource, StreamEnded } from './flow';
import type { StreamModel } from './model';

function* read<Value>(stream: StreamModel, body: () => Operation<Value>): Operation<Value> {
  stream.ReadFailReason = FAIL_REASONS.none;
  stream.reading.isStuck = false;
  try {
    if (!stream.CanRead) throw new ZipwrightError('EBADF', 'the stream has a sink but no source');
    if (stream.exhausted) throw new StreamEnded('ENODATA', 'the stream has already ended');
    return yield* body();
  } catch (error) {
    stream.ReadFailReason = failReasonOf(error);
    stream.reading.isStuck = stream.ReadFailReason >= FAIL_REASONS.fatal && asFailure(error) !== undefined;
    throw error;
  }
}

/** Waits for more unread bytes. False at the end. */
function* gather(stream: StreamModel): Operation<boolean> {
  const source = stream.directSource;
  const chunk = yield* source
    ? readSource(source, stream.DefaultChunkSize)
    : readPipe(() => stream.reading.output, Math.max(0, stream.ReadTimeoutMs));
  stream.reading.unread.add(chunk);
  if (chunk.length === 0) stream.ReadFailReason = FAIL_REASONS.ended;
  return chunk.length > 0;
}

// Counts the bytes and raises the data events, unless the method that produced them already has.
function take(stream: StreamModel, count?: number, text?: string): Buffer {
  const { reading } = stream;
  lastChanceToAbort();
  const bytes = reading.unread.take(count);
  if (reading.converted) return bytes;
  reading.received += bytes.length;
  if (reading.filled || bytes.length === 0) return bytes;
  if (stream.OnBinaryData) raise(stream.OnBinaryData, Buffer.from(bytes));
  announceText(stream, text);
  return bytes;
}

export function ReadBytes(stream: StreamModel): Operation<Buffer> {
  return read(stream, function* () {
    if (stream.reading.unread.length === 0) yield* gather(stream);
    return take(stream);
  });
}

function* gatherUpTo(stream: StreamModel, count: number): Operation<void> {
  if (count < 0) throw invalid(`the number of bytes is negative: ${count}`);
  while (stream.reading.unread.length < count && (yield* gather(stream)));
}

export function ReadNBytes(stream: StreamModel, count: number): Operation<Buffer> {
  return read(stream, function* () {
    yield* gatherUpTo(stream, count);
    return take(stream, count);
  });
}

export function* ReadBd(stream: StreamModel, data: BinDataModel): Operation<void> {
  data.append(yield* ReadBytes(stream));
}

// `json` and `html` encode text, so a character that the chunk splits is left for the next read.
export function ReadBytesENC(stream: StreamModel, encoding: string): Operation<string> {
  return read(stream, function* () {
    for (let hasMore = true; ; hasMore = yield* gather(stream)) {
      const encoder = createBinaryEncoder(encoding);
      const { bytes } = stream.reading.unread;
      const text = encoder.write(bytes);
      const held = hasMore ? (encoder.heldLength ?? 0) : 0;
      if (hasMore && held === bytes.length) continue;
      const whole = held > 0 ? text : text + encoder.end();
      take(stream, bytes.length - held);
      return whole;
    }
  });
}

export function ReadNBytesENC(stream: StreamModel, count: number, encoding: string): Operation<string> {
  return read(stream, function* () {
    checkEncoding(encoding);
    yield* gatherUpTo(stream, count);
    const text = encodeBinary(stream.reading.unread.bytes.subarray(0, count), encoding);
    take(stream, count);
    return text;
  });
}

/** The charset of the text ahead, and the length of the BOM that comes before it. */
function* charsetAhead(stream: StreamModel): Operation<[charset: string, bomLength: number]> {
  const asked = stream.StringCharset;
  if (stream.reading.unread.atStart && findCharset(asked).yieldsToBom) {
    while (couldGrowIntoBom(stream.reading.unread.bytes) && (yield* gather(stream)));
    const charset = formOfBom(stream.reading.unread.bytes);
    if (charset) {
      stream.reading.unread.marked = { charset, instead: asked };
      return [charset, bomOf(charset).length];
    }
  }
  const { marked } = stream.reading.unread;
  return [marked?.instead === asked ? marked.charset : asked, 0];
}

export function ReadString(stream: StreamModel): Operation<string> {
  return read(stream, function* () {
    let [charset, decoded] = yield* charsetAhead(stream);
    const decoder = createTextDecoder(charset, { keepBom: true });
    for (;;) {
      const { bytes } = stream.reading.unread;
      let text = decoder.write(bytes.subarray(decoded));
      decoded = bytes.length;
      if (!text && (yield* gather(stream))) continue;
      text ||= decoder.end();
      take(stream, decoded - decoder.heldLength, text);
      return text;
    }
  });
}

export function* ReadSb(stream: StreamModel, builder: StringBuilderModel): Operation<void> {
  const text = yield* ReadString(stream);
  builder.text += text;
}

// Nothing past the match is decoded, since what follows need not be text. The match's bytes may also
// occur inside other characters, so only decoding confirms it.
export function ReadUntilMatch(stream: StreamModel, match: string): Operation<string> {
  return read(stream, function* () {
    if (match === '') throw invalid('the text to match is empty');
    let [charset, decoded] = yield* charsetAhead(stream);
    const decoder = createTextDecoder(charset, { keepBom: true });
    const wanted = encodeText(match, charset);
    let text = '';
    for (let from = decoded, found = false; !found; ) {
      const { bytes } = stream.reading.unread;
      const at = bytes.indexOf(wanted, from);
      from = at >= 0 ? at + 1 : Math.max(from, bytes.length - wanted.length + 1);
      if (at < 0 && (yield* gather(stream))) continue;
      const end = at >= 0 ? at + wanted.length : bytes.length;
      text += decoder.write(bytes.subarray(decoded, end)) + (at >= 0 ? '' : decoder.end());
      decoded = end;
      found = at < 0 || (decoder.heldLength === 0 && text.endsWith(match));
    }
    take(stream, decoded, text);
    return text;
  });
}

export function ReadToCRLF(stream: StreamModel): Operation<string> {
  return ReadUntilMatch(stream, '\r\n');
}
