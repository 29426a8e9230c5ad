import { Readable } from 'node:stream';
import type { PromiseCall } from './promise-call';

/**
 * A Readable that takes one chunk from `chunks` whenever its reader has room. Destroying it stops the
 * work, and it emits `close` only once the generator has cleaned up. So does `cleanUp`, which runs even
 * if the generator never started.
 */
export function readableFrom(
  call: PromiseCall,
  chunks: AsyncGenerator<Buffer, unknown>,
  cleanUp: () => unknown,
): Readable {
  const stream = new Readable({
    read(): void {
      chunks.next().then(
        (next) => this.push(next.done ? null : next.value),
        (error: unknown) => this.destroy(call.blame(error) as Error),
      );
    },
    destroy(error, done): void {
      call.stop(error ?? undefined);
      call.end();
      const closed = (): void => done(error);
      chunks.return(undefined).finally(cleanUp).then(closed, closed);
    },
  });
  destroyOnAbort(stream, call);
  return stream;
}

/** An abort must also reach a stream that is idle because nobody reads it. */
export function destroyOnAbort(stream: Readable, call: PromiseCall): void {
  call.onStop((failure) => stream.destroyed || stream.destroy(failure()));
}
