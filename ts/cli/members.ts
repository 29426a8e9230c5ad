// Which entries the names and patterns on a command line select. As for Info-ZIP and tar, `*` crosses
// slashes, and a folder brings all that it holds.

import { patternTest } from '../base/globs';
import { ZipwrightError } from '../index';
import { UsageError } from './arguments';

type Test = (name: string) => boolean;

const bare = (name: string): string => name.replace(/^(\.\/+)+/, '').replace(/\/+$/, '');

/** `atAnyDepth` lets the pattern begin below the top, as tar's exclusions do. */
function testOf(given: string, atAnyDepth: boolean): Test {
  // As from a variable that is not set. It would match everything.
  if (given === '') throw new UsageError('a name or a pattern must not be empty');
  const pattern = bare(given);
  if (pattern === '' || pattern === '.') return () => true;
  const isMatch = patternTest(pattern);
  return (name) => {
    const parts = bare(name).split('/');
    for (let start = 0; start < (atAnyDepth ? parts.length : 1); start++) {
      for (let end = start + 1; end <= parts.length; end++) {
        const path = parts.slice(start, end).join('/');
        if (isMatch(path)) return true;
      }
    }
    return false;
  };
}

export class Members {
  readonly isEverything: boolean;
  readonly #wanted: { given: string; test: Test; wasFound: boolean }[];
  readonly #unwanted: Test[];

  constructor(wanted: string[], unwanted: string[] = [], isTar = false) {
    this.#wanted = wanted.map((given) => ({ given, test: testOf(given, false), wasFound: false }));
    this.#unwanted = unwanted.map((given) => testOf(given, isTar));
    this.isEverything = wanted.length + unwanted.length === 0;
  }

  readonly has = ({ name }: { name: string }): boolean => {
    const matching = this.#wanted.filter(({ test }) => test(name));
    for (const member of matching) member.wasFound = true;
    return (matching.length > 0 || this.#wanted.length === 0) && !this.#unwanted.some((test) => test(name));
  };

  checkAllFound(archive: string): void {
    const missing = this.#wanted.filter(({ wasFound }) => !wasFound).map(({ given }) => `"${given}"`);
    if (missing.length > 0)
      throw new ZipwrightError('ENOENT', `no entry matches ${missing.join(' or ')}`, { path: archive });
  }
}
