// Entries that refer to files. Their bytes are read when the archive is written.

import path from 'node:path';
import { baseName, CLIMBING, climbs, withForwardSlashes } from '../../../engine/entry-names';
import { DROPPED_SET_ID, SET_ID_BITS } from '../../../engine/metadata/set-id';
import type { Operation } from '../../../engine/operation';
import { entryFor } from '../../../engine/source-entry';
import { ATTRIBUTE, type WalkItem, type WalkOptions, walk, whyNotArchivable } from '../../../engine/walk';
import { abortedError, ZipwrightError } from '../../../error';
import { lastChanceToAbort, progressInfo, raise } from '../../runtime/method-call';
import type { StringArrayModel } from '../../support/string-array';
import type { ZipModel } from '../model';
import { EntryRecord } from '../record';
import { noteSkipped, noteWarning, withBeginAndEndEvents } from '../reporting';
import { wildcard } from '../wildcard';
import { dateLimits } from './date-limits';
import { FilePattern } from './file-pattern';
import { FoundFile } from './found-file';

interface Selection {
  recurse: boolean;
  saveExtraPath: boolean;
  /** Windows attributes that a file must have, and that neither it nor its directory may have. */
  required: number;
  refused: number;
}

function linkOptions(zip: ZipModel): Pick<WalkOptions, 'followLinks'> {
  return { followLinks: !zip.hasOption('StoreSymlinks') };
}

function recordFor(zip: ZipModel, item: WalkItem, rootName: string, folder?: string): EntryRecord {
  const { content, name, ...facts } = entryFor(item, {
    rootName,
    prefix: zip.PathPrefix,
    discardPaths: zip.DiscardPaths,
  });
  if (!folder || content.kind !== 'file' || content.path !== folder + item.name)
    return new EntryRecord(name, content, facts);
  const file = new FoundFile(folder, item);
  return new EntryRecord(name, file, file);
}

/** Picks the items of one walk that become entries. */
class Picker {
  readonly #whyOutOfDate: (modifiedMs: number) => string | undefined;
  readonly #isExcluded: (...names: string[]) => boolean;
  readonly #folder: string;
  #rootName = '';

  constructor(
    private readonly zip: ZipModel,
    private readonly pattern: FilePattern,
    private readonly selection: Selection,
  ) {
    this.#folder = path.join(pattern.root, path.sep);
    this.#whyOutOfDate = dateLimits(zip);
    const exclusions = zip.exclusions.map((exclusion) =>
      wildcard(withForwardSlashes(exclusion), zip.CaseSensitive),
    );
    this.#isExcluded = (...names) => exclusions.some((matches) => names.some(matches));
  }

  /** Whether `enters` may refuse a folder. Asking costs a job for each. */
  get isChoosy(): boolean {
    const { zip, pattern, selection } = this;
    return (
      !selection.recurse ||
      pattern.depth > 1 ||
      (selection.refused !== 0 && process.platform === 'win32') ||
      zip.excludedDirectories.size > 0 ||
      zip.OnDirToBeAdded !== undefined
    );
  }

  enters({ name, path: folder, dosAttributes }: WalkItem): boolean {
    const { zip, pattern, selection } = this;
    if (name === '') return true;
    return (
      (selection.recurse || name.split('/').length < pattern.depth) &&
      pattern.leadsThrough(name, true) &&
      (dosAttributes & selection.refused) === 0 &&
      !zip.excludedDirectories.has(baseName(name).toLowerCase()) &&
      !raise(zip.OnDirToBeAdded, folder.toString())
    );
  }

  pick(item: WalkItem): EntryRecord | undefined {
    if (item.name === '') return this.#pickRoot(item);
    return item.type === 'directory' ? this.#pickDirectory(item) : this.#pickFile(item);
  }

