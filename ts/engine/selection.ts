// Which entries take part in writing or extracting an archive of any format, and what changes on the way.

import { NameGlobs } from '../base/name-globs';
import type { MetadataFields } from './metadata/fields';

export interface Changes {
  name?: string | undefined;
  mode?: number | undefined;
  modifiedMs?: number | undefined;
  method?: string | undefined;
  level?: number | undefined;
  fields?: MetadataFields | undefined;
}

export interface Criteria<Entry> {
  include?: string[] | undefined;
  exclude?: string[] | undefined;
  filter?: ((entry: Entry) => boolean) | undefined;
  map?: ((entry: Entry) => Changes) | undefined;
}

export const NO_CHANGES: Changes = {};

/** A folder's name ends in a slash. */
export class Selection<Entry extends { name: string }> {
  readonly canLeaveOut: boolean;
  readonly isEverything: boolean;
  readonly #globs: NameGlobs | undefined;

  constructor(private readonly criteria: Criteria<Entry>) {
    const { include, exclude, filter, map } = criteria;
    if (include || exclude) this.#globs = new NameGlobs(include, exclude ?? []);
    this.canLeaveOut = this.#globs !== undefined || filter !== undefined;
    this.isEverything = !this.canLeaveOut && !map;
  }

  /** About globs that could not do what they seem to say. Complete once every entry has been chosen. */
  get warnings(): { name: string; reason: string }[] {
    return this.#globs?.warnings ?? [];
  }

  /** Asks the globs, the filter and the map, in that order. Undefined leaves the entry out. */
  choose(entry: Entry, nameForMap = entry.name): Changes | undefined {
    const { filter, map } = this.criteria;
    if (this.#globs?.matches(entry.name) === false || filter?.(entry) === false) return undefined;
    return map ? map(nameForMap === entry.name ? entry : { ...entry, name: nameForMap }) : NO_CHANGES;
  }

  /** As `choose`, for a walk. A folder that is not wanted itself may lead to entries that are. */
  chooseFolder(folder: Entry): Changes | 'contents' | undefined {
    const { name } = folder;
    if (!this.#globs || this.#globs.matches(name)) return this.choose(folder);
    return this.#globs.mayMatchInside(name) && this.criteria.filter?.(folder) !== false
      ? 'contents'
      : undefined;
  }
}
