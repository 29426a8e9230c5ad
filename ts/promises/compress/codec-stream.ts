import { finished, Transform, type TransformCallback } from 'node:stream';
import { CodecSession, type Coding } from '../../engine/codec';
import { ZipwrightError } from '../../error';
import { destroyOnAbort } from '../call/outflow';
import { PromiseCall } from '../call/promise-call';
import * as check from '../options/check';
import { KNOWN } from '../options/known-options';
import { blamingText, codingFor } from './coding';

type Callback = (error?: Error | null) => void;

// The values of node:zlib's constants. Z_PARTIAL_FLUSH (1) and Z_BLOCK (5) promise less than Z_SYNC_FLUSH.
const NO_FLUSH = 0;
const SYNC_FLUSH = 2;
const FULL_FLUSH = 3;
const FINISH = 4;
const flushKind = check.integer(0, 5);

/** A flush is written as an empty chunk, which keeps it in order with the writes. */
const flushes = new WeakMap<Buffer, number>();

export class CodecStream extends Transform {
  readonly #call: PromiseCall;
  readonly #coding: Coding;
  #session: CodecSession | undefined;
  #working: Promise<void> = Promise.resolve();
  #inputEnded = false;
  #inputSize = 0;
  #wasGivenText = false;
  #onRoom: (() => void) | undefined;

  constructor(given: unknown, decode: boolean) {
    // A decoder must see a string as one, to say why it does not decode.
    super({ decodeStrings: !decode });
    const options = check.options(given, decode ? KNOWN.decompress : KNOWN.compressStream);
    const size = decode ? undefined : options.get('size', check.size);
    this.#coding = { ...codingFor(options, decode), size };
    this.#call = new PromiseCall(options.common);
    destroyOnAbort(this, this.#call);
  }

  flush(first?: number | Callback, second?: Callback): void {
    const [given, callback] = typeof first === 'function' ? [undefined, first] : [first, second];
    const kind = flushKind(given ?? SYNC_FLUSH, 'kind');
    if (callback !== undefined && typeof callback !== 'function') {
      throw check.mismatch('callback', 'a function', callback);
    }
    if (!this.writableEnded) {
      const chunk = Buffer.alloc(0);
      flushes.set(chunk, kind);
      this.write(chunk, callback);
    } else if (callback) {
      // Ending flushes everything.
      finished(this, { readable: false }, callback);
    }
  }

  override _transform(given: Buffer | string, encoding: BufferEncoding, done: TransformCallback): void {
    this.#wasGivenText ||= typeof given === 'string' && /^utf-?8$/i.test(encoding);
    const chunk = typeof given === 'string' ? Buffer.from(given, encoding) : given;
    const kind = flushes.get(chunk) ?? NO_FLUSH;
    if (kind === NO_FLUSH) this.#begin((session) => this.#code(session, chunk, false), done);
    else if (kind === FINISH) this._flush(done);
    else this.#begin((session) => this.#emitHeld(session, kind === FULL_FLUSH), done);
  }

  override _flush(done: TransformCallback): void {
    if (this.#inputEnded) done();
    else this.#begin((session) => this.#code(session, Buffer.alloc(0), true), done);
    this.#inputEnded = true;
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

  async #emitHeld(session: CodecSession, isFull: boolean): Promise<void> {
    const output = await this.#call.run(session.flush(isFull));
    if (output.length > 0) this.push(output);
  }

  #begin(work: (session: CodecSession) => Promise<void>, done: TransformCallback): void {
    const openAndWork = async (): Promise<void> => {
      this.#session ??= await this.#call.run(CodecSession.open(this.#coding));
      await work(this.#session);
    };
    this.#working = openAndWork().then(
      () => done(),
      (error: unknown) => done(this.#call.blame(this.#wasGivenText ? blamingText(error) : error) as Error),
    );
  }

  #countInput(length: number, isLast: boolean): void {
    this.#inputSize += length;
    const { size } = this.#coding;
    if (size === undefined || (isLast ? this.#inputSize === size : this.#inputSize <= size)) return;
    throw new ZipwrightError('EINVAL', `options.size is ${size}, but ${this.#inputSize} bytes were written`);
  }

  async #code(session: CodecSession, chunk: Buffer, isLast: boolean): Promise<void> {
    const call = this.#call;
    this.#countInput(chunk.length, isLast);
    session.feed(chunk, isLast);
    const next = (): Promise<Buffer | undefined> => call.run(session.next());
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
