import type { Operation } from '../../engine/operation';
import { ZipwrightError } from '../../error';
import { invalid } from '../runtime/failure';
import { currentCall, note } from '../runtime/method-call';
import type { StreamModel } from './model';
import { convertStream } from './work';
import { withBom } from './writing';

export { StreamModel } from './model';
export * from './reading';
export * from './writing';

function unlink(from: StreamModel | undefined): void {
  if (!from) return;
  if (from.work) throw new ZipwrightError('BUSY', 'a task is writing to the stream');
  if (from.downstream) from.downstream.upstream = undefined;
  from.downstream = undefined;
}

export function SetSourceBytes(stream: StreamModel, bytes: Buffer): void {
  if (stream.SourceFile) note('warning', 'the bytes are not used, because SourceFile is set');
  unlink(stream.upstream);
  stream.restartReading(Buffer.from(bytes));
}

export function SetSourceString(stream: StreamModel, text: string, charset: string): void {
  SetSourceBytes(stream, withBom(stream.StringBom, text, charset));
}

export function SetSinkStream(from: StreamModel, to: StreamModel): void {
  if (from.downstream === to) return;
  for (let next: StreamModel | undefined = to; next; next = next.downstream) {
    if (next === from) throw invalid('the streams would form a loop');
  }
  // A task may already be waiting on `to`, and goes on waiting.
  const isSpent = to.reading.source || to.reading.input.closed;
  const isInUse = to.activeCalls.some((call) => call !== currentCall());
  if (isSpent && isInUse) throw new ZipwrightError('BUSY', 'the other stream is in use');
  if (from.SinkFile) note('warning', 'the other stream gets nothing, because SinkFile is set');
  if (to.SourceFile) note('warning', 'the other stream is not read, because SourceFile is set');
  unlink(from);
  unlink(to.upstream);
  if (isSpent) to.restartReading();
  if (from.writing.closed) from.restartWriting();
  from.downstream = to;
  to.upstream = from;
}

export function SetSourceStream(to: StreamModel, from: StreamModel): void {
  SetSinkStream(from, to);
}

export function Reset(stream: StreamModel): void {
  unlink(stream.upstream);
  stream.downstream?.upstreamInput.fail(new ZipwrightError('EPIPE', 'its source was reset before its end'));
  unlink(stream);
  stream.restartReading();
  stream.restartWriting();
  stream.Length = -1;
  stream.ReadFailReason = 0;
  stream.WriteFailReason = 0;
}

export function RunStream(stream: StreamModel): Operation<void> {
  if (!stream.hasSource) throw invalid('the stream has no source');
  return convertStream(stream, function* (next, emit) {
    for (let chunk = yield* next(); chunk.length > 0; chunk = yield* next()) yield* emit(chunk);
  });
}
