// How a method of any class works on a stream: it fills the sink, or converts the source into it.

import { type Operation, reportProgress } from '../../engine/operation';
import { notifyWaiters } from '../../engine/run';
import { ZipwrightError } from '../../error';
import { NO_BYTES } from '../../text/coder';
import { currentCall, lastChanceToAbort } from '../runtime/method-call';
import {
  announce,
  closeSink,
  failReasonOf,
  failSink,
  readPipe,
  readSource,
  requireOpenSink,
  sinkIsMoving,
  writeSink,
} from './flow';
import { DEFAULT_CHUNK_SIZE, DEFAULT_TIMEOUT_MS, type StreamModel } from './model';
import { Pipe } from './pipe';
import { Unread } from './unread';

/** Hands over output, which the stream may keep. */
export type Emit = (bytes: Buffer) => Operation<void>;
/** Takes the next chunk of input, which is empty at the end. */
export type Next = () => Operation<Buffer>;

const BULK_CHUNK_SIZE = 1024 * 1024;

// The program's own reads and writes use these timeouts too. A short one set for polling must not end a task.
function timeoutFor(stream: StreamModel, milliseconds: number): number {
  const isShared = milliseconds <= 0 || (stream.work === 'converts' && !stream.hasSource && !stream.hasSink);
  return isShared ? Math.max(milliseconds, DEFAULT_TIMEOUT_MS) : milliseconds;
}

function emitter(stream: StreamModel): Emit {
  const call = currentCall();
  const handlersAreSink =
    !stream.hasSink && stream.hasDataHandler && (call.blocking || call.model === stream);
  return function* emit(bytes) {
    announce(stream, bytes);
    if (handlersAreSink) {
      stream.writing.sent += bytes.length;
      return;
    }
    try {
      yield* writeSink(stream, bytes, timeoutFor(stream, stream.WriteTimeoutMs));
    } catch (error) {
      stream.WriteFailReason = failReasonOf(error);
      throw error;
    }
  };
}

function* workOn(
  stream: StreamModel,
  work: StreamModel['work'],
  body: () => Operation<void>,
): Operation<void> {
  const sharesFile =
    (stream.directSource && stream.isBusyWith('Read')) || (stream.hasSink && stream.isBusyWith('Write'));
  if (stream.work || sharesFile) throw new ZipwrightError('BUSY', 'the stream is in use');
  requireOpenSink(stream);
  const call = currentCall();
  const isGuest = call.model !== stream;
  // This lets the stream's own AbortCurrent reach the call.
  if (isGuest) stream.enter(call);
  stream.work = work;
  try {
    yield* body();
    lastChanceToAbort();
    yield* closeSink(stream);
  } catch (error) {
    failSink(stream, error);
    throw error;
  } finally {
    stream.work = undefined;
    if (isGuest) stream.leave(call);
    notifyWaiters();
  }
}

/** Closes the sink once `produce` has ended, and fails it if that fails. */
export function fillStream(stream: StreamModel, produce: (emit: Emit) => Operation<void>): Operation<void> {
  return workOn(stream, 'fills', () => {
    stream.reading.filled = !stream.hasSink;
    // What the program reads is now the output, whatever source the stream has.
    if (stream.reading.source && !stream.hasSink) stream.reading.output = new Pipe();
    return produce(emitter(stream));
  });
}

function taker(stream: StreamModel, readAhead: Buffer): Next {
  const { reading } = stream;
  const { source, input } = reading;
  const total = stream.Length;
  const size =
    stream.DefaultChunkSize === DEFAULT_CHUNK_SIZE && !stream.hasDataHandler
      ? BULK_CHUNK_SIZE
      : stream.DefaultChunkSize;
  let first = readAhead;
  return function* next() {
    yield* reportProgress(reading.received, total);
    let chunk = first;
    first = NO_BYTES;
    try {
      if (chunk.length === 0) {
        chunk = yield* source
          ? readSource(source, size)
          : readPipe(() => input, timeoutFor(stream, stream.ReadTimeoutMs));
      }
    } catch (error) {
      stream.ReadFailReason = failReasonOf(error);
      throw error;
    }
    reading.received += chunk.length;
    return chunk;
  };
}

/** As `fillStream`, for a method that also reads the source, from where the program left it. */
export function convertStream(
  stream: StreamModel,
  convert: (next: Next, emit: Emit) => Operation<void>,
): Operation<void> {
  return workOn(stream, 'converts', function* () {
    const { reading } = stream;
    if (reading.converted)
      throw new ZipwrightError('EPIPE', 'the source has been used: set it again, or call Reset');
    const next = taker(stream, reading.unread.take());
    reading.unread = new Unread();
    reading.output = new Pipe();
    reading.input.isDraining = () => sinkIsMoving(stream);
    try {
      yield* convert(next, emitter(stream));
    } catch (error) {
      reading.input.abandon(error);
      throw error;
    } finally {
      reading.source?.close();
    }
  });
}
