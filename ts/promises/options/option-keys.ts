// What becomes of an option that a function does not know. Ignoring some would leave data unprotected or a
// limit unapplied, so those are a TypeError. Any other may be harmless, and gives one process warning.

import { warnOfUnknownKeys } from '../../base/unknown-keys';

/** Other names that are accepted for a limit: those of other libraries, and those of our other functions. */
export const LIMIT_SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  maxTotalSize: ['maxOutputSize', 'maxOutputLength'],
  maxOutputSize: ['maxOutputLength', 'maxTotalSize', 'maxEntrySize', 'maxSize'],
};

export interface Keys {
  /** The function's name, for messages. */
  owner: string;
  options: readonly string[];
  /** The keys of `options.limits`. They also apply when they are put directly in `options`. */
  limits?: readonly string[];
  /** The function writes data, so it must refuse a password that it cannot use. */
  writes?: boolean;
}

/** Options whose misspelling must not be ignored. */
const SAFETY_OPTIONS = ['password', 'encryption', 'limits', 'overwrite'];
const ENCRYPTION_SYNONYMS: Record<string, RegExp> = {
  password: /^(zip|archive|encryption)?(pass|pwd|passwd|password|passphrase)$/,
  encryption: /^(encrypt|encrypted|encryptionmethod)$/,
};
const LOOKS_LIKE_A_LIMIT =
  /^(max|limit).*(size|bytes|length|entries|files|count)$|(size|entry|file|output)limit$/;
const MENTIONS_AN_AMOUNT = /size|bytes|length|entr|files|count|output|ratio/;

const normalized = (key: string): string => key.toLowerCase().replace(/[-_]/g, '');

export const namesALimit = (key: string): boolean => LOOKS_LIKE_A_LIMIT.test(normalized(key));

/** Equal, or one letter added, dropped, changed or swapped with the next. */
function isTypoOf(typed: string, meant: string): boolean {
  let at = 0;
  while (at < meant.length && typed[at] === meant[at]) at++;
  const [rest, meantRest] = [typed.slice(at), meant.slice(at)];
  const swapped = meantRest.charAt(1) + meantRest.charAt(0) + meantRest.slice(2);
  return (
    [rest, rest.slice(1)].some((one) => one === meantRest || one === meantRest.slice(1)) || rest === swapped
  );
}

const isGiven = (values: object, key: string): boolean => (Reflect.get(values, key) ?? false) !== false;

function refuseMisspeltSafetyOption(values: object, key: string, { owner, options, writes }: Keys): void {
  const meant = SAFETY_OPTIONS.find(
    (name) => isTypoOf(normalized(key), name) || ENCRYPTION_SYNONYMS[name]?.test(normalized(key)),
  );
  if (meant === undefined || (meant !== 'overwrite' && !isGiven(values, key))) return;
  if (
    options.includes(meant) &&
    Reflect.get(values, meant) === undefined &&
    !(meant === 'encryption' && isGiven(values, 'password'))
  )
    throw new TypeError(`${owner} has no option "${key}": use "${meant}"`);
  if (writes && !options.includes(meant) && meant in ENCRYPTION_SYNONYMS)
    throw new TypeError(`${owner} cannot encrypt, so "${key}" would be ignored: use options.password of zip`);
}

function refuseUnknownLimit(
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
    !(pattern.test(normalized(key)) || limits.some((limit) => isTypoOf(normalized(key), normalized(limit))))
  )
    return;
  throw new TypeError(
    `${owner} has no limit "${name}": use ${limits.map((limit) => `limits.${limit}`).join(' or ')}`,
  );
}

// One `limits` object often serves several functions, so these are no error where they mean nothing.
const SHARED_LIMITS = ['maxEntries', 'maxDictionarySize'];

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
    refuseMisspeltSafetyOption(values, key, keys);
    if (!SHARED_LIMITS.includes(key)) refuseUnknownLimit(values, key, key, LOOKS_LIKE_A_LIMIT, keys);
  }
  const nested: unknown = keys.limits && Reflect.get(values, 'limits');
  const unknownLimits = typeof nested === 'object' && nested !== null ? unknownIn(nested, []) : [];
  for (const key of unknownLimits)
    if (!SHARED_LIMITS.includes(key))
      refuseUnknownLimit(nested as object, key, `limits.${key}`, MENTIONS_AN_AMOUNT, keys);
  const ignored = [...unknown, ...unknownLimits.map((key) => `limits.${key}`)];
  if (ignored.length > 0)
    warnOfUnknownKeys(owner, Object.fromEntries(ignored.map((key) => [key, true])), options);
}
