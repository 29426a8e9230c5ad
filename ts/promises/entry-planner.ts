// Turns the entries that a caller gives into those to store: it walks folders, names and filters.

import path from 'node:path';
import { entryName, withForwardSlashes } from '../engine/entry-names';
import { entryFor, NO_CONTENT, type SourceEntry } from '../engine/source-entry';
import { type WalkItem, walkEach, whyNotArchivable } from '../engine/walk';
import { ZipwrightError } from '../error';
import * as check from './check';
import { discard } from './inflow';
import type { PromiseCall } from './promise-call';
import { inTurn } from './turns';
import type { EntryInfo, Summary, ZipStreamOptions } from './types';

/** One of the caller's entries, checked. It has one of `path`, `bytes` and `stream`. */
export interface Given {
  name: string;
  modifiedMs?: number | undefined;
  permissions?: number | undefined;
  path?: string;
  bytes?: Uint8Array;
  stream?: AsyncIterable<unknown>;
}

export interface Planned extends SourceEntry {
  stream?: AsyncIterable<unknown> | undefined;
}

/** The options that say what to store, checked. */
export interface SourceSettings {
  filter: ZipStreamOptions['filter'];
  followSymlinks: boolean;
  fixedTime: number | undefined;
}

export function sourceSettings(options: check.Fields): SourceSettings {
  return {
    filter: options.callback('filter'),
    followSymlinks: options.get('followSymlinks', check.boolean) ?? false,
    fixedTime: options.get('mtime', check.time),
  };
}

const fileMode = check.integer(0, 0o177777);

export function checkEntry(value: unknown): Given {
  const entry = check.object(value, 'an entry');
  const fields = new check.Fields(entry, 'entry');
  const { data } = entry;
  const name = withForwardSlashes(check.string(entry.name, 'entry.name')).replace(/^(\.\/+)+/, '');
  const given = {
    name,
    modifiedMs: fields.get('mtime', check.time),
    permissions: fields.get('mode', fileMode),
  };
  if (name.split('/').includes('..'))
    throw new ZipwrightError('UNSAFE_PATH', 'a name must not hold ".."', { entry: name });
  if (entry.path !== undefined && data !== undefined)
    throw new TypeError(`the entry "${name}" has both path and data`);
  if (entry.path !== undefined) return { ...given, path: path.resolve(check.path(entry.path, 'entry.path')) };
  if (check.isAsyncIterable(data)) return { ...given, stream: data };
  return {
    ...given,
    bytes: data === undefined && name.endsWith('/') ? new Uint8Array() : check.data(data, 'entry.data'),
  };
}

export class EntryPlanner {
  readonly skipped: Summary['skipped'] = [];

  constructor(
    private readonly call: PromiseCall,
    private readonly settings: SourceSettings,
    /** The archive being written, which must not go into itself. */
    private readonly destination: string | undefined,
  ) {}

  /** Examines the paths among `entries`, in one job. */
  async plan(entries: Given[]): Promise<Iterable<Planned>> {
    const roots = entries.flatMap((entry) => entry.path ?? []);
    const followLinks = this.settings.followSymlinks;
    // Only a whole folder has no name, and the way to it is the caller's business.
    const followRoot = followLinks || entries.every(({ name }) => name === '' || name === '.');
    const options = { depth: Number.POSITIVE_INFINITY, followLinks, followRoot, leftOut: this.destination };
    const walk = (): Promise<Iterable<WalkItem>[]> => this.call.run(walkEach(roots, options));
    if (roots.length === 0) return this.#expand(entries, []);
    // Taking turns spreads the planning for a burst of downloads over many turns of the event loop.
    return this.#expand(entries, await (this.destination ? walk() : inTurn(walk)));
  }

  *#expand(entries: Given[], walks: Iterable<WalkItem>[]): Iterable<Planned> {
    let walked = 0;
    for (const entry of entries) {
      if (entry.path === undefined) yield* this.#fromMemory(entry);
      else yield* this.#fromDisk(entry, walks[walked++] ?? []);
    }
  }

  *#fromMemory({
    name: given,
    bytes,
    stream,
    modifiedMs = Date.now(),
    permissions,
  }: Given): Iterable<Planned> {
    const type = given.endsWith('/') && bytes?.length === 0 ? 'directory' : 'file';
    const name = entryName(given, type === 'directory');
    const content =
      type === 'directory'
        ? NO_CONTENT
        : bytes
          ? { kind: 'data' as const, bytes }
          : { kind: 'streamed' as const };
    const entry: Planned = { name, type, content, size: bytes?.length ?? 0, modifiedMs, permissions, stream };
    if (this.#admits(entry, bytes?.length)) yield entry;
    else discard(stream);
  }

  *#fromDisk(given: Given, items: Iterable<WalkItem>): Iterable<Planned> {
    const rootName = given.name === '.' ? '' : given.name.replace(/\/+$/, '');
    let skippedFolder: string | undefined;
    for (const item of items) {
      if (skippedFolder && item.name.startsWith(skippedFolder)) continue;
      const isRoot = item.name === '';
      if (isRoot && rootName === '') {
        if (item.type !== 'directory')
          throw new ZipwrightError('ENOTDIR', 'expected a folder, found a file', { path: given.path });
        if (item.failure) throw item.failure;
        continue;
      }
      const entry = entryFor(item, { rootName });
      entry.modifiedMs = given.modifiedMs ?? entry.modifiedMs;
      if (isRoot) entry.permissions = given.permissions ?? entry.permissions;
      if (this.#admits(entry, entry.size)) {
        const reason = whyNotArchivable(item);
        if (reason) this.skipped.push({ name: entry.name, reason });
        else yield entry;
      } else if (item.type === 'directory') {
        if (isRoot) return;
        skippedFolder = `${item.name}/`;
      }
    }
  }

  /** Asks the filter, and then gives the entry the archive's one time. */
  #admits(entry: SourceEntry, size: EntryInfo['size']): boolean {
    const { name, type, modifiedMs, permissions: mode } = entry;
    const { filter, fixedTime = modifiedMs } = this.settings;
    entry.modifiedMs = fixedTime;
    return !filter || check.verdict(filter({ name, type, size, mtime: new Date(modifiedMs), mode }));
  }
}
