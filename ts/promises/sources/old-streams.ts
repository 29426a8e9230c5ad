// Streams of readable-stream 2, such as JSZip's `nodeStream()`. Unlike Node's own, they cannot be iterated.

import { PassThrough, type Readable } from 'node:stream';
import { ZipwrightError } from '../../error';

type OldStream = Pick<Readable, 'on' | 'pipe'> &
  Partial<Pick<Readable, 'destroy' | 'destroyed'>> & {
    _readableState?: { ended?: boolean; endEmitted?: boolean };
  };

export const isOldStream = (value: unknown): value is OldStream =>
  ['on', 'pipe', 'read'].every((method) => typeof Object(value)[method] === 'function');

/** It takes nothing from the stream until it is iterated, but keeps a failure that comes before then. */
export class OldStreamChunks implements AsyncIterable<unknown> {
  #failure: Error | undefined;
  #copy: PassThrough | undefined;

  constructor(private readonly stream: OldStream) {
    stream.on('error', (error) => this.#fail(error));
    stream.on('close', () => this.#failIfCut());
  }

  get readableEnded(): boolean {
    return this.stream._readableState?.endEmitted === true;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<unknown> {
    if (this.stream.destroyed) this.#failIfCut();
    if (this.#failure) throw this.#failure;
    if (this.readableEnded) throw new ZipwrightError('EINVAL', 'the stream has already been read to its end');
    // In object mode, text stays text, so that whoever needs bytes can refuse it.
    this.#copy = new PassThrough({ objectMode: true, highWaterMark: 1 });
    yield* this.stream.pipe(this.#copy);
  }

  destroy(): void {
    this.#copy?.destroy();
    this.stream.destroy?.();
  }

  #failIfCut(): void {
    if (this.readableEnded || (this.stream._readableState?.ended && !this.stream.destroyed)) return;
    this.#fail(new Error('the stream was closed before its end'));
  }

  #fail(error: Error): void {
    this.#failure ??= error;
    this.#copy?.destroy(error);
  }
}
