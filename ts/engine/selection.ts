// Which entries take part in writing or extracting an archive of any format, and what changes on the way.

import { once } from '../base/once';

type Test = (path: string) => boolean;

const picomatch = once((): ((glob: string, options: object) => Test) => require('picomatch'));

/** Names are the same on every platform: only a slash divides them. */
function anyOf(globs: string[]): Test {
  const tests = globs.map((glob) => picomatch()(glob, { dot: true, windows: false }));
  return (path) => tests.some((test) => test(path));
}

const isNegated = (glob: string): boolean => glob.startsWith('!') && !glob.startsWith('!(');
const plain = (globs: string[]): string[] => globs.filter((glob) => !isNegated(glob));
const negated = (globs: string[]): string[] => globs.filter(isNegated).map((glob) => glob.slice(1));
const bare = (name: string): string => (name.endsWith('/') ? name.slice(0, -1) : name);

/** Whether a folder's path, in parts, could be the start of a match. */
function startOf(glob: string): (parts: string[]) => boolean {
  const levels = bare(glob).replace(/^\.\//, '').split('/');
  // From `**`, or from a group that holds a slash, a glob no longer goes level by level.
  const open = levels.findIndex((level) => /\*\*|\{[^}]*$|\([^)]*$|\[[^\]]*$/.test(level));
  const tests = levels.slice(0, open < 0 ? -1 : open).map((level) => anyOf([level || '/']));
  return (parts) =>
    (open >= 0 || parts.length <= tests.length) &&
    tests.every((test, i) => i >= parts.length || test(parts[i] ?? ''));
}

/** A glob that ends in a slash matches only folders. */
function nameTest(globs: string[]): Test {
  const folder = anyOf(globs.map((glob) => bare(glob) || glob));
  const file = anyOf(globs.filter((glob) => !glob.endsWith('/')));
  return (name) => (name.endsWith('/') ? folder(bare(name)) : file(name));
}

function someFolderOf(name: string, test: Test): boolean {
  for (let end = name.indexOf('/'); end >= 0; end = name.indexOf('/', end + 1))
    if (test(name.slice(0, end + 1))) return true;
  return false;
}

class Globs {
  readonly #excludes: Test;
  readonly #includes: Test | undefined;
  readonly #includesContents: Test;
  readonly #starts: ((parts: string[]) => boolean)[];

  constructor(include: string[] | undefined, exclude: string[]) {
    const excluded = nameTest([...plain(exclude), ...negated(include ?? [])]);
    const spared = nameTest(negated(exclude));
    this.#excludes = (name) => excluded(name) && !spared(name);
    const wanted = plain(include ?? []);
    // An empty list includes nothing, and a list of exceptions everything else.
    if (include && (wanted.length > 0 || include.length === 0)) this.#includes = nameTest(wanted);
    this.#includesContents = nameTest(wanted.filter((glob) => !/[*?][^/]*$/.test(glob)));
    this.#starts = wanted.map(startOf);
  }

  matches(name: string): boolean {
    return (
      !this.#isExcluded(name) &&
      (!this.#includes || this.#includes(name) || someFolderOf(name, this.#includesContents))
    );
  }

  leadThrough(folder: string): boolean {
    const parts = bare(folder).split('/');
    return (
      this.matches(folder) || (!this.#isExcluded(folder) && this.#starts.some((starts) => starts(parts)))
    );
  }

  #isExcluded(name: string): boolean {
    return this.#excludes(name) || someFolderOf(name, this.#excludes);
  }
}

export interface Changes {
  name?: string | undefined;
  mode?: number | undefined;
  modifiedMs?: number | undefined;
  method?: string | undefined;
  level?: number | undefined;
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
  readonly #globs: Globs | undefined;

  constructor(private readonly criteria: Criteria<Entry>) {
    const { include, exclude, filter, map } = criteria;
    if (include || exclude) this.#globs = new Globs(include, exclude ?? []);
    this.canLeaveOut = this.#globs !== undefined || filter !== undefined;
    this.isEverything = !this.canLeaveOut && !map;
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
    return this.#globs.leadThrough(name) && this.criteria.filter?.(folder) !== false ? 'contents' : undefined;
  }
}
