// Turns the caller's entries into those to store: walks folders, applies the selection and settles each name.

import { CLIMBING, checkedName, climbs } from '../../engine/entry-names';
import { fieldsOf, NO_METADATA } from '../../engine/metadata/fields';
import { type Changes, NO_CHANGES, type Selection } from '../../engine/selection';
import { entryFor, type SourceEntry } from '../../engine/source-entry';
import { Walk, type WalkItem, whyNotArchivable } from '../../engine/walk';
import { ZipwrightError } from '../../error';
import type { EntryInfo, Summary } from '../api/common-types';
import type { PromiseCall } from '../call/promise-call';
import * as check from '../options/check';
import { selectionOf } from '../options/selection-options';
import { type CheckedEntry, type FormatFields, nameFrom, type Origin } from './checked-entry';
import { asCopied, CopiedLinks } from './copied-entries';
import {
  MetadataPolicy,
  type MetadataSettings,
  metadataSettings,
  type WrittenFormat,
} from './metadata-policy';

/** An entry as it will be stored. For deferred data and for copies, `content` has only a size and `origin` has the bytes. */
export interface PlannedEntry extends SourceEntry, FormatFields {
  origin: Origin;
}

/** The options that say what to store, checked. */
export interface SourceSettings {
  selection: Selection<EntryInfo>;
  followSymlinks: boolean;
  keepGoing: boolean;
  fixedTime: number | undefined;
  metadata: MetadataSettings;
  /** The last word on an entry, once its name is settled. Unlike the selection, it keeps no walk out of a folder. */
  leavesOut?: ((entry: PlannedEntry) => boolean) | undefined;
}

export function sourceSettings(options: check.Fields, format: WrittenFormat): SourceSettings {
  return {
    selection: selectionOf(options, format !== 'tar'),
    followSymlinks: options.get('followSymlinks', check.boolean) ?? false,
    keepGoing: options.get('keepGoing', check.boolean) ?? false,
    fixedTime: options.get('mtime', check.time),
    metadata: metadataSettings(options, format),
  };
}

/** What the planner needs to know of the archive being written. */
export interface PlanTarget {
  /** The archive's own file, which a walk leaves out. */
  path: string | undefined;
  /** Throws if the format cannot hold the entry. */
  check(entry: PlannedEntry): void;
  /** Called for an entry that is left out, so that its stream can be closed. */
  drop(origin: Origin): void;
}

export const wrongSize = (entry: string, size: number, found: number | string): ZipwrightError =>
  new ZipwrightError('EINVAL', `the size was given as ${size} bytes, but there are ${found}`, { entry });

// These errors fail the call even with `keepGoing`, since leaving one entry out would not help.
const FATAL_CODES = ['ABORTED', 'LIMIT_EXCEEDED', 'ENOMEM', 'EMFILE', 'ENFILE'];

const LACKS_MODES = 'a ZIP that is read as it arrives shows no modes or links: to copy them, use openArchive';

const isNameless = ({ name }: CheckedEntry): boolean => name === '' || name === '.';

export const entryInfoOf = ({
  name,
  type,
  content,
  size,
  modifiedMs,
  permissions,
}: SourceEntry): EntryInfo => ({
  name,
  type,
  size: content.kind === 'streamed' ? content.size : size,
  mtime: new Date(modifiedMs),
  mode: permissions,
});

