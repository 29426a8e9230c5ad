// Turns the choice about each entry of a tar into the verdict that the native side acts on. A hard link names its
// target as stored, so it has to follow a target that was renamed, and stand in for one that was left out.

import { plainlyRelative } from '../entry-names';
import {
  AS_STORED,
  type Candidate,
  type Chooser,
  type ExtractReport,
  NO_LIMITS,
  type Placement,
  type Rules,
} from '../extraction';
import type { TarEntry, TarPosition, Verdict } from '../jobs/extract';
import { nameFromBytes, nameToBytes } from '../raw-names';

// A tar is decoded whole: headers, padding and entries that nobody wants. Limits leave room for ordinary ones.
const SPARE_BYTES = 16 * 1024 * 1024;
const SPARE_BYTES_PER_ENTRY = 2048;
const SPARE_BYTES_PER_BYTE_READ = 100;
// A decoder's history fills with all of that. This much is enough for `xz -9` and `zstd -19`.
const SPARE_HISTORY = 64 * 1024 * 1024;
const MOST_REMEMBERED_TEXT = 2 ** 28;

const TAKEN: Verdict = { isTaken: true };
export const LEFT_OUT: Verdict = { isTaken: false };

const withoutDots = (name: string): string => name.replace(/^(\.\/+)+(?=.)/, '');

/** A key that is equal for two spellings of one path. */
export const pathKey = (name: string): string =>
  name
    .split('/')
    .filter((part) => part !== '' && part !== '.')
    .join('/');

export interface TarCandidate extends Candidate {
  size: number;
  fullName: string;
  stored: TarEntry;
}

/** The entry, with its name spelt as in a ZIP so that one filter serves both. */
export function candidateOf(stored: TarEntry): TarCandidate {
  const { type, size, modifiedMs, permissions, metadata } = stored;
  const fullName = nameFromBytes(stored.name);
  const plain = withoutDots(fullName);
  const name = type === 'directory' && !plain.endsWith('/') ? `${plain}/` : plain;
  return { name, fullName, type, size, modifiedMs, permissions, metadata, stored };
}

/** An entry that was left out. `index` is its position in the archive. */
interface LeftOutEntry {
  index: number;
  size: number;
}

/** A hard link that was taken, though its target was left out. */
interface OrphanLink {
  index: number;
  verdict: Verdict;
  place: string;
  target: LeftOutEntry;
}

export class TarVerdicts {
  /** Where each entry went, if that differs from its name. */
  readonly #fates = new Map<string, string | LeftOutEntry>();
  readonly #orphans = new Map<string, OrphanLink>();
  readonly #renames: boolean;
  #rememberedText = 0;
  #bytesDeclared = 0;
  #index = -1;

  /** `writes` is false when nothing is extracted, so that links need no targets. */
  constructor(
    private readonly chooser: Chooser,
    rules: Rules,
    private readonly writes: boolean,
  ) {
    this.#renames = !!rules.strip || !!rules.renames;
  }

  get spareBytes(): number {
    return this.chooser.limits.maxTotalSize - this.chooser.bytesTaken;
  }

