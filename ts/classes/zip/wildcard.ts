export type Matcher = (text: string) => boolean;

export const hasWildcard = (pattern: string): boolean => /[*?]/.test(pattern);

const widthAt = (text: string, index: number): number => ((text.codePointAt(index) ?? 0) > 0xffff ? 2 : 1);

// Only the last `*` is ever retried, so the time is at most the product of the two lengths.
function matches(pattern: string, text: string): boolean {
  let inPattern = 0;
  let inText = 0;
  let afterStar = -1;
  let starCovers = 0;
  while (inText < text.length) {
    const symbol = pattern[inPattern];
    if (symbol === '*') {
      afterStar = ++inPattern;
      starCovers = inText;
    } else if (symbol === '?' || symbol === text[inText]) {
      inText += symbol === '?' ? widthAt(text, inText) : 1;
      inPattern++;
    } else if (afterStar >= 0) {
      starCovers += widthAt(text, starCovers);
      inText = starCovers;
      inPattern = afterStar;
    } else {
      return false;
    }
  }
  while (pattern[inPattern] === '*') inPattern++;
  return inPattern === pattern.length;
}

/** `*` is any run of characters, slashes too; `?` is one character; `*.*` is everything. */
export function wildcard(pattern: string, caseSensitive: boolean): Matcher {
  if (pattern === '*' || pattern === '*.*') return () => true;
  if (caseSensitive) return (text) => matches(pattern, text);
  const folded = pattern.toLowerCase();
  return (text) => matches(folded, text.toLowerCase());
}
