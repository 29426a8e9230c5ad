// The Write methods. One that times out has written nothing, and may be tried again.

import { type Operation, reportProgress } from '../../engine/operation';
import { ZipwrightError } from '../../error';
import { bomOf, encodeText } from '../../text/charsets';
import { joinBytes, NO_BYTES } from '../../text/coder';
import { decodeBinary } from '../../text/encodings';
import { invalid } from '../runtime/failure';
import type { BinDataModel } from '../support/bin-data';
import type { StringBuilderModel } from '../support/string-builder';
import {
  announce,
  closeSink,
  FAIL_REASONS,
  failReasonOf,
  requireOpenSink,
  StreamEnded,
  writeSink,
} from './flow';
import type { StreamModel } from './model';

function* attempt(stream: StreamModel, body: () => Operation<void>): Operation<void> {
  stream.WriteFailReason = FAIL_REASONS.none;
  try {
    if (stream.work === 'fills' || (stream.work && stream.hasSource)) {
      throw new ZipwrightError('BUSY', 'a task is writing to the stream');
    }
    yield* body();
  } catch (error) {
    stream.WriteFailReason = failReasonOf(error);
    throw error;
  }
}

/** The stream keeps what `makeBytes` gives. */
function write(stream: StreamModel, makeBytes: () => Buffer): Operation<void> {
  return attempt(stream, function* () {
    const { reading, writing } = stream;
    if (!stream.CanWrite) throw new ZipwrightError('EBADF', 'the stream has a source but no sink');
    requireOpenSink(stream);
    const bytes = makeBytes();
    // Lets OnPercentDone abort while nothing has been written.
    yield* reportProgress(1, 1);
    const timeoutMs = Math.max(0, stream.WriteTimeoutMs);
    if (stream.writesFeedSource) {
      if (reading.input.closed) throw new StreamEnded('EPIPE', 'the stream is closed for writing');
      yield* reading.input.write(bytes, timeoutMs);
      if (!reading.converted) writing.sent += bytes.length;
    } else {
      yield* writeSink(stream, bytes, timeoutMs);
      announce(stream, bytes);
    }
    writing.begun ||= bytes.length > 0;
  });
}

export function WriteBytes(stream: StreamModel, bytes: Buffer): Operation<void> {
  return write(stream, () => Buffer.from(bytes));
}

export function WriteBd(stream: StreamModel, data: BinDataModel): Operation<void> {
  return WriteBytes(stream, data.bytes);
}

export function WriteByte(stream: StreamModel, value: number): Operation<void> {
  return write(stream, () => {
    if (value < 0 || value > 0xff) throw invalid(`a byte is from 0 to 255, not ${value}`);
    return Buffer.of(value);
  });
}

export function WriteBytesENC(stream: StreamModel, encoded: string, encoding: string): Operation<void> {
  return write(stream, () => decodeBinary(encoded, encoding));
}

export function withBom(wanted: boolean, text: string, charset: string): Buffer {
  return joinBytes(wanted ? bomOf(charset) : NO_BYTES, encodeText(text, charset));
}

export function WriteString(stream: StreamModel, text: string): Operation<void> {
  return write(stream, () => withBom(stream.StringBom && !stream.writing.begun, text, stream.StringCharset));
}

export function WriteSb(stream: StreamModel, builder: StringBuilderModel): Operation<void> {
  return WriteString(stream, builder.text);
}

export function WriteClose(stream: StreamModel): Operation<void> {
  return attempt(stream, function* () {
    const { reading, writing } = stream;
    if (writing.failure) throw writing.failure;
    if (stream.writesFeedSource) reading.input.close();
    else if (!writing.closed) yield* closeSink(stream);
  });
}
