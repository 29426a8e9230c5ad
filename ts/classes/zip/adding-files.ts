// Entries that refer to files. Their bytes are read when the archive is written.

import path from 'node:path';
import { baseName, withForwardSlashes } from '../../engine/entry-names';
import type { Operation } from '../../engine/operation';
import { entryFor } from '../../engine/source-entry';
import { ATTRIBUTE, type WalkItem, type WalkOptions, walk, whyNotArchivable } from '../../engine/walk';
import { abortedError, ZipwrightError } from '../../error';
import { progressInfo, raise } from '../runtime/method-call';
import type { StringArrayModel } from '../support/string-array';
import { dateLimits } from './date-limits';
import { FilePattern } from './file-pattern';
import type { ZipModel } from './model';
import { EntryRecord } from './record';
import { noteSkipped, withBeginAndEndEvents } from './reporting';
import { wildcard } from './wildcard';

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

function recordFor(zip: ZipModel, item: WalkItem, rootName: string): EntryRecord {
  const { content, name, ...facts } = entryFor(item, {
    rootName,
    prefix: zip.PathPrefix,
    discardPaths: zip.DiscardPaths,
  });
  return new EntryRecord(name, content, facts);
}

/** Picks the items of one walk that become entries. */
class Picker {
  readonly #whyOutOfDate: (modifiedMs: number) => string | undefined;
  readonly #isExcluded: (...names: string[]) => boolean;
  #rootName = '';
  #skippedFolder: string | undefined;

  constructor(
    private readonly zip: ZipModel,
    private readonly pattern: FilePattern,
    private readonly selection: Selection,
  ) {
    this.#whyOutOfDate = dateLimits(zip);
    const exclusions = zip.exclusions.map((exclusion) =>
      wildcard(withForwardSlashes(exclusion), zip.CaseSensitive),
    );
    this.#isExcluded = (...names) => exclusions.some((matches) => names.some(matches));
  }

  pick(item: WalkItem): EntryRecord | undefined {
    if (this.#skippedFolder && item.name.startsWith(this.#skippedFolder)) return undefined;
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
    const { zip, pattern, selection } = this;
    if (!selection.recurse && item.name.split('/').length >= pattern.depth) return undefined;
    const record = recordFor(zip, item, this.#rootName);
    const isWanted =
      pattern.leadsThrough(item.name, true) &&
      (item.dosAttributes & selection.refused) === 0 &&
      !zip.excludedDirectories.has(baseName(item.name).toLowerCase()) &&
      !raise(zip.OnDirToBeAdded, item.path.toString()) &&
      this.#isReadable(item);
    if (!isWanted) this.#skippedFolder = `${item.name}/`;
    if (!isWanted || !selection.recurse || zip.DiscardPaths) return undefined;
    return this.#isExcluded(`${item.name}/`, record.name, `${withForwardSlashes(item.path.toString())}/`)
      ? undefined
      : record;
  }

  #pickFile(item: WalkItem): EntryRecord | undefined {
    const { zip, pattern, selection } = this;
    const file = item.path.toString();
    const name = baseName(item.name || this.#rootName);
    if (!pattern.leadsThrough(item.name, false) || !pattern.matchesFile(name)) return undefined;
    if ((item.dosAttributes & (selection.refused | selection.required)) !== selection.required)
      return undefined;
    const record = recordFor(zip, item, this.#rootName);
    if (this.#isExcluded(name, item.name, record.name, withForwardSlashes(file)) || !this.#isReadable(item))
      return undefined;
    if (noteSkipped(file, this.#whyOutOfDate(item.modifiedMs)) || raise(zip.OnToBeAdded, file, item.size))
      return undefined;
    if (raise(zip.OnFileAdded, file, item.size)) throw abortedError();
    return record;
  }

  #isReadable(item: WalkItem): boolean {
    const code = item.failure?.code;
    const isDenied = this.zip.IgnoreAccessDenied && (code === 'EACCES' || code === 'EPERM');
    return !noteSkipped(
      item.path.toString(),
      isDenied ? `access is denied (${code})` : whyNotArchivable(item),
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
      const items = yield* walk(pattern.root, {
        ...linkOptions(zip),
        followRoot: true,
        depth: selection.recurse ? Number.POSITIVE_INFINITY : pattern.depth,
        prunedNames: zip.excludedDirectories,
        leftOut: zip.FileName && path.resolve(zip.FileName),
      });
      for (const item of items) {
        const record = picker.pick(item);
        if (record) picked.push(record);
      }
    }
    progressInfo('numAdded', picked.length);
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
  for (const item of yield* walk(pattern.root, { depth: 0, followLinks, followRoot: followLinks })) {
    const refusal = whyNotArchivable(item);
    if (refusal)
      throw new ZipwrightError('UNSUPPORTED', `cannot add the file: ${refusal}`, { path: pattern.root });
    if (item.type !== 'directory' && noteSkipped(pattern.root, whyOutOfDate(item.modifiedMs))) return;
    zip.records.add(recordFor(zip, item, pattern.rootName(saveExtraPath, path.basename(pattern.root))));
  }
}

export const AppendOneFileOrDir = AddFile;
