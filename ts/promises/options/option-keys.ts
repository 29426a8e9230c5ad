// What becomes of an option that a function does not know. Ignoring some would leave data unprotected or a
// limit unapplied, so those are a TypeError. Any other may be harmless, and gives one process warning.

import { warnOfUnknownKeys } from '../../base/unknown-keys';

/** Other libraries' names for our limits, and our own from another function, where the meaning is plain. */
export const LIMIT_SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  maxTotalSize: ['maxOutputSize', 'maxOutputLength'],
  maxOutputSize: ['maxOutputLength', 'maxTotalSize', 'maxEntrySize', 'maxSize'],
};

export interface Keys {
  /** The function, as a message names it. */
  owner: string;
  options: readonly string[];
  /** The keys of `limits`, which also hold beside it. */
  limits?: readonly string[];
  /** It writes data, so a password that it cannot use must not pass. */
  writes?: boolean;
}

const PROTECTIONS = ['password', 'encryption', 'limits', 'overwrite'];
const OTHER_WORDS: Record<string, RegExp> = {
  password: /^(zip|archive|encryption)?(pass|pwd|passwd|password|passphrase)$/,
  encryption: /^(encrypt|encrypted|encryptionmethod)$/,
};
const LIMITS_AN_AMOUNT =
  /^(max|limit).*(size|bytes|length|entries|files|count)$|(size|entry|file|output)limit$/;
const NAMES_AN_AMOUNT = /size|bytes|length|entr|files|count|output|ratio/;

const plain = (key: string): string => key.toLowerCase().replace(/[-_]/g, '');

export const namesALimit = (key: string): boolean => LIMITS_AN_AMOUNT.test(plain(key));

/** Equal, or one letter added, dropped, changed or swapped with the next. */
function isSlipOf(typed: string, meant: string): boolean {
  let at = 0;
  while (at < meant.length && typed[at] === meant[at]) at++;
  const [rest, meantRest] = [typed.slice(at), meant.slice(at)];
  const swapped = meantRest.charAt(1) + meantRest.charAt(0) + meantRest.slice(2);
  return (
    [rest, rest.slice(1)].some((one) => one === meantRest || one === meantRest.slice(1)) || rest === swapped
  );
}

const isGiven = (values: object, key: string): boolean => (Reflect.get(values, key) ?? false) !== false;

function checkProtections(values: object, key: string, { owner, options, writes }: Keys): void {
  const meant = PROTECTIONS.find((name) => isSlipOf(plain(key), name) || OTHER_WORDS[name]?.test(plain(key)));
  if (meant === undefined || (meant !== 'overwrite' && !isGiven(values, key))) return;
  if (
    options.includes(meant) &&
    Reflect.get(values, meant) === undefined &&
    !(meant === 'encryption' && isGiven(values, 'password'))
  )
    throw new TypeError(`${owner} has no option "${key}": use "${meant}"`);
  if (writes && !options.includes(meant) && meant in OTHER_WORDS)
    throw new TypeError(`${owner} cannot encrypt, so "${key}" would be ignored: use options.password of zip`);
}

function checkLimit(
  values: object,
  key: string,
  name: string,
  pattern: RegExp,
  { owner, limits }: Keys,
): void {
  const isNumeric = ['number', 'bigint', 'string'].includes(typeof Reflect.get(values, key));
  if (
    !limits ||
    !isNumeric ||
    !(pattern.test(plain(key)) || limits.some((limit) => isSlipOf(plain(key), plain(limit))))
  )
    return;
  throw new TypeError(
    `${owner} has no limit "${name}": use ${limits.map((limit) => `limits.${limit}`).join(' or ')}`,
  );
}

// One `limits` object often serves several functions.
const EVERY_LIMIT = ['maxEntries', 'maxDictionarySize'];

export function checkKeys(values: object, keys: Keys): void {
  const { owner, options, limits = [] } = keys;
  if (!keys.limits && Object.keys(values).every((key) => options.includes(key))) return;
  const isLimit = (key: string): boolean =>
    limits.some((limit) => limit === key || LIMIT_SYNONYMS[limit]?.includes(key));
  const unknownIn = (object: object, known: readonly string[]): string[] =>
    Object.keys(object).filter(
      (key) => !known.includes(key) && !isLimit(key) && Reflect.get(object, key) !== undefined,
    );

  const unknown = unknownIn(values, options);
  for (const key of unknown) {
    checkProtections(values, key, keys);
    if (!EVERY_LIMIT.includes(key)) checkLimit(values, key, key, LIMITS_AN_AMOUNT, keys);
  }
  const nested: unknown = keys.limits && Reflect.get(values, 'limits');
  const unknownLimits = typeof nested === 'object' && nested !== null ? unknownIn(nested, []) : [];
  for (const key of unknownLimits)
    if (!EVERY_LIMIT.includes(key)) checkLimit(nested as object, key, `limits.${key}`, NAMES_AN_AMOUNT, keys);
  const ignored = [...unknown, ...unknownLimits.map((key) => `limits.${key}`)];
  if (ignored.length > 0)
    warnOfUnknownKeys(owner, Object.fromEntries(ignored.map((key) => [key, true])), options);
}
