// An entry's owner, extended attributes and exact time: between the form that jobs use and the public one.

import type { ExtendedAttribute, UnixMetadata } from '../jobs/files';
import { nameFromBytes, nameToBytes } from '../raw-names';

export type { UnixMetadata };

export const NO_METADATA: UnixMetadata = {
  uid: undefined,
  gid: undefined,
  userName: '',
  groupName: '',
  xattrs: [],
  extraNanoseconds: undefined,
};

const BYTES_PER_ATTRIBUTE = 128;

export const sizeInMemory = ({ userName, groupName, xattrs }: UnixMetadata): number =>
  xattrs.reduce(
    (total, { name, value }) => total + BYTES_PER_ATTRIBUTE + name.length + value.length,
    userName.length + groupName.length,
  );

/** The fields that a public entry has. Each is left out where it is not known. */
export interface MetadataFields {
  uid?: number | undefined;
  gid?: number | undefined;
  uname?: string | undefined;
  gname?: string | undefined;
  xattrs?: Readonly<Record<string, Buffer>> | undefined;
}

export function fieldsOf({ uid, gid, userName, groupName, xattrs }: UnixMetadata): MetadataFields {
  const fields: MetadataFields = {};
  if (uid !== undefined) fields.uid = uid;
  if (gid !== undefined) fields.gid = gid;
  if (userName.length > 0) fields.uname = nameFromBytes(userName);
  if (groupName.length > 0) fields.gname = nameFromBytes(groupName);
  if (xattrs.length > 0)
    fields.xattrs = Object.fromEntries(
      xattrs.map(({ name, value }) => [nameFromBytes(name), Buffer.from(value)]),
    );
  return fields;
}

const attributesOf = (xattrs: NonNullable<MetadataFields['xattrs']>): ExtendedAttribute[] =>
  Object.entries(xattrs).map(([name, value]) => ({ name: nameToBytes(name), value }));

/** A new number for an account drops its old name, which would win over the number on extraction. */
export function withFields(
  base: UnixMetadata,
  { uid, gid, uname, gname, xattrs }: MetadataFields,
): UnixMetadata {
  const keepsUser = uid === undefined || uid === base.uid;
  const keepsGroup = gid === undefined || gid === base.gid;
  return {
    uid: uid ?? base.uid,
    gid: gid ?? base.gid,
    userName: uname === undefined ? (keepsUser ? base.userName : '') : nameToBytes(uname),
    groupName: gname === undefined ? (keepsGroup ? base.groupName : '') : nameToBytes(gname),
    xattrs: xattrs ? attributesOf(xattrs) : base.xattrs,
    extraNanoseconds: base.extraNanoseconds,
  };
}

// A Date holds milliseconds. The rest of a pax time is kept beside it, for an entry that is copied.
const extraNanoseconds = new WeakMap<Date, number>();

export function preciseDate(modifiedMs: number, metadata: UnixMetadata | undefined): Date {
  const date = new Date(modifiedMs);
  if (metadata?.extraNanoseconds !== undefined) extraNanoseconds.set(date, metadata.extraNanoseconds);
  return date;
}

export const extraNanosecondsOf = (date: Date): number | undefined => extraNanoseconds.get(date);
