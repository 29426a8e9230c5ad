// What kind of file a name on the command line is.

import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { START_SIZE } from '../base/formats';

/** The first bytes of a regular file, as many as tell its format. */
export function startOf(file: string): Buffer {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return Buffer.alloc(0);
  const start = Buffer.alloc(START_SIZE);
  const descriptor = openSync(file, 'r');
  try {
    return start.subarray(0, readSync(descriptor, start));
  } finally {
    closeSync(descriptor);
  }
}

/** Such a name is written through, not replaced. */
export const isDescriptor = (file: string): boolean =>
  /^\/(dev|proc)\/(std(out|err)$|(.*\/)?fd\/)/.test(file);
