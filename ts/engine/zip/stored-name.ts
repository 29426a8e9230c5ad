// What an entry's stored name means. ZIP does not say whether a backslash divides a name, nor, for most
// archives, how names are encoded. A Unix owner field settles both: its writer read the name from a POSIX
// file system, where it is bytes that only a slash divides. The host that an entry claims does not, since
// many programs claim Unix on Windows too.

import { isUtf8 } from 'node:buffer';
import { withForwardSlashes } from '../entry-names';
import { nameFromBytes } from '../raw-names';
import { decodeStoredText, writesUtf8 } from './names';

export const UTF8_FLAG = 1 << 11;
const BACKSLASH = 0x5c;
const SLASH = 0x2f;
const HOLDS_BACKSLASHES = process.platform !== 'win32';
const HOLDS_ANY_BYTES = HOLDS_BACKSLASHES && process.platform !== 'darwin';

const GUESSED =
  'the name is not UTF-8, so it was read as code page 437: set codePage (OemCodePage) if that is wrong';
const KEPT =
  'the name is not UTF-8, so its bytes were kept as they are: set codePage (OemCodePage) to convert it';
const SPLIT = 'the name has backslashes, which were taken to divide it into folders';

export interface StoredName {
  storedName: string | Buffer;
  unicodeName: string;
  flags: number;
  hasPosixName: boolean;
  /** 0 unless the entry claims to have been made on Unix. */
  permissions: number;
}

export interface DecodedName {
  name: string;
  /** What was guessed. */
  nameWarning?: string | undefined;
}

const startsPair = (bytes: Buffer, at: number): boolean =>
  (bytes[at] as number) > 0x80 && (bytes[at + 1] ?? 0) >= 0x40;

/** In Shift_JIS, GBK and Big5, a character's second byte may be that of a backslash. That byte is no separator. */
function guessName(stored: Buffer): string {
  const bytes = Buffer.from(stored);
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] === BACKSLASH) bytes[at] = SLASH;
    else if (startsPair(bytes, at)) at++;
  }
  const name = decodeStoredText(bytes, false, 0);
  return HOLDS_BACKSLASHES ? name : name.replaceAll('\\', '_');
}

/** A code page of 0 means that none was chosen. */
export function decodeName(record: StoredName, codePage: number): DecodedName {
  const { storedName, flags, hasPosixName } = record;
  // For a name with a DEL in it, Info-ZIP writes a Unicode field that is not valid UTF-8.
  const unicodeName = hasPosixName && record.unicodeName.includes('\ufffd') ? '' : record.unicodeName;
  const isUnknown =
    !unicodeName && typeof storedName !== 'string' && writesUtf8(codePage) && !isUtf8(storedName);
  if (isUnknown) {
    return hasPosixName && HOLDS_ANY_BYTES
      ? { name: nameFromBytes(storedName), nameWarning: KEPT }
      : { name: guessName(storedName), nameWarning: GUESSED };
  }
  const name = unicodeName || decodeStoredText(storedName, (flags & UTF8_FLAG) !== 0, codePage);
  if (!name.includes('\\') || (hasPosixName && HOLDS_BACKSLASHES)) return { name };
  return { name: withForwardSlashes(name), nameWarning: record.permissions !== 0 ? SPLIT : undefined };
}
