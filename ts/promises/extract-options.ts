// What `unzip` and `untar` take and give alike.

import path from 'node:path';
import type { ExtractReport, Rules } from '../engine/extraction';
import type { ExtractOptions } from '../engine/jobs/extract';
import * as check from './check';
import { selectionOf } from './selection-options';
import { withWarnings } from './summary';
import type { Summary } from './types';

export type Extraction = ExtractOptions & Rules & { directory: string };

export function extractionOf(directory: unknown, options: check.Fields): Extraction {
  const selection = selectionOf(options);
  const choose: Rules['choose'] = ({ name, type, size, modifiedMs, permissions: mode }, strippedName) =>
    selection.choose({ name, type, size, mtime: new Date(modifiedMs), mode }, strippedName);
  return {
    directory: path.resolve(check.path(directory, 'directory')),
    overwrite: options.get('overwrite', check.boolean) ?? true,
    keepGoing: options.get('keepGoing', check.boolean),
    umask: options.get('umask', check.integer(0, 0o777)),
    strip: options.get('strip', check.size),
    limits: options.archiveLimits,
    choose: selection.isEverything ? undefined : choose,
    renames: options.callback('map') !== undefined,
  };
}

export function summaryOf(
  { files, directories, bytes, skipped, warnings }: ExtractReport,
  bytesIn: number,
): Summary {
  return withWarnings({ entries: files + directories, bytesIn, bytesOut: bytes, skipped }, warnings);
}
