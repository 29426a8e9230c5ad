// How names and comments turn into bytes and back. A code page of 0 means that none was chosen.

import { isUtf8 } from 'node:buffer';
import { ZipwrightError } from '../../error';
import { decodeTextLeniently, encodeText } from '../../text/charsets';

const UTF8 = 65001;
const ORIGINAL_CODE_PAGE = 437;

export const writesUtf8 = (codePage: number): boolean => codePage === 0 || codePage === UTF8;

export function decodeStoredText(stored: string | Buffer, flaggedUtf8: boolean, codePage: number): string {
  if (typeof stored === 'string') return stored;
  // Some writers set the flag on whatever bytes they had. U+FFFD would make different names one.
  if ((flaggedUtf8 || writesUtf8(codePage)) && isUtf8(stored)) return stored.toString();
  return decodeTextLeniently(stored, writesUtf8(codePage) ? ORIGINAL_CODE_PAGE : codePage);
}

export function encodeStoredText(text: string, codePage: number): string | Buffer {
  if (/^[ -~]*$/.test(text)) return text;
  try {
    return encodeText(text, writesUtf8(codePage) ? 'utf-8' : codePage);
  } catch (error) {
    if (!(error instanceof ZipwrightError)) throw error;
    throw new ZipwrightError(error.code, `cannot store "${text}": ${error.message}`);
  }
}

export const withForwardSlashes = (name: string): string =>
  name.includes('\\') ? name.replaceAll('\\', '/') : name;

/** A name as APPNOTE 4.4.17 wants it: forward slashes, and no drive or leading slash. */
export function entryName(given: string, isDirectory: boolean): string {
  const name = withForwardSlashes(given).replace(/^([a-z]:(?=\/))?\/+/i, '');
  if (name === '') throw new ZipwrightError('EINVAL', 'an entry needs a name');
  if (name.includes('\0'))
    throw new ZipwrightError('EINVAL', 'a name cannot hold a NUL character', { entry: name });
  if (isDirectory) return name.endsWith('/') ? name : `${name}/`;
  if (name.endsWith('/'))
    throw new ZipwrightError('EINVAL', "a file's name cannot end in a slash", { entry: name });
  return name;
}

/** The name for a path on disk, as Info-ZIP stores it: relative, and with nothing that climbs. */
export function nameForPath(given: string): string {
  const kept: string[] = [];
  for (const part of withForwardSlashes(given)
    .replace(/^[a-z]:(?=\/)/i, '')
    .split('/')) {
    if (part === '..') kept.pop();
    else if (part !== '' && part !== '.') kept.push(part);
  }
  return kept.join('/');
}

export const baseName = (name: string): string => name.slice(name.lastIndexOf('/') + 1);
