import type { PromiseCall } from '../call/promise-call';

export interface Part {
  /** How many bytes of the archive it holds. */
  length: number;
  endsEntry: boolean;
}

const SHORT_ENTRY = 64 * 1024;
const GRACE_MS = 20;

/** The parts of an archive's entries. More are scanned only when one is asked for, which is the back-pressure. */
export class PartQueue<Kind extends Part> {
  #parts: Kind[] = [];
  #taken = 0;
  #filling: Promise<void> | undefined;
  #end: { failure?: unknown } | undefined;

  constructor(private readonly batches: AsyncGenerator<Kind[]>) {}

  /** Undefined after the last. A failure comes after the parts before it. Stopping `call` loses no part. */
  async next(call: PromiseCall): Promise<Kind | undefined> {
    call.checkStopped();
    while (this.#taken === this.#parts.length) {
      if (this.#end && 'failure' in this.#end) throw this.#end.failure;
      if (this.#end) return undefined;
      await call.wait(this.#fill());
    }
    return this.#parts[this.#taken++];
  }

  /** Fails if the archive breaks off early in the entry that has just begun. Waits only a moment to see. */
  async checkNotCut(call: PromiseCall, first: Kind): Promise<void> {
    if (first.endsEntry || first.length >= SHORT_ENTRY) return;
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<true>((resolve) => {
      timer = setTimeout(resolve, GRACE_MS, true);
    });
    try {
      for (let at = 0, bytes = first.length; bytes < SHORT_ENTRY; ) {
        const part = this.#parts[this.#taken + at];
        if (part?.endsEntry) return;
        if (part) [at, bytes] = [at + 1, bytes + part.length];
        else if (this.#end) throw this.#end.failure;
        else if (await call.wait(Promise.race([this.#fill(), late]))) return;
      }
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    await this.batches.return(undefined);
  }

  #fill(): Promise<void> {
    this.#filling ??= this.batches.next().then(
      ({ done, value }) => {
        this.#filling = undefined;
        if (done) this.#end = {};
        else [this.#parts, this.#taken] = [this.#parts.slice(this.#taken).concat(value), 0];
      },
      (failure: unknown) => {
        this.#end = { failure };
      },
    );
    return this.#filling;
  }
}
