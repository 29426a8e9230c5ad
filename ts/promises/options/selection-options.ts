import { isDeepStrictEqual, types } from 'node:util';
import { type Changes, NO_CHANGES, Selection } from '../../engine/selection';
import { METHOD_NAMES } from '../../engine/zip/methods';
import type { EntryInfo } from '../api/common-types';
import * as check from './check';
import { metadataFieldsOf } from './metadata-options';

export const fileMode = check.integer(0, 0o177777);
export const methodName = check.oneOf(METHOD_NAMES);

const globs: check.Check<string[]> = (value, name) => {
  const list: unknown[] = Array.isArray(value) ? value : [value];
  for (const glob of list) {
    if (typeof glob !== 'string') throw check.mismatch(name, 'a glob or an array of globs', glob);
    if (glob === '' || glob === '!') throw new TypeError(`${name} must not hold an empty glob`);
  }
  return list as string[];
};

/** Checks what `map` returned. It may return `{ ...entry }`, so a field that equals the entry's is no change. */
function changesIn(answer: unknown, entry: EntryInfo, isWriting: boolean): Changes {
  if (answer === undefined || answer === null) return NO_CHANGES;
  if (types.isPromise(answer)) throw new TypeError('options.map must return its answer, not a promise');
  const given = check.object(answer, 'what options.map returns');
  const changed = <Value>(key: string, checked: check.Check<Value>): Value | undefined =>
    given[key] === undefined ||
    given[key] === entry[key as keyof EntryInfo] ||
    (key === 'xattrs' && isDeepStrictEqual(given[key], entry.xattrs))
      ? undefined
      : checked(given[key], `the ${key} from options.map`);
  const modifiedMs = changed('mtime', check.time);
  const changes = {
    name: changed('name', check.string),
    mode: changed('mode', fileMode),
    modifiedMs: modifiedMs === entry.mtime.getTime() ? undefined : modifiedMs,
    method: changed('method', methodName),
    level: changed('level', check.level),
    fields: metadataFieldsOf(changed),
  };
  if (!isWriting && (changes.method !== undefined || changes.level !== undefined))
    throw new TypeError('options.map can change a method or a level only when a ZIP is written');
  return changes;
}

const copyOf = (entry: EntryInfo): EntryInfo => ({
  ...entry,
  mtime: new Date(entry.mtime),
  ...(entry.xattrs && { xattrs: { ...entry.xattrs } }),
});

/** Reads `include`, `exclude`, `filter` and `map`. */
export function selectionOf(options: check.Fields, isWritingZip = false): Selection<EntryInfo> {
  const filter = options.callback<(entry: EntryInfo) => unknown>('filter');
  const map = options.callback<(entry: EntryInfo) => unknown>('map');
  return new Selection<EntryInfo>({
    include: options.get('include', globs),
    exclude: options.get('exclude', globs),
    filter: filter && ((entry) => check.verdict(filter(entry))),
    // `map` gets a copy of the entry, which it may change and return.
    map: map && ((entry) => changesIn(map(copyOf(entry)), entry, isWritingZip)),
  });
}
