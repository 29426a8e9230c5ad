// The options of every function that extracts.

import path from 'node:path';
import type { Rules } from '../../engine/extraction';
import type { ExtractOptions } from '../../engine/jobs/extract';
import { fieldsOf } from '../../engine/metadata/fields';
import { ZipwrightError } from '../../error';
import * as check from './check';
import { preserveList } from './metadata-options';
import { selectionOf } from './selection-options';

export type Extraction = ExtractOptions & Rules & { directory: string };

const MOST_LEVELS = 512;
const symlinkRule = check.oneOf(['inside', 'keep']);

/** Globs are tried on each folder of a name, so the extractor's own limit on depth would come too late. */
function checkDepth(entry: string): void {
  if (entry.length <= MOST_LEVELS || entry.split('/', MOST_LEVELS + 2).length <= MOST_LEVELS + 1) return;
  const message = `the name is nested deeper than the limit of ${MOST_LEVELS} levels`;
  throw new ZipwrightError('LIMIT_EXCEEDED', message, { entry });
}

export function extractionOf(directory: unknown, options: check.Fields): Extraction {
  const selection = selectionOf(options);
  const hasGlobs = ['include', 'exclude'].some((key) => options.get(key, () => true));
  const choose: Rules['choose'] = (
    { name, type, size, modifiedMs, permissions: mode, metadata },
    strippedName,
  ) => {
    if (hasGlobs) checkDepth(name);
    const info = { name, type, size, mtime: new Date(modifiedMs), mode };
    const changes = selection.choose(metadata ? { ...info, ...fieldsOf(metadata) } : info, strippedName);
    if (changes?.fields)
      throw new TypeError('options.map can change an owner or attributes only when an archive is written');
    return changes;
  };
  const preserve = options.get('preserve', preserveList);
  return {
    directory: path.resolve(check.path(directory, 'directory')),
    overwrite: options.get('overwrite', check.boolean) ?? true,
    keepGoing: options.get('keepGoing', check.boolean),
    umask: options.get('umask', check.integer(0, 0o777)) ?? (preserve && 0),
    preserve,
    numericOwner: options.get('numericOwner', check.boolean),
    keepSymlinks: options.get('symlinks', symlinkRule) === 'keep',
    keepFolderLinks: options.get('keepFolderLinks', check.boolean),
    wantsMetadata: ['filter', 'map'].some((key) => options.callback(key)),
    strip: options.get('strip', check.size),
    limits: options.archiveLimits,
    choose: selection.isEverything ? undefined : choose,
    renames: options.callback('map') !== undefined,
    choiceWarnings: () => selection.warnings,
  };
}
