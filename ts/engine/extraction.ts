// What reading ZIP and tar have in common: which entries are taken, and within what limits.

import { DEFAULT_MAX_ENTRIES } from '../base/settings';
import { ZipwrightError } from '../error';
import type { TarEntryType } from './jobs/extract';

/** Every entry counts towards `maxEntries`; only those that are taken count towards the sizes. */
export type Limits = Record<'maxEntries' | 'maxEntrySize' | 'maxTotalSize', number>;

export const NO_LIMITS: Limits = {
  maxEntries: DEFAULT_MAX_ENTRIES,
  maxEntrySize: Number.POSITIVE_INFINITY,
  maxTotalSize: Number.POSITIVE_INFINITY,
};

export interface Candidate {
  /** A directory's ends in a slash. */
  name: string;
  type: TarEntryType;
  size: number;
  modifiedMs: number;
  permissions: number | undefined;
}

export interface Rules {
  limits?: Limits | undefined;
  /** False leaves the entry out, unreported. What it throws ends the extraction. */
  filter?: ((entry: Candidate) => boolean) | undefined;
}

/** Goes through one archive's entries. Their sizes can be trusted, since no entry ever gives more. */
export class Chooser {
  entriesSeen = 0;
  bytesTaken = 0;
  readonly limits: Limits;

  /** Failures name `path`. */
  constructor(
    private readonly rules: Rules,
    private readonly path: string | undefined,
  ) {
    this.limits = rules.limits ?? NO_LIMITS;
  }

  takes(entry: Candidate): boolean {
    const { maxEntries } = this.limits;
    if (++this.entriesSeen > maxEntries)
      this.refuse(`the archive has more entries than the limit of ${maxEntries}`, entry.name);
    if (this.rules.filter && !this.rules.filter(entry)) return false;
    this.checkSize(entry);
    this.bytesTaken += entry.size;
    this.checkTotal(this.bytesTaken, entry.name);
    return true;
  }

  checkSize({ name, size }: Pick<Candidate, 'name' | 'size'>): void {
    const { maxEntrySize } = this.limits;
    if (size > maxEntrySize)
      this.refuse(`the entry is ${size} bytes, and maxEntrySize is ${maxEntrySize}`, name);
  }

  checkTotal(bytes: number, entry?: string): void {
    const { maxTotalSize } = this.limits;
    if (bytes > maxTotalSize)
      this.refuse(`the entries come to ${bytes} bytes, and maxTotalSize is ${maxTotalSize}`, entry);
  }

  refuse(message: string, entry?: string): never {
    throw new ZipwrightError('LIMIT_EXCEEDED', message, { entry, path: this.path });
  }
}
