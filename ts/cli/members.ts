// Which entries the names and patterns on a command line select. As for Info-ZIP and tar, `*` crosses
// slashes, and a folder brings all that it holds.

import { patternTest } from '../base/globs';
import { ZipwrightError } from '../index';
import { UsageError } from './arguments';

type Test = (name: string) => boolean;

const bare = (name: string): string => name.replace(/^(\.\/+)+/, '').replace(/\/+$/, '');

/** One name or pattern. */
class Member {
  wasFound = false;
  /** The archive has this very name, so it is no pattern. */
  isExact = false;
  readonly pattern: string;
  readonly #isMatch: Test | undefined;

  /** `atAnyDepth` lets the pattern begin below the top, as tar's exclusions do. */
  constructor(
    readonly given: string,
    private readonly atAnyDepth: boolean,
  ) {
    // As from a variable that is not set. It would match everything.
    if (given === '') throw new UsageError('a name or a pattern must not be empty');
    this.pattern = bare(given);
    if (this.pattern !== '' && this.pattern !== '.') this.#isMatch = patternTest(this.pattern);
  }

  selects(name: string): boolean {
    if (this.isExact) return this.isNameOf(name);
    return !this.#isMatch || this.#someFolderOf(name, this.#isMatch);
  }

  isNameOf(name: string): boolean {
    return name.includes(this.pattern) && this.#someFolderOf(name, (path) => path === this.pattern);
  }

  /** The name itself counts too. */
  #someFolderOf(name: string, test: Test): boolean {
    const parts = bare(name).split('/');
    for (let start = 0; start < (this.atAnyDepth ? parts.length : 1); start++)
      for (let end = start + 1; end <= parts.length; end++)
        if (test(parts.slice(start, end).join('/'))) return true;
    return false;
  }
}

export class Members {
  readonly isEverything: boolean;
  readonly #wanted: Member[];
  readonly #unwanted: Member[];
  #undecided: Member[] = [];

  constructor(wanted: string[], unwanted: string[] = [], isTar = false) {
    this.#wanted = wanted.map((given) => new Member(given, false));
    this.#unwanted = unwanted.map((given) => new Member(given, isTar));
    this.isEverything = wanted.length + unwanted.length === 0;
  }

  readonly has = ({ name }: { name: string }): boolean => {
    const matching = this.#wanted.filter((member) => member.selects(name));
    for (const member of matching) member.wasFound = true;
    return (
      (matching.length > 0 || this.#wanted.length === 0) &&
      !this.#unwanted.some((member) => member.selects(name))
    );
  };

  /** Whether any holds one of these characters. Each that does is then looked for by `noteName`. */
  hasPatterns(special: RegExp): boolean {
    this.#undecided = [...this.#wanted, ...this.#unwanted].filter(({ pattern }) => special.test(pattern));
    return this.#undecided.length > 0;
  }

  /** Takes note of a name that the archive has. False once no more could make a difference. */
  noteName(name: string): boolean {
    for (const member of this.#undecided) member.isExact ||= member.isNameOf(name);
    return this.#undecided.some(({ isExact }) => !isExact);
  }

  checkAllFound(archive: string): void {
    const missing = this.#wanted.filter(({ wasFound }) => !wasFound).map(({ given }) => `"${given}"`);
    if (missing.length > 0)
      throw new ZipwrightError('ENOENT', `no entry matches ${missing.join(' or ')}`, { path: archive });
  }
}
