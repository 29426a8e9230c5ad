// The entries of a tar that has been listed, to be read in any order.

import { nextTurn } from '../../../base/event-loop';
import { ENTRIES_PER_TURN, type Warning } from '../../../engine/extraction';
import type { Span } from '../../../engine/ranges';
import { nameFromBytes } from '../../../engine/raw-names';
import { pathKey, type TarCandidate } from '../../../engine/tar/verdicts';
import { ZipwrightError } from '../../../error';
import type { ListedEntry } from '../../api/reading-types';
import { zeros } from '../../call/chunks';
import type { PromiseCall } from '../../call/promise-call';
import type { Directory } from '../../read/archive-reader';
import type { TarBytes } from './bytes';
import { infoOf } from './scanning';

interface Listing {
  totalSize: number;
  warnings: Warning[];
  bytes: TarBytes;
  path: string | undefined;
}

export class TarDirectory implements Directory {
  readonly comment = '';
  readonly count: number;
  readonly totalSize: number;
  readonly warnings: Warning[];
  readonly #indexes = new Map<string, number>();
  /** For each hard link without data of its own, the entry that has it. */
  readonly #targets = new Map<TarCandidate, TarCandidate | undefined>();

  private constructor(
    private readonly entries: TarCandidate[],
    private readonly listing: Listing,
  ) {
    this.count = entries.length;
    this.totalSize = listing.totalSize;
    this.warnings = listing.warnings;
  }

  static async of(entries: TarCandidate[], listing: Listing, call: PromiseCall): Promise<TarDirectory> {
    const directory = new TarDirectory(entries, listing);
    for (const [index, entry] of entries.entries()) {
      if (index % ENTRIES_PER_TURN === ENTRIES_PER_TURN - 1) await call.wait(nextTurn());
      if (entry.type === 'hardlink' && entry.size === 0)
        directory.#targets.set(entry, directory.#targetOf(entry));
      directory.#indexes.set(entry.name, index);
    }
    return directory;
  }

  entry(index: number): ListedEntry {
    const entry = this.entries[index] as TarCandidate;
    return { ...infoOf(entry), size: (this.#targets.get(entry) ?? entry).size, encrypted: false };
  }

  indexOf(name: string): number | undefined {
    return this.#indexes.get(name);
  }

  chunks(index: number, _password: unknown, call: PromiseCall): AsyncGenerator<Buffer> {
    return this.part(index, { offset: 0, length: this.entry(index).size }, call);
  }

  async *part(index: number, { offset, length }: Span, call: PromiseCall): AsyncGenerator<Buffer> {
    const { size, dataOffset, extents = [{ offset: 0, size }] } = this.#holderOf(index).stored;
    const end = offset + length;
    let position = offset;
    let storedAt = dataOffset;
    for (const extent of extents) {
      const from = Math.max(position, extent.offset);
      const to = Math.min(end, extent.offset + extent.size);
      if (from < to) {
        yield* zeros(from - position, call);
        yield* this.listing.bytes.read({ offset: storedAt + from - extent.offset, length: to - from }, call);
        position = to;
      }
      storedAt += extent.size;
    }
    yield* zeros(end - position, call);
  }

  close(): void {
    this.listing.bytes.close();
  }

  /** Among the entries before the link. */
  #targetOf(link: TarCandidate): TarCandidate | undefined {
    const name = nameFromBytes(link.stored.linkTarget);
    const index = this.#indexes.get(name) ?? this.#indexes.get(pathKey(name));
    const target = index === undefined ? undefined : this.entries[index];
    return target && this.#targets.has(target) ? this.#targets.get(target) : target;
  }

  #holderOf(index: number): TarCandidate {
    const entry = this.entries[index] as TarCandidate;
    const holder = this.#targets.has(entry) ? this.#targets.get(entry) : entry;
    const place = { entry: entry.name, path: this.listing.path };
    if (!holder) throw new ZipwrightError('ENOENT', "the hard link's target is not in the archive", place);
    if (holder.stored.whyUnsupported)
      throw new ZipwrightError('UNSUPPORTED', holder.stored.whyUnsupported, place);
    return holder;
  }
}
