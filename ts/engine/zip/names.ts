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
