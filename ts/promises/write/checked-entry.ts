// Checks one of the entries that a caller gives to be stored.

import path from 'node:path';
import { nameForPath } from '../../base/path-names';
import { relativeName, withForwardSlashes } from '../../engine/entry-names';
import type { MetadataFields } from '../../engine/metadata/fields';
import { nameToBytes } from '../../engine/raw-names';
import { shortened } from '../../error';
import type { ZipReaderEntry } from '../api/reading-types';
import { placeOf } from '../formats/zip/directory';
import * as check from '../options/check';
import { METADATA_KEYS, metadataFieldsOf } from '../options/metadata-options';
import { checkKeys, type Keys } from '../options/option-keys';
import { fileMode, methodName } from '../options/selection-options';
import { type CopiedFrom, copyOf } from './copied-entries';
import { bytesOf, type DeferredData } from './deferred-data';

export type Place = NonNullable<ReturnType<typeof placeOf>>;

/** Where an entry's bytes come from. */
export type Origin =
  | { kind: 'path'; path: string }
  | { kind: 'bytes' | 'link'; bytes: Uint8Array }
  | { kind: 'deferred'; deferred: DeferredData }
  | { kind: 'copy'; entry: ZipReaderEntry; place: Place };

/** The fields of an entry that not every format can store. */
export interface FormatFields {
  method?: string | undefined;
  level?: number | undefined;
  comment?: string | undefined;
  crc32?: number | undefined;
}

export interface CheckedEntry extends FormatFields {
  /** Relative, with forward slashes. Empty for a folder whose contents are stored. */
  name: string;
  origin: Origin;
  modifiedMs: number | undefined;
  permissions: number | undefined;
  size: number | undefined;
  /** The owner and the attributes that the caller gave. */
  fields: MetadataFields | undefined;
  /** For `{ entry }`, unless it is from a ZIP's reader: that is the origin `copy`. */
  copied: CopiedFrom | undefined;
  /** For a path that is the whole source: its name, should it turn out not to be a folder. */
  nameIfFile?: string;
}

/** A path that is the whole source, in the list of entries that stands for that source. */
export class SourcePath {
  constructor(readonly path: string) {}
}

const SOURCES = ['path', 'data', 'linkTarget', 'entry'] as const;
const ENTRY_KEYS: Keys = {
  owner: 'an entry',
  options: [
    'name',
    ...SOURCES,
    'mtime',
    'mode',
    'size',
    'method',
    'level',
    'comment',
    'crc32',
    ...METADATA_KEYS,
  ],
  writes: true,
};
const byteCount = check.integer(0, Number.MAX_SAFE_INTEGER);

/** Normalises a name that the caller chose. Backslashes separate folders, unless the old name held one as a character. */
export function nameFrom(given: string, old = ''): string {
  if (given === old) return given;
  if (old.includes('\\')) return given.replace(/^(\.?\/+)+/, '');
  return relativeName(withForwardSlashes(given).replace(/^(\.\/+)+/, ''));
}

/** The name as it is on disk, when `name` is the end of the path, as it is in a list made from a folder's names. */
function nameOnDisk(name: string, file: string): string {
  return path.sep === '/' && file.endsWith(`/${name}`) ? name : '';
}

/** A relative path is stored as it is written. An absolute one gives only its last part, to keep the rest private. */
function entryForPath(file: string): Record<string, unknown> {
  return { name: path.isAbsolute(file) ? path.basename(file) : nameForPath(file), path: file };
}

function linkOrigin(value: unknown): Origin {
  const target = check.string(value, 'entry.linkTarget');
  if (target === '' || target.includes('\0'))
    throw new TypeError('entry.linkTarget must not be empty or hold a NUL character');
  return { kind: 'link', bytes: Buffer.from(nameToBytes(target)) };
}

function copyOrigin(entry: unknown): Origin {
  const place = placeOf(entry);
  if (!place) throw check.mismatch('entry.entry', 'an entry of a reader or of readArchive', entry);
  return { kind: 'copy', entry: entry as ZipReaderEntry, place };
}

function originOf(
  entry: Record<string, unknown>,
  name: string,
  data: unknown,
  deferred: DeferredData | undefined,
  copied: Origin | undefined,
): Origin {
  let source: string | undefined;
  for (const key of SOURCES) {
    if ((key === 'data' ? data : entry[key]) === undefined) continue;
    if (source) throw new TypeError(`the entry "${shortened(name)}" has both ${source} and ${key}`);
    source = key;
  }
  if (source === 'path') return { kind: 'path', path: path.resolve(check.path(entry.path, 'entry.path')) };
  if (source === 'linkTarget') return linkOrigin(entry.linkTarget);
  if (source === 'entry') return copied ?? copyOrigin(entry.entry);
  if (deferred) return { kind: 'deferred', deferred };
  return { kind: 'bytes', bytes: bytesOf(data === undefined && /[\\/]$/.test(name) ? '' : data, name) };
}

/** `data` is `value.data`, read once because it may be a getter. `deferred` wraps it if it is a stream or a function. */
export function checkEntry(value: unknown, data: unknown, deferred: DeferredData | undefined): CheckedEntry {
  if (value instanceof SourcePath)
    return {
      ...checkEntry({ name: '', path: value.path }, undefined, undefined),
      nameIfFile: path.basename(value.path),
    };
  const entry = check.isPath(value)
    ? entryForPath(check.path(value, 'a path'))
    : check.object(value, 'an entry');
  const fields = new check.Fields(entry, 'entry');
  const typed =
    entry.entry === undefined ? check.string(entry.name, 'entry.name') : fields.get('name', check.string);
  const copy = entry.entry === undefined || placeOf(entry.entry) ? undefined : copyOf(entry.entry);
  const origin = originOf(entry, typed ?? '', data, deferred, copy?.origin);
  checkKeys(entry, ENTRY_KEYS);
  const old =
    origin.kind === 'copy'
      ? origin.entry.name
      : origin.kind === 'path'
        ? nameOnDisk(typed ?? '', origin.path)
        : (copy?.name ?? '');
  return {
    name: nameFrom(typed ?? old, old),
    origin,
    modifiedMs: fields.get('mtime', check.time),
    permissions: fields.get('mode', fileMode),
    size: fields.get('size', byteCount),
    method: fields.get('method', methodName),
    level: fields.get('level', check.level),
    comment: fields.get('comment', check.string),
    fields: metadataFieldsOf((key, checked) => fields.get(key, checked)),
    copied: copy?.copied,
    crc32: fields.get('crc32', check.integer(0, 0xffff_ffff)),
  };
}