  #pickRoot(item: WalkItem): EntryRecord | undefined {
    const { pattern } = this;
    if (item.failure) throw item.failure;
    const isDirectory = item.type === 'directory';
    this.#rootName = pattern.rootName(
      this.selection.saveExtraPath,
      isDirectory ? '' : path.basename(pattern.root),
    );
    if (isDirectory) return undefined;
    if (pattern.hasWildcard)
      throw new ZipwrightError('ENOTDIR', 'expected a directory, found a file', { path: pattern.root });
    return this.#pickFile(item);
  }

  #pickDirectory(item: WalkItem): EntryRecord | undefined {
    const { zip, selection } = this;
    if (!this.#isStorable(item) || !selection.recurse || zip.DiscardPaths) return undefined;
    const permissions = item.permissions & ~SET_ID_BITS;
    const record = recordFor(zip, { ...item, permissions }, this.#rootName);
    if (this.#isExcluded(`${item.name}/`, record.name, `${withForwardSlashes(item.path.toString())}/`))
      return undefined;
    // A file's mode is read when the archive is written, and the writer drops the same bits.
    if (permissions !== item.permissions) noteWarning(record.name, DROPPED_SET_ID);
    return record;
  }

  #pickFile(item: WalkItem): EntryRecord | undefined {
    const { zip, pattern, selection } = this;
    const file = item.path.toString();
    const name = baseName(item.name || this.#rootName);
    if (!pattern.leadsThrough(item.name, false) || !pattern.matchesFile(name)) return undefined;
    if ((item.dosAttributes & (selection.refused | selection.required)) !== selection.required)
      return undefined;
    const record = recordFor(zip, item, this.#rootName, this.#folder);
    if (this.#isExcluded(name, item.name, record.name, withForwardSlashes(file)) || !this.#isStorable(item))
      return undefined;
    if (noteSkipped(file, this.#whyOutOfDate(item.modifiedMs)) || raise(zip.OnToBeAdded, file, item.size))
      return undefined;
    if (raise(zip.OnFileAdded, file, item.size)) throw abortedError();
    return record;
  }

  #climbs({ name }: WalkItem): boolean {
    return climbs(this.zip.DiscardPaths ? baseName(name || this.#rootName) : `${this.#rootName}/${name}`);
  }

  #isStorable(item: WalkItem): boolean {
    const code = item.failure?.code;
    const isDenied = this.zip.IgnoreAccessDenied && (code === 'EACCES' || code === 'EPERM');
    return !noteSkipped(
      item.path.toString(),
      isDenied
        ? `access is denied (${code})`
        : (whyNotArchivable(item) ?? (this.#climbs(item) ? CLIMBING : undefined)),
    );
  }
}

// Nothing is added unless everything is.
function appendAll(zip: ZipModel, patterns: readonly string[], selection: Selection): Operation<void> {
  return withBeginAndEndEvents(zip.OnAddFilesBegin, zip.OnAddFilesEnd, function* () {
    const picked: EntryRecord[] = [];
    for (const given of patterns) {
      const pattern = new FilePattern(zip, given, true);
      const picker = new Picker(zip, pattern, selection);
      const options: WalkOptions = {
        ...linkOptions(zip),
        depth: Number.POSITIVE_INFINITY,
        leftOut: zip.FileName && path.resolve(zip.FileName),
        enters: picker.isChoosy ? (folder) => picker.enters(folder) : undefined,
      };
      yield* walk({ path: pattern.root, isFollowed: true }, options, (item) => {
        const record = picker.pick(item);
        if (record) picked.push(record);
      });
    }
    progressInfo('numAdded', picked.length);
    lastChanceToAbort();
    for (const record of picked) zip.records.add(record);
  });
}

export function AppendFilesEx(
  zip: ZipModel,
  pattern: string,
  recurse: boolean,
  saveExtraPath: boolean,
  archiveOnly: boolean,
  includeHidden: boolean,
  includeSystem: boolean,
): Operation<void> {
  const required = archiveOnly && process.platform === 'win32' ? ATTRIBUTE.archive : 0;
  const refused = (includeHidden ? 0 : ATTRIBUTE.hidden) | (includeSystem ? 0 : ATTRIBUTE.system);
  return appendAll(zip, [pattern], { recurse, saveExtraPath, required, refused });
}

export function AppendFiles(zip: ZipModel, pattern: string, recurse: boolean): Operation<void> {
  return AppendFilesEx(zip, pattern, recurse, false, false, true, true);
}

export function AppendMultiple(zip: ZipModel, patterns: StringArrayModel, recurse: boolean): Operation<void> {
  return appendAll(zip, [...patterns.items], { recurse, saveExtraPath: false, required: 0, refused: 0 });
}

export function* AddFile(zip: ZipModel, localPath: string, saveExtraPath: boolean): Operation<void> {
  const pattern = new FilePattern(zip, localPath, false);
  const whyOutOfDate = dateLimits(zip);
  const { followLinks } = linkOptions(zip);
  yield* walk({ path: pattern.root, isFollowed: followLinks }, { depth: 0, followLinks }, (item) => {
    const refusal = whyNotArchivable(item);
    if (refusal)
      throw new ZipwrightError('UNSUPPORTED', `cannot add the file: ${refusal}`, { path: pattern.root });
    if (item.type !== 'directory' && noteSkipped(pattern.root, whyOutOfDate(item.modifiedMs))) return;
    const rootName = pattern.rootName(saveExtraPath, path.basename(pattern.root));
    if (climbs(rootName)) throw new ZipwrightError('UNSAFE_PATH', CLIMBING, { path: pattern.root });
    lastChanceToAbort();
    zip.records.add(recordFor(zip, item, rootName));
  });
}

export const AppendOneFileOrDir = AddFile;
