// What kind of archive a file is, or its name asks for.

import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { suffixOf } from '../base/suffixes';

export type Kind = 'zip' | 'tar';

/** How many bytes tell the kinds apart. */
export const START_SIZE = 512;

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

/** The signatures of gzip, compress, bzip2, xz, and zstd with its skippable frames. */
export const isCompressed = (start: Buffer): boolean =>
  /^(1f8b|1f9d|425a68|fd377a585a|28b52ffd|5.2a4d18)/.test(start.toString('hex', 0, 8));

export function kindOfName(file: string): Kind | undefined {
  const known = suffixOf(file);
  const plain = known ? file.slice(0, -known.suffix.length) + known.plain : file;
  return /\.tar$/i.test(plain) ? 'tar' : /\.(zip|zipx|jar)$/i.test(file) ? 'zip' : undefined;
}

/** A ZIP may begin with anything and the oldest tars have no signature, so this cannot always tell. */
export function kindOfStart(start: Buffer): Kind | undefined {
  if (start.toString('hex', 0, 4) === '504b0304') return 'zip';
  const isHeader =
    start.toString('latin1', 257, 262) === 'ustar' ||
    /^ *[0-7]+[ \0]+$/.test(start.toString('latin1', 148, 156));
  return isHeader || isCompressed(start) ? 'tar' : undefined;
}

/** Such a name is written through, not replaced. */
export const isDescriptor = (file: string): boolean =>
  /^\/(dev|proc)\/(std(out|err)$|(.*\/)?fd\/)/.test(file);
