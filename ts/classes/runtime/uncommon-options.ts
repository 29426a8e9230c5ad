// `UncommonOptions` is a list of keywords, in any case.

const keywordsOf = (options: string): string[] => options.match(/[^\s,;]+/g) ?? [];
const isSame = (first: string, second: string): boolean => first.toLowerCase() === second.toLowerCase();

export function hasKeyword(options: string, keyword: string): boolean {
  return keywordsOf(options).some((given) => isSame(given, keyword));
}

export function unknownKeywordWarnings(options: string, known: readonly string[]): string[] {
  return keywordsOf(options)
    .filter((given) => !known.some((keyword) => isSame(given, keyword)))
    .map((given) => `UncommonOptions has "${given}", which does nothing: use ${known.join(', ')}`);
}
