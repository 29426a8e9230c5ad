// An entry of `readArchive`. Its bytes pass once, so it can be read only until the loop moves on.

import type { Readable } from 'node:stream';
import type { PlainBuffer } from '../../base/plain-buffer';
import type { Sums } from '../../engine/jobs/zip-arriving';
import { ZipwrightError } from '../../error';
import type { CommonOptions } from '../api/common-types';
import type { ArchiveEntry } from '../api/reading-types';
import { joined, zeros } from '../call/chunks';
import { readableFrom } from '../call/outflow';
import { PromiseCall } from '../call/promise-call';
import { holdErrors } from '../sources/inflow';
import type { Part, PartQueue } from './part-queue';

/** What a format knows of an entry once it has begun. */
export interface EntryStart {
  info: Omit<ArchiveEntry, 'read' | 'stream'>;
  /** Decodes the entry's parts, asking for none after its last. */
  contents(nextPart: () => Promise<StreamedPart>, call: PromiseCall): AsyncGenerator<Buffer>;
}

export interface StreamedPart extends Part {
  /** In an entry's first part. */
  start?: EntryStart | undefined;
  data: Buffer;
  /** ZIP: in an entry's last part. */
  sums?: Sums | undefined;
  /** Tar: how many zeros come before `data`. */
  hole?: number | undefined;
}

/** For parts that need no more decoding. */
export async function* plainContents(
  nextPart: () => Promise<StreamedPart>,
  call: PromiseCall,
): AsyncGenerator<Buffer> {
  for (let isLast = false; !isLast; ) {
    const { hole = 0, data, endsEntry } = await nextPart();
    if (hole > 0) yield* zeros(hole, call);
    if (data.length > 0) yield data;
    isLast = endsEntry;
  }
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

export class StreamedEntry {
  readonly entry: ArchiveEntry;
  /** Settles when the entry's reader takes no more parts. */
  #reading: Promise<unknown> | undefined;
  #stream: Readable | undefined;
  #isRead = false;
  #isPassed = false;

  constructor(
    private readonly start: EntryStart,
    private readonly first: StreamedPart,
    private readonly parts: PartQueue<StreamedPart>,
    private readonly options: CommonOptions,
  ) {
    this.entry = {
      ...start.info,
      read: () => this.#read() as Promise<PlainBuffer>,
      stream: () => this.#openStream(),
    };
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
    let first: StreamedPart | undefined = this.first;
    const nextPart = async (): Promise<StreamedPart> => {
      const part = first ?? ((await this.parts.next(call)) as StreamedPart);
      first = undefined;
      return part;
    };
    return this.start.contents(nextPart, call);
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
      // What waits in the stream is no longer lost if the loop ends.
      call.end();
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
