// `preserve`, and the owner and extended attributes that a caller may give an entry.

import type { Preserve } from '../../engine/jobs/extract';
import type { MetadataFields } from '../../engine/metadata/fields';
import * as check from './check';

const preservable = check.oneOf(['owner', 'xattrs', 'specialBits'] as const);

/** Undefined for an empty list. */
export const preserveList: check.Check<Preserve | undefined> = (value, name) => {
  if (!Array.isArray(value)) throw check.mismatch(name, 'an array', value);
  const listed = value.map((each, index) => preservable(each, `${name}[${index}]`));
  if (listed.length === 0) return undefined;
  return {
    owner: listed.includes('owner'),
    xattrs: listed.includes('xattrs'),
    specialBits: listed.includes('specialBits'),
  };
};

// The largest 32-bit value means "no change" to chown.
const accountId = check.integer(0, 2 ** 32 - 2);

const accountName: check.Check<string> = (value, name) => {
  if (check.string(value, name).includes('\0')) throw new TypeError(`${name} must not hold a NUL character`);
  return value as string;
};

const attributes: check.Check<Record<string, Buffer>> = (value, name) => {
  if (Symbol.iterator in check.object(value, name)) throw check.mismatch(name, 'a plain object', value);
  const pairs = Object.entries(value as object).map(([key, bytes]) => {
    if (key === '' || key.includes('\0'))
      throw new TypeError(`a name in ${name} must not be empty or hold a NUL character`);
    return [key, Buffer.from(check.data(bytes, `${name}["${key}"]`))] as const;
  });
  return Object.fromEntries(pairs);
};

export const METADATA_KEYS = ['uid', 'gid', 'uname', 'gname', 'xattrs'] as const;

type FieldReader = <Value>(key: string, checked: check.Check<Value>) => Value | undefined;

/** Undefined if `read` finds none of the fields. */
export function metadataFieldsOf(read: FieldReader): MetadataFields | undefined {
  const uid = read('uid', accountId);
  const gid = read('gid', accountId);
  const uname = read('uname', accountName);
  const gname = read('gname', accountName);
  const xattrs = read('xattrs', attributes);
  return (uid ?? gid ?? uname ?? gname ?? xattrs) === undefined
    ? undefined
    : { uid, gid, uname, gname, xattrs };
}
