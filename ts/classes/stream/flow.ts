// Taking from a stream's source and giving to its sink, for the program and for methods alike.

import { type Operation, waitUntil } from '../../engine/operation';
import { ZipwrightError } from '../../error';
import { createTextDecoder } from '../../text/charsets';
import { NO_BYTES } from '../../text/coder';
import { asFailure } from '../runtime/failure';
import { isOperation, raise } from '../runtime/method-call';
import type { SinkWrite } from './file-sink';
import type { StreamModel } from './model';
import { BrokenStream, type Pipe, timedOut } from './pipe';
import type { Source } from './source';

export const FAIL_REASONS = { none: 0, timeout: 1, aborted: 2, ended: 3, fatal: 4, memory: 5 };

export class StreamEnded extends ZipwrightError {}

export function failReasonOf(error: unknown): number {
  if (error instanceof StreamEnded) return FAIL_REASONS.ended;
  const code = error instanceof BrokenStream ? undefined : asFailure(error)?.code;
  if (code === 'TIMEOUT') return FAIL_REASONS.timeout;
  if (code === 'ABORTED') return FAIL_REASONS.aborted;
  return code === 'ENOMEM' ? FAIL_REASONS.memory : FAIL_REASONS.fatal;
}

export function* readSource(source: Source, size: number): Operation<Buffer> {
  const chunk = source.read(size);
  return isOperation(chunk) ? yield* chunk : chunk;
}

/** Empty at the end. The pipe is asked for anew, since a method may replace it during the wait. */
export function* readPipe(pipe: () => Pipe, timeoutMs: number): Operation<Buffer> {
  if (!(yield* waitUntil(() => pipe().readable, timeoutMs))) throw timedOut('no data arrived', timeoutMs);
  const { hasData, failure } = pipe();
  if (hasData) return pipe().take();
  if (failure) throw failure;
  return NO_BYTES;
}

/** Raises the data events. */
export function announce(stream: StreamModel, bytes: Buffer): void {
  if (bytes.length === 0) return;
  if (stream.OnBinaryData) raise(stream.OnBinaryData.bind(stream.facade), Buffer.from(bytes));
  if (!stream.OnTextData) return;
  stream.writing.text ??= createTextDecoder(stream.StringCharset);
  announceText(stream, stream.writing.text.write(bytes));
}

export function announceText(stream: StreamModel, text: string | undefined): void {
  if (text) raise(stream.OnTextData?.bind(stream.facade), text);
}

function sinkWrite(stream: StreamModel): SinkWrite {
  const sourcePath = stream.SourceFile || (stream.upstream?.SourceFile ?? '');
  return { append: stream.SinkFileAppend, tentative: stream.work !== undefined, sourcePath };
}

/** The pipe that is the sink, unless a file is. */
function sinkPipe(stream: StreamModel): Pipe {
  return stream.downstream?.upstreamInput ?? stream.reading.output;
}

/** Whether the sink has room, or will have without the program's help. */
export function sinkIsMoving(stream: StreamModel): boolean {
  return stream.writing.file !== undefined || sinkPipe(stream).writable || sinkPipe(stream).isDraining();
}

export function requireOpenSink({ writing }: StreamModel): void {
  if (writing.closed) throw writing.failure ?? new StreamEnded('EPIPE', 'the stream is closed for writing');
}

/** A pipe keeps `bytes`. */
export function* writeSink(stream: StreamModel, bytes: Buffer, timeoutMs: number): Operation<void> {
  const { writing } = stream;
  if (writing.file) yield* writing.file.write(bytes, sinkWrite(stream));
  else yield* sinkPipe(stream).write(bytes, timeoutMs);
  writing.sent += bytes.length;
}

export function* closeSink(stream: StreamModel): Operation<void> {
  const { writing, reading } = stream;
  announceText(stream, writing.text?.end());
  if (writing.file) yield* writing.file.finish(sinkWrite(stream));
  else if (sinkPipe(stream).failure) throw sinkPipe(stream).failure;
  else sinkPipe(stream).close();
  writing.closed = true;
  if (reading.converted) reading.output.close();
}

/** Leaves a file as it was, and makes sure that no reader takes the failure for the end. */
export function failSink(stream: StreamModel, cause: unknown): void {
  const { writing, reading } = stream;
  writing.closed = true;
  writing.failure = new BrokenStream(cause);
  writing.file?.close();
  sinkPipe(stream).fail(cause);
  reading.output.fail(cause);
}
