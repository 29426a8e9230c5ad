// The paths that a command is asked to store.

import { lstatSync, readFileSync, type Stats, statSync } from 'node:fs';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { nameForPath } from '../base/path-names';
import type { DataEntry, EntryInfo, PathEntry } from '../index';
import { type Flags, UsageError } from './arguments';
import { standardInput } from './terminal';

export type Source = (PathEntry | DataEntry)[];

/** One path on each line, or with --null between NUL characters. Empty lines are passed over. */
async function readList(file: string, flags: Flags, signal: AbortSignal): Promise<string[]> {
  const bytes = file === '-' ? await buffer(standardInput(signal)) : readFileSync(file);
  const text = bytes.toString();
  const subject = file === '-' ? 'the list on standard input' : `the list "${file}"`;
  if (!flags.null && text.includes('\0'))
    throw new UsageError(`${subject} holds a NUL character: give --null if that separates its paths`);
  if (!Buffer.from(text).equals(bytes)) throw new UsageError(`${subject} is not UTF-8 text`);
  return text
    .replace(/^\uFEFF/, '')
    .split(flags.null ? '\0' : /\r?\n/)
    .filter(Boolean);
}

/** The operands, and then the paths in any lists. */
export async function sourceOf(operands: string[], flags: Flags, signal: AbortSignal): Promise<Source> {
  const lists = [...(flags['files-from'] ?? []), ...(flags['names-stdin'] ? ['-'] : [])];
  if (flags.null && lists.length === 0) throw new UsageError('--null needs -T or -@');
  if ([...operands, ...lists].filter((name) => name === '-').length > 1)
    throw new UsageError('standard input can be read only once');
  const entryFor = (given: string): PathEntry => ({
    name: nameForPath(given),
    path: given && path.resolve(flags.directory ?? '', given),
  });
  let source: Source = operands.map((given) =>
    given === '-' ? { name: '-', data: process.stdin } : entryFor(given),
  );
  for (const list of lists) source = source.concat((await readList(list, flags, signal)).map(entryFor));
  // An empty archive in place of a backup is more likely a failed `find` than a wish.
  if (source.length === 0) throw new UsageError('the list names no path');
  return source;
}

/** The file that lies at `parts` below `root`, if a walk would reach it. */
function reach(root: string, parts: string[], followsLinks: boolean | undefined): string | undefined {
  let file = root;
  const examine = (): Stats | undefined =>
    (followsLinks ? statSync : lstatSync)(file, { throwIfNoEntry: false });
  let info = examine();
  for (const part of parts) {
    file = path.join(file, part);
    info = info?.isDirectory() ? examine() : undefined;
  }
  return info && file;
}

/** Paths may overlap, and a file goes in once. Different files or folders with one name, as `f` and `../f` have, all go in. */
export function onceEach(source: Source, followsLinks: boolean | undefined): (entry: EntryInfo) => boolean {
  const rootsByName = new Map<string, Set<string>>();
  for (const given of source) {
    if ('path' in given)
      rootsByName.set(given.name, (rootsByName.get(given.name) ?? new Set<string>()).add(String(given.path)));
  }
  const seen = new Set<string>();
  return ({ name }) => {
    if (!seen.has(name)) return Boolean(seen.add(name));
    const parts = name.split('/').filter(Boolean);
    const files = new Set<string | undefined>();
    for (let depth = 0; depth <= parts.length; depth++) {
      for (const root of rootsByName.get(parts.slice(0, depth).join('/')) ?? [])
        files.add(reach(root, parts.slice(depth), followsLinks));
    }
    files.delete(undefined);
    return files.size > 1;
  };
}
