// Turns the entries that a caller gives into those to store: it walks folders, selects and names.

import { CLIMBING, checkedName, climbs } from '../../engine/entry-names';
import { type Changes, NO_CHANGES, type Selection } from '../../engine/selection';
import { entryFor, type SourceEntry } from '../../engine/source-entry';
import { Walk, type WalkItem, whyNotArchivable } from '../../engine/walk';
import { ZipwrightError } from '../../error';
import type { EntryInfo, Summary } from '../api/common-types';
import type { PromiseCall } from '../call/promise-call';
import { inTurn } from '../call/turns';
import * as check from '../options/check';
import { selectionOf } from '../options/selection-options';
import { type Given, nameFrom, type Origin, type Wishes } from './given-entry';

/** Late data and copies have streamed content, whose bytes their origin gives. */
export interface Planned extends SourceEntry, Wishes {
  origin: Origin;
}

/** The options that say what to store, checked. */
export interface SourceSettings {
  selection: Selection<EntryInfo>;
  followSymlinks: boolean;
  keepGoing: boolean;
  fixedTime: number | undefined;
}

export function sourceSettings(options: check.Fields, isZip: boolean): SourceSettings {
  return {
    selection: selectionOf(options, isZip),
    followSymlinks: options.get('followSymlinks', check.boolean) ?? false,
    keepGoing: options.get('keepGoing', check.boolean) ?? false,
    fixedTime: options.get('mtime', check.time),
  };
}

export interface Outlet {
  /** The archive being written, which a walk leaves out. */
  path: string | undefined;
  /** Throws if the format cannot hold the entry. */
  check(entry: Planned): void;
  /** Hears of data that will not be needed. */
  drop(origin: Origin): void;
}

export const wrongSize = (entry: string, size: number, found: number | string): ZipwrightError =>
  new ZipwrightError('EINVAL', `the size was given as ${size} bytes, but there are ${found}`, { entry });

// Leaving one entry out would not help with these.
const STOPS_EVERYTHING = ['ABORTED', 'LIMIT_EXCEEDED', 'ENOMEM', 'EMFILE', 'ENFILE'];

const isNameless = ({ name }: Given): boolean => name === '' || name === '.';

const infoOf = ({ name, type, content, size, modifiedMs, permissions }: SourceEntry): EntryInfo => ({
  name,
  type,
  size: content.kind === 'streamed' ? content.size : size,
  mtime: new Date(modifiedMs),
  mode: permissions,
});

function entryOf({ name, origin, modifiedMs, permissions, size }: Given): SourceEntry {
  if (origin.kind === 'copy') {
    const { type, size, mtime, mode } = origin.entry;
    return {
      name: checkedName(name, type === 'directory'),
      type,
      content: { kind: 'streamed', size },
      size,
      modifiedMs: modifiedMs ?? mtime.getTime(),
      permissions: permissions ?? mode,
    };
  }
  const bytes = 'bytes' in origin ? origin.bytes : undefined;
  const known = bytes?.length ?? (origin.kind === 'late' ? origin.late.size : undefined) ?? size;
  const type =
    origin.kind === 'link' ? 'symlink' : name.endsWith('/') && bytes?.length === 0 ? 'directory' : 'file';
  return {
    name: checkedName(name, type === 'directory'),
    type,
    content: bytes ? { kind: 'data', bytes } : { kind: 'streamed', size: known },
    size: known ?? 0,
    modifiedMs: modifiedMs ?? Date.now(),
    permissions,
  };
}

function entryOnDisk(given: Given, item: WalkItem): SourceEntry {
  const entry = entryFor(item, { rootName: isNameless(given) ? '' : given.name.replace(/\/+$/, '') });
  entry.modifiedMs = given.modifiedMs ?? entry.modifiedMs;
  if (item.name === '') entry.permissions = given.permissions ?? entry.permissions;
  return entry;
}

export class EntryPlanner {
  readonly skipped: Summary['skipped'] = [];
  #planned: Planned[] = [];
  /** What the selection said of the folder that the walk is about to give. */
  #folderChoice: Changes | 'contents' | undefined;

  constructor(
    private readonly call: PromiseCall,
    private readonly settings: SourceSettings,
    private readonly outlet: Outlet,
  ) {}

  /** The failure of one entry is thrown again, unless the call keeps going. */
  tolerate(error: unknown): ZipwrightError {
    if (this.settings.keepGoing && error instanceof ZipwrightError && !STOPS_EVERYTHING.includes(error.code))
      return error;
    throw error;
  }

  skip(name: string, error: unknown): void {
    const { code, message } = this.tolerate(error);
    this.skipped.push({ name, reason: message, code });
  }

