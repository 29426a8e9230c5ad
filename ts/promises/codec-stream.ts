import { Transform, type TransformCallback } from 'node:stream';
import { CodecSession, type Coding } from '../engine/codec';
import * as check from './check';
import { codingFor } from './coding';
import { destroyOnAbort } from './outflow';
import { PromiseCall } from './promise-call';
import { inTurn } from './turns';

export class CodecStream extends Transform {
  readonly #call: PromiseCall;
  readonly #coding: Coding;
  #session: CodecSession | undefined;
  #working: Promise<void> = Promise.resolve();
  #onRoom: (() => void) | undefined;

  constructor(given: unknown, decode: boolean) {
    super();
    const options = new check.Fields(given);
    this.#coding = codingFor(options, decode);
    this.#call = new PromiseCall(options.common);
    destroyOnAbort(this, this.#call);
  }

  override _transform(chunk: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
    this.#begin(chunk, false, done);
  }

  override _flush(done: TransformCallback): void {
    this.#begin(Buffer.alloc(0), true, done);
  }

  override _read(size: number): void {
    this.#onRoom?.();
    super._read(size);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#call.stop(error ?? undefined);
    this.#call.end();
    this.#working.then(() => {
      this.#session?.close();
      done(error);
    });
  }

  #begin(chunk: Buffer, isLast: boolean, done: TransformCallback): void {
    this.#working = this.#code(chunk, isLast).then(
      () => done(),
      (error: unknown) => done(this.#call.blame(error) as Error),
    );
  }

  async #code(chunk: Buffer, isLast: boolean): Promise<void> {
    const call = this.#call;
    this.#session ??= await call.run(CodecSession.open(this.#coding));
    const session = this.#session;
    session.feed(chunk, isLast);
    const next = (): Promise<Buffer | undefined> => inTurn(() => call.run(session.next()));
    for (let output = await next(); output; output = await next()) {
      // One chunk may expand a thousandfold, so back-pressure applies within it too.
      const room = new Promise<void>((resolve) => {
        this.#onRoom = resolve;
      });
      if (!this.push(output)) await call.wait(room);
    }
    call.advance(chunk.length);
  }
}
