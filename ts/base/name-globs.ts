// What `include` and `exclude` say of an entry's name. A folder's name ends in a slash.

import { globTest, type NameTest } from './globs';

const isNegated = (glob: string): boolean => glob.startsWith('!') && !glob.startsWith('!(');
const plain = (globs: string[]): string[] => globs.filter((glob) => !isNegated(glob));
const negated = (globs: string[]): string[] => globs.filter(isNegated).map((glob) => glob.slice(1));
const withoutSlash = (name: string): string => (name.endsWith('/') ? name.slice(0, -1) : name);
const levelsOf = (glob: string): string[] => withoutSlash(glob).replace(/^\.\//, '').split('/');

/** The outermost folder of the name that passes the test. A folder counts as one of its own. */
function findFolder(name: string, test: NameTest): string | undefined {
  for (let end = name.indexOf('/'); end >= 0; end = name.indexOf('/', end + 1))
    if (test(name.slice(0, end + 1))) return name.slice(0, end + 1);
  return undefined;
}

class Glob {
  readonly levels: string[];
  readonly #test: NameTest;
  /** It ends in a plain name or a slash, so that it stands for a folder's contents too. */
  readonly #bringsContents: boolean;
  #leadingTests: { tests: NameTest[]; isOpenEnded: boolean } | undefined;

  constructor(readonly text: string) {
    this.levels = levelsOf(text);
    this.#test = globTest(withoutSlash(text) || text);
    this.#bringsContents = !/[*?][^/]*$/.test(text);
  }

  /** A glob that ends in a slash matches only folders. */
  readonly matches = (name: string): boolean =>
    name.endsWith('/') ? this.#test(withoutSlash(name)) : !this.text.endsWith('/') && this.#test(name);

  /** Whether it matches the name, or a folder that brings it. */
  covers(name: string): boolean {
    return this.matches(name) || (this.#bringsContents && findFolder(name, this.matches) !== undefined);
  }

  mayMatchInside(folder: string): boolean {
    if (!this.#leadingTests) {
      // From `**`, or from a group that holds a slash, a glob no longer goes level by level.
      const open = this.levels.findIndex((level) => /\*\*|\{[^}]*$|\([^)]*$|\[[^\]]*$/.test(level));
      const tests = this.levels.slice(0, open).map((level) => globTest(level || '/'));
      this.#leadingTests = { tests, isOpenEnded: open >= 0 };
    }
    const { tests, isOpenEnded } = this.#leadingTests;
    const parts = withoutSlash(folder).split('/');
    return (
      (isOpenEnded || parts.length <= tests.length) &&
      tests.every((test, level) => level >= parts.length || test(parts[level] ?? ''))
    );
  }
}

/** A glob of `exclude` that starts with `!`. */
class Exception extends Glob {
  hasApplied = false;
  /** The first excluded folder in which it might have applied, had it named the folder. */
  keptOutOf: string | undefined;
  /** The folders that it spells out on its way: for `a/b/*.txt`, `a` and `a/b`. */
  readonly #namedFolders = this.levels.flatMap((level, index) =>
    index < this.levels.length - 1 && /^[^*?]+$/.test(level)
      ? [new Glob(this.levels.slice(0, index + 1).join('/'))]
      : [],
  );

  /**
   * Whether it applies inside a folder that `exclusion` leaves out. It must start with that folder, or with
   * that same glob: an exception for every README is not meant to reopen an excluded `node_modules`.
   */
  reachesInto(folder: string, exclusion: Glob): boolean {
    const { levels } = exclusion;
    const startsAlike =
      this.levels.length > levels.length && levels.every((one, i) => one === this.levels[i]);
    return startsAlike || this.#namedFolders.some((named) => named.matches(folder));
  }
}

export class NameGlobs {
  /** Undefined includes everything. */
  readonly #inclusions: Glob[] | undefined;
  readonly #exclusions: Glob[];
  readonly #exceptions: Exception[];

  constructor(include: string[] | undefined, exclude: string[]) {
    this.#exclusions = [...plain(exclude), ...negated(include ?? [])].map((glob) => new Glob(glob));
    this.#exceptions = negated(exclude).map((glob) => new Exception(glob));
    const wanted = plain(include ?? []);
    // An empty list includes nothing, and a list of exceptions everything else.
    if (include && (wanted.length > 0 || include.length === 0))
      this.#inclusions = wanted.map((glob) => new Glob(glob));
  }

  matches(name: string): boolean {
    return (
      !this.#isExcluded(name, (exception) => exception.covers(name)) &&
      (this.#inclusions?.some((glob) => glob.covers(name)) ?? true)
    );
  }

  /** Whether a walk must open the folder. */
  mayMatchInside(folder: string): boolean {
    const leadsOn = (glob: Glob): boolean => glob.covers(folder) || glob.mayMatchInside(folder);
    return !this.#isExcluded(folder, leadsOn) && (this.#inclusions?.some(leadsOn) ?? true);
  }

  /** One for each exception that an excluded folder has kept from having any effect. */
  get warnings(): { name: string; reason: string }[] {
    return this.#exceptions.flatMap(({ text, hasApplied, keptOutOf: name }) => {
      if (hasApplied || name === undefined) return [];
      const reason = `the exception "!${text}" does not apply in this excluded folder: to make it, start it with "!${name}"`;
      return [{ name, reason }];
    });
  }

  /** `wants` says whether an exception would keep the name, if it reached into the name's folders. */
  #isExcluded(name: string, wants: (exception: Exception) => boolean): boolean {
    return this.#exclusions.some((exclusion) => {
      const leavesOut = (path: string): boolean =>
        exclusion.matches(path) && !this.#applies(this.#exceptions.filter((one) => one.matches(path)));
      const folder = findFolder(name, leavesOut);
      if (folder === undefined) return leavesOut(name);
      const wanting = this.#exceptions.filter(wants);
      if (this.#applies(wanting.filter((one) => one.reachesInto(folder, exclusion)))) return false;
      for (const exception of wanting) exception.keptOutOf ??= folder;
      return true;
    });
  }

  /** Notes that these exceptions have had an effect, and tells whether there are any. */
  #applies(exceptions: Exception[]): boolean {
    for (const exception of exceptions) exception.hasApplied = true;
    return exceptions.length > 0;
  }
}
