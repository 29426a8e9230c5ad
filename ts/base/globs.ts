// Globs, as picomatch reads them, except that ordinary parentheses and quotes are characters of a name.

import { once } from './once';

export type NameTest = (name: string) => boolean;

const picomatch = once((): ((glob: string, options: object) => NameTest) => require('picomatch'));

// An escaped character, a class such as [a-z], or a character that picomatch may take for syntax.
const TOKENS = /\\.|\[[^\]]+\]|[()|"]/gs;
const REGEX_GROUP = /^\(\?[:!=<]/;
const EXTGLOB_SIGNS = /[!@+*?]/;
const SIGNS_THAT_ARE_NO_WILDCARDS = /[!@]/;
const NO_SIGNS = /[^\s\S]/;

/**
 * Escapes quotes, and all parentheses but those of a choice, as in `(a|b)`, and those that follow one of
 * `signs`, as in `!(a)`. Picomatch would drop them, and so take `Report (1).pdf` for `Report 1.pdf`.
 */
function escapePunctuation(glob: string, signs: RegExp): string {
  const literals = new Set<number>();
  const open: { start: number; isSyntax: boolean }[] = [];
  for (const { 0: token, index = 0 } of glob.matchAll(TOKENS)) {
    const innermost = open.at(-1);
    if (token === '|' && innermost) innermost.isSyntax = true;
    if (token === '(') {
      const followsSign = signs.test(glob.charAt(index - 1)) && glob.charAt(index - 2) !== '\\';
      open.push({ start: index, isSyntax: followsSign || REGEX_GROUP.test(glob.slice(index)) });
    }
    if (token === '"' || token === '(' || token === ')') literals.add(index);
    if (token === ')' && open.pop()?.isSyntax && innermost) {
      literals.delete(innermost.start);
      literals.delete(index);
    }
  }
  return glob.replace(/[()"]/g, (character, index) => (literals.has(index) ? `\\${character}` : character));
}

function anyReading(glob: string, readings: RegExp[], bash: boolean): NameTest {
  const patterns = new Set(readings.map((signs) => escapePunctuation(glob, signs)));
  // Names are the same on every platform: only a slash divides them.
  const options = { bash, dot: true, nonegate: true, windows: false };
  const tests = [...patterns].map((pattern) => picomatch()(pattern, options));
  return (name) => name === glob || tests.some((test) => test(name));
}

/** A glob of `include` or `exclude`. One such as `*(1).pdf` may or may not be meant as an extglob, and matches as both. */
export const globTest = (glob: string): NameTest => anyReading(glob, [EXTGLOB_SIGNS, NO_SIGNS], false);

/** A pattern of the command line. As for Info-ZIP and tar, `*` also matches slashes. */
export const patternTest = (pattern: string): NameTest =>
  anyReading(pattern, [SIGNS_THAT_ARE_NO_WILDCARDS, NO_SIGNS], true);
