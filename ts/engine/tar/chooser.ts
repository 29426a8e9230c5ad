// What choosing among a tar's entries adds to the shared rules: hard links, and a bound on decoding.

import { plainlyRelative } from '../entry-names';
import { AS_STORED, type Candidate, Chooser, NO_LIMITS, type Placement, type Rules } from '../extraction';
import type { TarEntry, TarPosition, Verdict } from '../jobs/extract';
import { nameFromBytes, nameToBytes } from '../raw-names';

// A tar is decoded whole: headers, padding and entries that nobody wants. Limits leave room for ordinary ones.
const SPARE_BYTES = 16 * 1024 * 1024;
const SPARE_BYTES_PER_ENTRY = 2048;
const SPARE_BYTES_PER_BYTE_READ = 100;
const MOST_REMEMBERED_TEXT = 2 ** 28;

const TAKEN: Verdict = { isTaken: true };
const LEFT_OUT: Verdict = { isTaken: false };

const withoutDots = (name: string): string => name.replace(/^(\.\/+)+(?=.)/, '');
const keyOf = (name: string): string =>
  name
    .split('/')
    .filter((part) => part !== '' && part !== '.')
    .join('/');

/** With its name as a ZIP would spell it, so that one filter serves both. */
export function candidateOf({ name, type, size, modifiedMs, permissions }: TarEntry): Candidate {
  const plain = withoutDots(nameFromBytes(name));
  return {
    name: type === 'directory' && !plain.endsWith('/') ? `${plain}/` : plain,
    type,
    size,
    modifiedMs,
    permissions,
  };
}

export class TarChooser extends Chooser {
  #bytesDeclared = 0;
  /** Where each entry went, when that may differ from its name. */
  readonly #places: Map<string, string> | undefined;
  #rememberedText = 0;

  constructor(rules: Rules, path: string | undefined) {
    super(rules, path);
    if (rules.strip || rules.renames) this.#places = new Map();
  }

  get spareBytes(): number {
    return this.limits.maxTotalSize - this.bytesTaken;
  }

  verdictOn(entry: TarEntry): Verdict {
    const fullName = nameFromBytes(entry.name);
    const placement = this.place(candidateOf(entry), fullName);
    this.#bytesDeclared += Math.min(entry.size, this.limits.maxEntrySize);
    if (!placement) return LEFT_OUT;
    if (placement === AS_STORED && !this.#places) return TAKEN;
    const { whySkipped, mode: permissions, modifiedMs } = placement;
    const verdict = { isTaken: true, whySkipped, permissions, modifiedMs };
    return this.#places && !whySkipped
      ? { ...verdict, ...this.#rename(entry, fullName, placement, this.#places) }
      : verdict;
  }

  checkDecoded({ bytesDecoded, bytesRead }: TarPosition): void {
    const { maxEntries, maxEntrySize, maxTotalSize } = this.limits;
    const hasTotal = Number.isFinite(maxTotalSize);
    if (!hasTotal && !Number.isFinite(maxEntrySize) && maxEntries >= NO_LIMITS.maxEntries) return;
    const spare =
      SPARE_BYTES + SPARE_BYTES_PER_ENTRY * this.entriesSeen + SPARE_BYTES_PER_BYTE_READ * bytesRead;
    const most = (hasTotal ? maxTotalSize : this.#bytesDeclared) + spare;
    if (bytesDecoded > most)
      this.refuse(
        `with its headers and the entries left out, the archive unpacks to more than the limit of ${most} bytes`,
      );
  }

  /** A hard link names its target as it is stored, so it has to follow the target to its new place. */
  #rename(
    entry: TarEntry,
    fullName: string,
    { name }: Placement,
    places: Map<string, string>,
  ): Partial<Verdict> {
    const place = name === undefined ? fullName : plainlyRelative(name);
    const target = nameFromBytes(entry.linkTarget);
    const linkTarget = entry.type === 'hardlink' ? places.get(keyOf(target)) : target;
    if (linkTarget === undefined && entry.size === 0)
      return { whySkipped: `the hard link's target was not extracted: ${target}` };
    if (entry.type !== 'directory') {
      this.#rememberedText += fullName.length + place.length;
      if (this.#rememberedText > MOST_REMEMBERED_TEXT)
        this.refuse(
          `the renamed entries' names are longer than the limit of ${MOST_REMEMBERED_TEXT} characters`,
        );
      places.set(keyOf(fullName), place);
    }
    return { name: nameToBytes(place), linkTarget: nameToBytes(linkTarget ?? '') };
  }
}