  /** For entries that have no path. */
  planAtOnce(entries: Given[]): Planned[] {
    for (const entry of entries) this.#add(entry);
    return this.#planned.splice(0);
  }

  /** In batches, as the walk of their paths goes on. */
  async *plan(entries: Given[]): AsyncGenerator<Planned[]> {
    const { followSymlinks: followLinks, selection } = this.settings;
    const roots = entries.flatMap((given, index) =>
      // The way to a folder whose contents are stored is the caller's business.
      given.origin.kind === 'path'
        ? { path: given.origin.path, isFollowed: followLinks || isNameless(given), given, index }
        : [],
    );
    let next = 0;
    // The entries between the paths keep their places.
    const reach = (item: WalkItem): Given => {
      const { given, index } = roots[item.root] as (typeof roots)[number];
      for (; next <= index; next++) if (next < index) this.#add(entries[next] as Given);
      return given;
    };
    const walk = new Walk(roots, {
      depth: Number.POSITIVE_INFINITY,
      followLinks,
      leftOut: this.outlet.path,
      enters: selection.canLeaveOut ? (folder) => this.#enters(reach(folder), folder) : undefined,
    });
    const advance = (): Promise<void> =>
      this.call.run(walk.advance((item) => this.#addFromDisk(reach(item), item)));
    try {
      while (roots.length > 0 && !walk.isOver) {
        // Taking turns spreads the planning for a burst of downloads over many turns of the event loop.
        await (this.outlet.path ? advance() : inTurn(advance));
        yield this.#planned.splice(0);
      }
    } finally {
      walk.close();
    }
    yield this.planAtOnce(entries.slice(next));
  }

  #choose(entry: SourceEntry): Changes | undefined {
    const { selection } = this.settings;
    return selection.isEverything ? NO_CHANGES : selection.choose(infoOf(entry));
  }

  #add(given: Given): void {
    const count = this.#planned.length;
    try {
      const entry = entryOf(given);
      const changes = this.#choose(entry);
      if (changes) this.#store(given, entry, changes, true);
    } catch (error) {
      this.skip(given.name, error);
    }
    if (this.#planned.length === count) this.outlet.drop(given.origin);
  }

  #enters(given: Given, folder: WalkItem): boolean {
    if (folder.name === '' && isNameless(given)) return true;
    this.#folderChoice = this.settings.selection.chooseFolder(infoOf(entryOnDisk(given, folder)));
    return this.#folderChoice !== undefined;
  }

  #addFromDisk(given: Given, item: WalkItem): void {
    const isRoot = item.name === '';
    const asked = this.#folderChoice;
    this.#folderChoice = undefined;
    let { name } = given;
    try {
      if (isRoot && item.failure && (item.type !== 'directory' || isNameless(given))) throw item.failure;
      if (isRoot && isNameless(given)) {
        if (item.type === 'directory') return;
        throw new ZipwrightError('ENOTDIR', 'expected a folder, found a file', {
          path: item.path.toString(),
        });
      }
      const entry = entryOnDisk(given, item);
      name = entry.name;
      const changes = asked ?? this.#choose(entry);
      if (!changes) return;
      const reason = whyNotArchivable(item);
      if (reason) this.skipped.push({ name, reason, ...(item.failure && { code: item.failure.code }) });
      else if (changes === 'contents') return;
      else if (climbs(item.name) && climbs(changes.name ?? name))
        this.skipped.push({ name, reason: CLIMBING, code: 'UNSAFE_PATH' });
      else this.#store(given, entry, changes, isRoot);
    } catch (error) {
      this.skip(name, error);
    }
  }

  /** `isNamed` is false for what was found below the entry that the caller gave. */
  #store(given: Given, entry: SourceEntry, changes: Changes, isNamed: boolean): void {
    const { type, content, size, dosAttributes } = entry;
    const mapped = changes.name === undefined ? entry.name : nameFrom(changes.name, entry.name);
    // A folder that becomes the top of the archive needs no entry.
    if (mapped === '' && type === 'directory') return;
    const name = changes.name === undefined ? mapped : checkedName(mapped, type === 'directory');
    if (climbs(name)) throw new ZipwrightError('UNSAFE_PATH', CLIMBING, { entry: name });
    if (isNamed && type === 'file' && given.size !== undefined && given.size !== size)
      throw wrongSize(name, given.size, size);
    const planned: Planned = {
      name,
      type,
      content,
      size,
      modifiedMs: changes.modifiedMs ?? this.settings.fixedTime ?? entry.modifiedMs,
      permissions: changes.mode ?? entry.permissions,
      dosAttributes,
      origin: given.origin,
      method: changes.method ?? given.method,
      level: changes.level ?? given.level,
      comment: isNamed ? given.comment : undefined,
    };
    this.outlet.check(planned);
    this.#planned.push(planned);
  }
}
