// What reading any format has in common: which entries are taken, under what names and within what limits,
// and the report of it.

import { DEFAULT_MAX_ENTRIES } from '../base/settings';
import { type ErrorCode, ZipwrightError } from '../error';
import type { NativeReport, TarEntryType } from './jobs/extract';
import type { UnixMetadata } from './metadata/fields';
import { type Operation, pause } from './operation';
import { nameFromBytes } from './raw-names';

/** Every entry counts towards `maxEntries`; only those that are taken count towards the sizes. */
export interface Limits {
  maxEntries: number;
  maxEntrySize: number;
  maxTotalSize: number;
  /** Undefined unless the caller gave it. */
  maxDictionarySize?: number | undefined;
}

export const NO_LIMITS: Limits = {
  maxEntries: DEFAULT_MAX_ENTRIES,
  maxEntrySize: Number.POSITIVE_INFINITY,
  maxTotalSize: Number.POSITIVE_INFINITY,
};

/** A few milliseconds' worth. */
export const ENTRIES_PER_TURN = 2048;

export interface Candidate {
  /** A directory's ends in a slash. */
  name: string;
  /** With its leading `./`, if it had one. */
  fullName?: string;
  type: TarEntryType;
  /** Undefined when only decoding can tell. */
  size: number | undefined;
  modifiedMs: number;
  permissions: number | undefined;
  /** A tar's entries have it only if the rules say `wantsMetadata`. */
  metadata?: UnixMetadata | undefined;
}

/** What differs from the entry as it is stored. */
export interface Placement {
  name?: string | undefined;
  mode?: number | undefined;
  modifiedMs?: number | undefined;
  whySkipped?: string;
}

export const AS_STORED: Placement = {};

export interface Rules {
  limits?: Limits | undefined;
  /** How many leading folders to drop. */
  strip?: number | undefined;
  /** Undefined leaves the entry out, unreported. `name` has been stripped. What it throws ends the extraction. */
  choose?: ((entry: Candidate, name: string, index: number) => Placement | undefined) | undefined;
  /** Whether `choose` may change a name. */
  renames?: boolean | undefined;
  /** Whether owners and attributes will be looked at. Describing them costs time for each entry. */
  wantsMetadata?: boolean | undefined;
  /** What `choose` has to warn of, once it has seen every entry. */
  choiceWarnings?: (() => Warning[]) | undefined;
}

/** As in tar's --strip-components, where a leading `./` counts as a folder. Empty when nothing is left. */
function stripped(name: string, count: number): string {
  const parts = name.split('/').filter((part) => part !== '');
  return parts.length > count ? parts.slice(count).join('/') + (name.endsWith('/') ? '/' : '') : '';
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

  /** Undefined for an entry that is left out. */
  place(entry: Candidate): Placement | undefined {
    const { strip, choose } = this.rules;
    const index = this.count(entry);
    const name = strip ? stripped(entry.fullName ?? entry.name, strip) : entry.name;
    const isStrippedAway = name === '' && !!strip;
    if (isStrippedAway && entry.type === 'directory') return undefined;
    const changes = choose ? choose(entry, isStrippedAway ? entry.name : name, index) : AS_STORED;
    if (!changes) return undefined;
    if (isStrippedAway) return { whySkipped: `a strip of ${strip} leaves it no name` };
    this.take(entry);
    return strip ? { ...changes, name: changes.name ?? name } : changes;
  }

  /** Gives the entry's position in the archive. */
  count({ name }: Pick<Candidate, 'name'>): number {
    const { maxEntries } = this.limits;
    if (this.entriesSeen >= maxEntries)
      this.refuse(`the archive has more entries than the limit of ${maxEntries}`, name);
    return this.entriesSeen++;
  }

  take(entry: Pick<Candidate, 'name' | 'size'>): void {
    this.checkSize(entry);
    this.bytesTaken += entry.size ?? 0;
    this.checkTotal(this.bytesTaken, entry.name);
  }

  checkSize({ name, size = 0 }: Pick<Candidate, 'name' | 'size'>): void {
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

export interface Warning {
  name: string;
  reason: string;
}

export interface ExtractReport {
  /** Links too. */
  files: number;
  directories: number;
  bytes: number;
  /** Those that failed have a code. */
  skipped: (Warning & { code?: ErrorCode })[];
  warnings: Warning[];
}

/** Runs a job that ends an extraction. */
export function* reportOf(job: Operation<NativeReport>): Operation<ExtractReport> {
  const native = yield* job;
  const skipped: ExtractReport['skipped'] = [];
  for (const { name, reason, code } of native.skipped) {
    const item = { name: nameFromBytes(name), reason };
    if (skipped.push(code ? { ...item, code: code as ErrorCode } : item) % ENTRIES_PER_TURN === 0)
      yield* pause();
  }
  const warnings = native.warnings.map(({ name, reason }) => ({ name: nameFromBytes(name), reason }));
  return { ...native, skipped, warnings };
}
