// One walk through a tar. Its entries are decoded, and written, as they are met.

import type { ExtractReport, Placement } from '../../../engine/extraction';
import { type UntarOptions, UntarSession } from '../../../engine/tar/extract';
import type { TarCandidate } from '../../../engine/tar/verdicts';
import { withPath, ZipwrightError } from '../../../error';
import type { PromiseCall } from '../../call/promise-call';
import type { ArchiveInput } from '../../read/archive-input';
import type { EntryGroup, Pass } from '../../read/archive-reader';
import { blocksOf } from '../../sources/inflow';

/** The path from which jobs can read the archive for themselves, if there is one. */
export const directPath = ({ seekable }: ArchiveInput): string | undefined =>
  seekable?.kind === 'path' ? seekable.path : undefined;

export class TarPass implements Pass<TarCandidate> {
  /** What a pass that writes nothing has verified. */
  readonly #verified: Omit<ExtractReport, 'warnings'> = { files: 0, directories: 0, bytes: 0, skipped: [] };
  #bytesIn = 0;

  private constructor(
    readonly session: UntarSession,
    private readonly input: ArchiveInput,
    private readonly options: UntarOptions,
    private readonly call: PromiseCall,
    private readonly reportsProgress: boolean,
  ) {}

  static async begin(
    input: ArchiveInput,
    options: UntarOptions,
    call: PromiseCall,
    reportsProgress = false,
  ): Promise<TarPass> {
    const session = await call.run(UntarSession.open(options, directPath(input)));
    return new TarPass(session, input, options, call, reportsProgress);
  }

  async *groups(): AsyncGenerator<EntryGroup<TarCandidate>> {
    const { session, call } = this;
    if (this.reportsProgress) call.advance(0);
    try {
      for await (const entries of this.#steps()) {
        yield { entries, take: this.#take };
        this.#advance();
      }
    } finally {
      await call.run(session.writeTaken()).catch(() => {});
    }
    this.#advance();
  }

  async finish(): ReturnType<Pass['finish']> {
    const { session, call, options } = this;
    const canRewind = options.choose || options.strip ? (await this.input.size()) !== undefined : false;
    if (canRewind && (await call.run(session.beginSecondPass()))) for await (const _ of this.#steps());
    const report = await call.run(session.finish());
    return { ...report, ...(options.directory === undefined && this.#verified), bytesIn: this.#bytesIn };
  }

  close(): void {
    this.session.close();
  }

  async *#steps(): AsyncGenerator<TarCandidate[]> {
    const { session, call, input } = this;
    const blocks = directPath(input)
      ? [{ bytes: undefined, isLast: false }]
      : blocksOf(input.chunks(call), call);
    const step = (bytes?: Uint8Array, isLast?: boolean): Promise<TarCandidate[] | undefined> =>
      call
        .run(session.step(bytes, isLast))
        .catch((error: unknown) => Promise.reject(withPath(error, input.path)));
    for await (const { bytes, isLast } of blocks)
      for (let entries = await step(bytes, isLast); entries; entries = await step()) yield entries;
  }

  readonly #take = (entry: TarCandidate, placement: Placement | undefined): void => {
    this.session.take(entry, placement);
    if (!placement || !this.reportsProgress) return;
    const { name, type, size, stored } = entry;
    this.call.entryName = name;
    if (this.options.directory !== undefined) return;
    if (stored.whyUnsupported) {
      if (!this.options.keepGoing)
        throw new ZipwrightError('UNSUPPORTED', stored.whyUnsupported, {
          entry: name,
          path: this.input.path,
        });
      this.#verified.skipped.push({ name, reason: stored.whyUnsupported, code: 'UNSUPPORTED' });
    } else {
      this.#verified[type === 'directory' ? 'directories' : 'files']++;
      this.#verified.bytes += size;
    }
  };

  /** Progress counts the archive's own bytes, since the size of its contents is not known beforehand. */
  #advance(): void {
    const { bytesRead } = this.session.position;
    if (this.reportsProgress) this.call.advance(bytesRead - this.#bytesIn, this.options.chooser.entriesSeen);
    this.#bytesIn = bytesRead;
  }
}