  verdictOn(entry: TarCandidate, placement: Placement | undefined): Verdict {
    this.#index++;
    this.#bytesDeclared += Math.min(entry.size, this.chooser.limits.maxEntrySize);
    if (!this.writes) return LEFT_OUT;
    if (placement === AS_STORED && !this.#renames && this.#fates.size === 0) return TAKEN;
    const isLink = entry.type === 'hardlink';
    const target = isLink ? nameFromBytes(entry.stored.linkTarget) : '';
    const fate = isLink
      ? (this.#fates.get(pathKey(target)) ?? (this.#renames ? undefined : target))
      : undefined;
    if (!placement || placement.whySkipped) {
      this.#remember(entry, (entry.size === 0 && fate) || { index: this.#index, size: entry.size });
      return placement ? { isTaken: true, whySkipped: placement.whySkipped } : LEFT_OUT;
    }
    const place = placement.name === undefined ? entry.fullName : plainlyRelative(placement.name);
    const verdict = {
      isTaken: true,
      name: nameToBytes(place),
      permissions: placement.mode,
      modifiedMs: placement.modifiedMs,
    };
    if (this.#orphans.size > 0) this.#orphans.delete(pathKey(place));
    // A link that brings the file's data can do without its target.
    if (isLink && entry.size === 0 && typeof fate !== 'string') {
      if (!fate) return { isTaken: true, whySkipped: `the hard link's target was not extracted: ${target}` };
      this.#remember(entry, fate);
      this.#orphans.set(pathKey(place), { index: this.#index, verdict, place, target: fate });
      return LEFT_OUT;
    }
    if (this.#renames) this.#remember(entry, place);
    else if (this.#fates.size > 0) this.#fates.delete(pathKey(entry.fullName));
    return isLink ? { ...verdict, linkTarget: nameToBytes(typeof fate === 'string' ? fate : '') } : verdict;
  }

  /**
   * After the first pass: the verdicts of a second one by position, or undefined if none is needed. Each target is
   * extracted under the name of its first link, to which its other links then point.
   */
  planSecondPass(): Map<number, Verdict> | undefined {
    if (this.#orphans.size === 0) return undefined;
    const verdicts = new Map<number, Verdict>();
    const firstPlaces = new Map<LeftOutEntry, string>();
    for (const { verdict, place, target, index } of this.#orphans.values()) {
      const first = firstPlaces.get(target);
      if (first === undefined) {
        this.chooser.take({ name: place, size: target.size });
        firstPlaces.set(target, place);
        verdicts.set(target.index, verdict);
      } else {
        verdicts.set(index, { ...verdict, linkTarget: nameToBytes(first) });
      }
    }
    return verdicts;
  }

  /** In place of a second pass, for an archive that cannot be read again. */
  giveUpOnOrphans(): ExtractReport['skipped'] {
    const reason = "the hard link's target was left out, and a stream cannot be read again for its contents";
    return Array.from(this.#orphans.values(), ({ place }) => ({
      name: withoutDots(place),
      reason,
      code: 'ENOENT',
    }));
  }

  checkDecoded({ bytesDecoded, bytesRead, historySize }: TarPosition): void {
    const { chooser } = this;
    const { maxEntries, maxEntrySize, maxTotalSize, maxDictionarySize } = chooser.limits;
    const hasTotal = Number.isFinite(maxTotalSize);
    if (!hasTotal && !Number.isFinite(maxEntrySize) && maxEntries >= NO_LIMITS.maxEntries) return;
    const allowed =
      (hasTotal ? maxTotalSize : this.#bytesDeclared) + SPARE_BYTES_PER_ENTRY * chooser.entriesSeen;
    if (maxDictionarySize === undefined && historySize > allowed + SPARE_HISTORY)
      chooser.refuse(
        `the archive needs over ${allowed + SPARE_HISTORY} bytes of memory, far more than the limits let it give: limits.maxDictionarySize allows that`,
      );
    const most = allowed + SPARE_BYTES + SPARE_BYTES_PER_BYTE_READ * bytesRead;
    if (bytesDecoded > most)
      chooser.refuse(
        `with its headers and the entries left out, the archive unpacks to more than the limit of ${most} bytes`,
      );
  }

  #remember({ type, fullName }: TarCandidate, fate: string | LeftOutEntry): void {
    if (type === 'directory') return;
    this.#rememberedText += fullName.length + (typeof fate === 'string' ? fate.length : 0);
    if (this.#rememberedText > MOST_REMEMBERED_TEXT)
      this.chooser.refuse(
        `the names of the entries that are renamed or left out are longer than the limit of ${MOST_REMEMBERED_TEXT} characters`,
      );
    this.#fates.set(pathKey(fullName), fate);
  }
}
