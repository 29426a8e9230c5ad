// How a Zip's properties decide the way that a new entry is stored.

import { baseName } from '../../engine/entry-names';
import { DEFAULT_LEVEL, METHODS, methodNamed } from '../../engine/zip/methods';
import type { EntryRecord } from './record';

const TEXT_FILE = /\.(txt|xml|html?)$/i;

/** A Zip itself, or a copy of these properties. */
export interface StoringRules {
  readonly Zipx: boolean;
  readonly ZipxDefaultAlg: string;
  readonly TextFlag: boolean;
  readonly noCompressExtensions: ReadonlySet<string>;
}

export function copyOfRules({
  Zipx,
  ZipxDefaultAlg,
  TextFlag,
  noCompressExtensions,
}: StoringRules): StoringRules {
  return { Zipx, ZipxDefaultAlg, TextFlag, noCompressExtensions: new Set(noCompressExtensions) };
}

/** The method that a record which is not copied raw will be written with. */
export function methodFor(rules: StoringRules, record: EntryRecord): number {
  const { method, level = DEFAULT_LEVEL } = record.edits;
  if (record.isDirectory || level === 0) return METHODS.store;
  if (method !== undefined) return method;
  if (record.content.kind === 'deflated') return METHODS.deflate;
  const name = baseName(record.name).toLowerCase();
  for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
    if (rules.noCompressExtensions.has(name.slice(dot + 1))) return METHODS.store;
  }
  return rules.Zipx ? methodNamed(rules.ZipxDefaultAlg) : METHODS.deflate;
}

export function isText(rules: StoringRules, record: EntryRecord): boolean {
  return record.edits.isText ?? record.original?.isText ?? (rules.TextFlag && TEXT_FILE.test(record.name));
}