function entryOf(given: CheckedEntry): SourceEntry {
  const { name, origin, modifiedMs, permissions, size, copied } = given;
  if (copied) {
    const isFolder = copied.entry.type === 'directory';
    const entry = asCopied(
      entryOf({ ...given, name: checkedName(name, isFolder), copied: undefined }),
      copied,
    );
    return {
      ...entry,
      modifiedMs: modifiedMs ?? entry.modifiedMs,
      permissions: permissions ?? entry.permissions,
    };
  }
  if (origin.kind === 'copy') {
    const { type, size, mtime, mode, uid, gid } = origin.entry;
    return {
      name: checkedName(name, type === 'directory'),
      type,
      content: { kind: 'streamed', size },
      size,
      modifiedMs: modifiedMs ?? mtime.getTime(),
      permissions: permissions ?? mode,
      metadata: uid === undefined ? undefined : { ...NO_METADATA, uid, gid },
    };
  }
  const bytes = 'bytes' in origin ? origin.bytes : undefined;
  const known = bytes?.length ?? (origin.kind === 'deferred' ? origin.deferred.size : undefined) ?? size;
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

function entryOnDisk(given: CheckedEntry, item: WalkItem): SourceEntry {
  const entry = entryFor(item, { rootName: isNameless(given) ? '' : given.name.replace(/\/+$/, '') });
  entry.modifiedMs = given.modifiedMs ?? entry.modifiedMs;
  if (item.name === '') entry.permissions = given.permissions ?? entry.permissions;
  return entry;
}

export class EntryPlanner {
  readonly skipped: Summary['skipped'] = [];
  readonly #policy: MetadataPolicy;
  readonly #links: CopiedLinks;
  /** The first entry that was given the time of the call, for want of its own. */
  firstUntimed: string | undefined;
  #planned: PlannedEntry[] = [];
  /** What the selection said of the folder that the walk is about to give. */
  #folderChoice: Changes | 'contents' | undefined;

  constructor(
    private readonly call: PromiseCall,
    private readonly settings: SourceSettings,
    private readonly target: PlanTarget,
  ) {
    this.#policy = new MetadataPolicy(settings.metadata);
    this.#links = new CopiedLinks(settings.metadata.hardLinks);
  }

  get warnings(): Summary['warnings'] {
    return this.#policy.warnings;
  }

  /** The failure of one entry is thrown again, unless the call keeps going. */
  tolerate(error: unknown): ZipwrightError {
    if (this.settings.keepGoing && error instanceof ZipwrightError && !FATAL_CODES.includes(error.code))
      return error;
    throw error;
  }

  skip(name: string, error: unknown): void {
    const { code, message } = this.tolerate(error);
    this.skipped.push({ name, reason: message, code });
  }

  /** Plans entries that have no path, and so need no walk. */
  planWithoutWalk(entries: CheckedEntry[]): PlannedEntry[] {
    for (const entry of entries) this.#add(entry);
    return this.#planned.splice(0);
  }

  /** Yields the plan in batches, as the walk of the entries' paths goes on. */
  async *plan(entries: CheckedEntry[]): AsyncGenerator<PlannedEntry[]> {
    const { followSymlinks: followLinks, selection } = this.settings;
    const roots = entries.flatMap((given, index) =>
      // A link that the caller names as the source folder is always followed.
      given.origin.kind === 'path'
        ? { path: given.origin.path, isFollowed: followLinks || isNameless(given), given, index }
        : [],
    );
    let next = 0;
    // Entries without a path are added when the walk passes their position, to keep the caller's order.
    const reach = (item: WalkItem): CheckedEntry => {
      const { given, index } = roots[item.root] as (typeof roots)[number];
      for (; next <= index; next++) if (next < index) this.#add(entries[next] as CheckedEntry);
      return given;
    };
    const walk = new Walk(roots, {
      depth: Number.POSITIVE_INFINITY,
      followLinks,
      leftOut: this.target.path,
      metadata: this.#policy.walkRequest,
      enters: selection.canLeaveOut ? (folder) => this.#enters(reach(folder), folder) : undefined,
    });
    try {
      while (roots.length > 0 && !walk.isOver) {
        await this.call.run(walk.advance((item) => this.#addFromDisk(reach(item), item)));
        yield this.#planned.splice(0);
      }
    } finally {
      walk.close();
    }
    yield this.planWithoutWalk(entries.slice(next));
  }

  #infoOf(given: CheckedEntry, entry: SourceEntry, isNamed: boolean): EntryInfo {
    const metadata = this.#policy.metadataOf(entry, given, isNamed);
    return metadata ? { ...entryInfoOf(entry), ...fieldsOf(metadata) } : entryInfoOf(entry);
  }

  #choose(given: CheckedEntry, entry: SourceEntry, isNamed: boolean): Changes | undefined {
    const { selection } = this.settings;
    return selection.isEverything ? NO_CHANGES : selection.choose(this.#infoOf(given, entry, isNamed));
  }

  #add(given: CheckedEntry): void {
    const count = this.#planned.length;
    try {
      const entry = entryOf(given);
      const changes = this.#choose(given, entry, true);
      if (changes && given.copied?.entry.type === 'other')
        this.skipped.push({ name: entry.name, reason: 'it is a pipe or a device' });
      else if (changes) this.#store(given, entry, changes, true);
    } catch (error) {
      this.skip(given.name, error);
    }
    if (this.#planned.length === count) this.target.drop(given.origin);
  }

  #enters(given: CheckedEntry, folder: WalkItem): boolean {
    if (folder.name === '' && isNameless(given)) return true;
    this.#folderChoice = this.settings.selection.chooseFolder(
      this.#infoOf(given, entryOnDisk(given, folder), folder.name === ''),
    );
    return this.#folderChoice !== undefined;
  }

  #addFromDisk(given: CheckedEntry, item: WalkItem): void {
    const isRoot = item.name === '';
    if (isRoot && given.nameIfFile && item.type !== 'directory' && !item.failure)
      given.name = given.nameIfFile;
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
      const changes = asked ?? this.#choose(given, entry, isRoot);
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
  #store(given: CheckedEntry, entry: SourceEntry, changes: Changes, isNamed: boolean): void {
    const { type, content, size, dosAttributes } = entry;
    const mapped = changes.name === undefined ? entry.name : nameFrom(changes.name, entry.name);
    // A folder that becomes the top of the archive needs no entry.
    if (mapped === '' && type === 'directory') return;
    if (mapped === './' && given.copied && this.settings.metadata.format !== 'tar') return;
    const name = changes.name === undefined ? mapped : checkedName(mapped, type === 'directory');
    if (climbs(name)) throw new ZipwrightError('UNSAFE_PATH', CLIMBING, { entry: name });
    if (isNamed && type === 'file' && given.size !== undefined && given.size !== size)
      throw wrongSize(name, given.size, size);
    const planned: PlannedEntry = {
      name,
      type,
      content,
      size,
      modifiedMs: changes.modifiedMs ?? this.settings.fixedTime ?? entry.modifiedMs,
      permissions: changes.mode ?? entry.permissions,
      dosAttributes,
      metadata: undefined,
      origin: given.origin,
      method: changes.method ?? given.method,
      level: changes.level ?? given.level,
      comment: isNamed ? given.comment : undefined,
      crc32: isNamed ? given.crc32 : undefined,
    };
    if (this.settings.leavesOut?.(planned)) return;
    const isTimeChosen = (changes.modifiedMs ?? this.settings.fixedTime ?? given.modifiedMs) !== undefined;
    const hasOwnTime = given.origin.kind === 'path' || given.origin.kind === 'copy' || given.copied;
    if (!isTimeChosen && !hasOwnTime) this.firstUntimed ??= name;
    this.#policy.apply(planned, entry, given, isNamed, {
      fields: changes.fields,
      isTimeChosen,
      isModeChosen: changes.mode !== undefined || (isNamed && given.permissions !== undefined),
    });
    this.target.check(planned);
    if (given.copied) this.#links.relink(planned, given.copied);
    if (given.copied?.lacksMode && given.permissions === undefined) this.#policy.warnOnce(name, LACKS_MODES);
    this.#planned.push(planned);
  }
}
