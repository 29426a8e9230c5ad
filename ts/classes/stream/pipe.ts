// A bounded queue from one writer to one reader, both on this thread.
//
// A writer waits for room. But a blocking call keeps the program from reading, so when nothing else can
// make room it would wait in vain. After a second of that, its bytes go to a temporary file instead.

import { type Operation, waitUntil } from '../../engine/operation';
import { notifyWaiters } from '../../engine/run';
import { ZipwrightError } from '../../error';
import { asFailure } from '../runtime/failure';
import { currentCall } from '../runtime/method-call';
import { Overflow } from './overflow';

const CAPACITY = 2 * 1024 * 1024;
const OVERFLOW_CHUNK = 512 * 1024;
const PATIENCE_MS = 1000;
// What a chunk costs beyond its bytes, so that single bytes cannot pile up without bound.
const CHUNK_COST = 64;

export function timedOut(what: string, milliseconds: number): ZipwrightError {
  return new ZipwrightError('TIMEOUT', `${what} within ${milliseconds} ms`);
}

/** Another call's failure, as it reaches those who share its stream. */
export class BrokenStream extends ZipwrightError {
  constructor(cause: unknown) {
    const failure = asFailure(cause);
    const reason = failure?.message ?? 'a call ended with an exception';
    const prefix = cause instanceof BrokenStream ? '' : 'the stream has failed: ';
    super(failure?.code ?? 'EPIPE', prefix + reason, { cause });
  }
}

export class Pipe {
  /** No more will be written. */
  closed = false;
  /** Thrown to writers at once, and to the reader after the last byte. */
  failure: BrokenStream | undefined;
  /** Whether a task takes from it, and has somewhere to put what it takes. */
  isDraining = (): boolean => false;

  #chunks: Buffer[] = [];
  #cost = 0;
  #overflow: Overflow | undefined;
  #patient = true;

  get hasData(): boolean {
    return this.#chunks.length > 0 || this.#overflow !== undefined;
  }

  /** Whether a reader has no reason to wait. */
  get readable(): boolean {
    return this.hasData || this.closed;
  }

  get writable(): boolean {
    return this.closed || (this.#cost < CAPACITY && !this.#overflow);
  }

  /** Keeps `bytes`, whole, once there is any room. On failure it has taken none of them. */
  *write(bytes: Buffer, timeoutMs: number): Operation<void> {
    if (bytes.length > 0) yield* this.#awaitRoom(timeoutMs);
    if (this.closed) throw this.failure ?? new ZipwrightError('EPIPE', 'the stream is closed for writing');
    if (bytes.length === 0) return;
    if (this.writable) {
      this.#chunks.push(bytes);
      this.#cost += bytes.length + CHUNK_COST;
    } else {
      this.#spill(bytes);
    }
    notifyWaiters();
  }

  /** Removes and returns the queued bytes. Call it only when `hasData`. */
  take(): Buffer {
    const chunks = this.#chunks.splice(0);
    this.#cost = 0;
    if (chunks.length === 0 && this.#overflow) {
      chunks.push(this.#overflow.take(OVERFLOW_CHUNK));
      if (this.#overflow.length === 0) this.#dropOverflow();
    }
    const bytes = chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks);
    notifyWaiters();
    return bytes;
  }

  close(): void {
    this.closed = true;
    notifyWaiters();
  }

  /** The writer has failed. */
  fail(cause: unknown): void {
    if (!this.closed) this.failure = new BrokenStream(cause);
    this.close();
  }

  /** The reader has gone: drops the queued bytes and fails the writer. */
  abandon(cause: unknown): void {
    this.#chunks = [];
    this.#dropOverflow();
    this.fail(cause);
  }

  *#awaitRoom(timeoutMs: number): Operation<void> {
    const mayOverflow = currentCall().blocking && timeoutMs > PATIENCE_MS;
    const patienceMs = mayOverflow && this.#patient ? PATIENCE_MS : 0;
    if (patienceMs > 0 && (yield* waitUntil(() => this.writable, patienceMs))) return;
    if (yield* waitUntil(() => this.writable || (mayOverflow && !this.isDraining()), timeoutMs - patienceMs))
      return;
    throw timedOut('the stream is full, and nothing read from it', timeoutMs);
  }

  #spill(bytes: Buffer): void {
    this.#patient = false;
    this.#overflow ??= new Overflow();
    try {
      this.#overflow.push(bytes);
    } finally {
      if (this.#overflow.length === 0) this.#dropOverflow();
    }
  }

  #dropOverflow(): void {
    this.#overflow?.close();
    this.#overflow = undefined;
  }
}
