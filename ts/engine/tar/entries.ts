// Reading a tar's entries and their contents, with no destination.

import type { Handle } from '../../binding';
import { Chooser, type Limits, reportOf, type Warning } from '../extraction';
import { release } from '../handles';
import * as jobs from '../jobs/extract';
import { type Operation, QUIET } from '../operation';
import { candidateOf, TarVerdicts } from './verdicts';

/** Each part is `hole` zeros and then `size` of the `bytes`, from `offset`. */
export type TarBlock = Pick<jobs.ScanTarResult, 'bytes' | 'parts'>;

/** Close it, whatever happens. */
export class TarScanner {
  readonly #verdicts: TarVerdicts;
  #fed: { input: Uint8Array; inputEnded: boolean } | undefined;

  private constructor(
    private readonly session: Handle<'untar'>,
    private readonly chooser: Chooser,
  ) {
    this.#verdicts = new TarVerdicts(chooser, {}, false);
  }

  static *open(limits: Limits, concatenated = false): Operation<TarScanner> {
    const request = { options: { overwrite: false }, scanning: { ...limits, concatenated, salvages: true } };
    const { session } = yield* jobs.openUntar({ request }, QUIET);
    return new TarScanner(session, new Chooser({ limits }, undefined));
  }

  /** Undefined ends the input. Call `next` until it gives nothing before feeding more. */
  feed(chunk: Uint8Array | undefined): void {
    this.#fed = { input: chunk ?? new Uint8Array(), inputEnded: !chunk };
  }

  /** Undefined once what was fed is used up. Every entry counts towards the limits. */
  *next(): Operation<TarBlock | undefined> {
    const params = { session: this.session, ...this.#fed };
    this.#fed = undefined;
    const { position, ...block } = yield* jobs.scanTar(params, QUIET);
    for (const { entry } of block.parts) {
      const candidate = entry && candidateOf(entry);
      if (candidate) this.#verdicts.verdictOn(candidate, this.chooser.place(candidate));
    }
    this.#verdicts.checkDecoded(position);
    return position.hasMore ? block : undefined;
  }

  /** About the archive as a whole, once it has ended. */
  *warnings(): Operation<Warning[]> {
    return (yield* reportOf(jobs.finishUntar({ session: this.session }, QUIET))).warnings;
  }

  close(): void {
    release(this.session);
  }
}
