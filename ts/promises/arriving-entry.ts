// An entry of `readArchive`. Its bytes pass once, so it can be read only until the loop moves on.

import { constants } from 'node:buffer';
import type { Readable } from 'node:stream';
import type { Sums } from '../engine/jobs/zip-arriving';
import { ZipwrightError } from '../error';
import { holdErrors } from './inflow';
import { readableFrom } from './outflow';
import type { Part, PartQueue } from './part-queue';
import { PromiseCall } from './promise-call';
import type { ArchiveEntry } from './source-types';
import type { CommonOptions } from './types';

export interface Arrival {
  info: Omit<ArchiveEntry, 'read' | 'stream'>;
  /** Decodes the entry's parts, asking for none after its last. */
  contents(nextPart: () => Promise<ArrivingPart>, call: PromiseCall): AsyncGenerator<Buffer>;
}

export interface ArrivingPart extends Part {
  /** In an entry's first part. */
  arrival: Arrival | undefined;
  data: Buffer;
  /** ZIP: in an entry's last part. */
  sums?: Sums | undefined;
  /** Tar: how many zeros come before `data`. */
  hole?: number | undefined;
}

/** Joins chunks, and fails before they outgrow a Buffer. */
export async function joined(chunks: AsyncIterable<Buffer>, entry: string, size = 0): Promise<Buffer> {
  const most = Math.min(constants.MAX_LENGTH, 2 ** 32 - 1);
  const checkFits = (length: number): void => {
    if (length > most)
      throw new ZipwrightError('LIMIT_EXCEEDED', `the output is larger than the limit of ${most} bytes`, {
        entry,
      });
  };
  checkFits(size);
  const all: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    checkFits(length);
    all.push(chunk);
  }
  return all.length === 1 ? (all[0] as Buffer) : Buffer.concat(all, length);
}

/** Resolves once nothing takes the stream's data by itself any more, as a pipe does. */
function whileFlowing(stream: Readable): Promise<void> {
  return new Promise((resolve) => {
    const check = (): void => {
      if (stream.listenerCount('data') === 0) resolve();
    };
    stream.on('removeListener', check);
    check();
  });
}

export class ArrivingEntry {
  readonly entry: ArchiveEntry;
  /** Settles when the entry's reader takes no more parts. */
  #reading: Promise<unknown> | undefined;
  #stream: Readable | undefined;
  #isRead = false;
  #isPassed = false;

  constructor(
    private readonly arrival: Arrival,
    private readonly first: ArrivingPart,
    private readonly parts: PartQueue<ArrivingPart>,
    private readonly options: CommonOptions,
  ) {
    this.entry = { ...arrival.info, read: () => this.#read(), stream: () => this.#openStream() };
  }

  /** Before the next entry. A read or a pipe that is under way is waited for, and any other stream fails. */
  async pass(): Promise<void> {
    this.#isPassed = true;
    const stream = this.#stream;
    if (stream) await Promise.race([this.#reading, whileFlowing(stream)]);
    if (this.#stream) {
      holdErrors(this.#stream);
      this.#stream.destroy(this.#refusal());
    }
    await this.#reading;
  }

  /** When the loop is left. Gives the end of a read or a stream that is still under way. */
  leave(): Promise<unknown> | undefined {
    this.#isPassed = true;
    return this.#isRead || this.#stream?.destroyed ? undefined : this.#reading;
  }

  #refusal(): ZipwrightError {
    const reason = this.#isPassed
      ? 'the loop has moved past this entry: finish reading it before the next turn'
      : 'the entry can be read only once';
    return new ZipwrightError('EINVAL', reason, { entry: this.entry.name });
  }

  #contents(call: PromiseCall): AsyncGenerator<Buffer> {
    let first: ArrivingPart | undefined = this.first;
    const nextPart = async (): Promise<ArrivingPart> => {
      const part = first ?? ((await this.parts.next(call)) as ArrivingPart);
      first = undefined;
      return part;
    };
    return this.arrival.contents(nextPart, call);
  }

  #read(): Promise<Buffer> {
    if (this.#isPassed || this.#reading) return Promise.reject(this.#refusal());
    const { name, size } = this.entry;
    const read = PromiseCall.make(this.options, (call) => joined(this.#contents(call), name, size));
    const finish = this.#begin();
    return read.finally(finish);
  }

  #openStream(): Readable {
    const call = new PromiseCall(this.options);
    const refusal = this.#isPassed || this.#reading ? this.#refusal() : undefined;
    const finish = refusal ? () => {} : this.#begin();
    const contents = this.#contents(call);
    async function* chunks(): AsyncGenerator<Buffer> {
      if (refusal) throw refusal;
      yield* contents;
      finish();
    }
    const stream = readableFrom(call, chunks(), finish);
    if (!refusal) this.#stream = stream;
    return stream;
  }

  /** Gives the function that ends the reading. */
  #begin(): () => void {
    let resolve: (value: undefined) => void;
    this.#reading = new Promise((given) => {
      resolve = given;
    });
    return () => {
      this.#stream = undefined;
      this.#isRead = true;
      resolve(undefined);
    };
  }
}
