// From the names and numbers that people use for a charset to the one that iconv-lite knows.

import { once } from '../base/once';
import { settings } from '../base/settings';
import { binding } from '../binding';
import { ZipwrightError } from '../error';

export const iconv = once((): typeof import('iconv-lite') => require('iconv-lite'));

export const UNICODE_FORMS = ['utf8', 'utf16le', 'utf16be', 'utf32le', 'utf32be'] as const;
export type UnicodeForm = (typeof UNICODE_FORMS)[number];

export interface Charset {
  /** As the caller gave it, for messages. */
  label: string;
  /** As iconv-lite knows it. */
  id: string;
  /** Set for the forms of Unicode. */
  form: UnicodeForm | undefined;
  /** Whether a BOM in the data overrules it. */
  yieldsToBom: boolean;
}

const UTF8_CODE_PAGE = 65001;

// Code pages that iconv-lite does not know as `cp<number>`, and names in lower case without punctuation.
const ALIASES = new Map<string, string>(
  Object.entries({
    utf8: '65001',
    utf16le: '1200 unicode utf16 ucs2 ucs2le',
    utf16be: '1201 unicodefffe unicodebe ucs2be',
    utf32le: '12000 65005 utf32 ucs4 ucs4le',
    utf32be: '12001 65006 ucs4be',
    ascii: '20127 usascii',
    macroman: '10000 mac macintosh',
    macgreek: '10006',
    maccyrillic: '10007',
    macromania: '10010 macromanian',
    macukraine: '10017 macukrainian',
    macthai: '10021',
    maccenteuro: '10029 macce',
    maciceland: '10079 macicelandic',
    macturkish: '10081',
    maccroatian: '10082',
    koi8r: '20866',
    koi8u: '21866',
    iso88596: '708 asmo708',
    iso88598: '38598 iso88598i',
    eucjp: '20932 51932',
    cp936: '20936 51936',
    cp949: '51949',
    gb18030: '54936',
  }).flatMap(([id, names]) => [id, ...names.split(' ')].map((name): [string, string] => [name, id])),
);

const ISO_8859_BASE = 28590;
const ISO_8859_PARTS = 16;

// iconv-lite also answers to these, but they are not charsets or cannot be checked.
const NOT_CHARSETS = /^(base64|hex|binary|internal|cesu8|utf7.*|unicode11utf7|constructor)$/;

function ansiCodePage(): number {
  return settings.ansiCodePage || (process.platform === 'win32' ? binding().ansiCodePage() : UTF8_CODE_PAGE);
}

function idOf(name: string): string {
  const codePage = /^(?:cp|ibm|windows|dos)?0*(\d+)$/.exec(name)?.[1];
  const alias = ALIASES.get(codePage ?? name);
  if (alias || !codePage) return alias ?? name;
  const part = Number(codePage) - ISO_8859_BASE;
  return part >= 1 && part <= ISO_8859_PARTS ? `iso8859${part}` : `cp${codePage}`;
}

function lookUp(label: string): Charset {
  const name = label.toLowerCase().replace(/^x-|[^a-z0-9]/g, '');
  if (name === 'ansi' || name === 'userdefined') {
    return {
      ...lookUp(String(ansiCodePage())),
      label: `${label}, code page ${ansiCodePage()}`,
      yieldsToBom: true,
    };
  }
  const id = idOf(name);
  const form = UNICODE_FORMS.find((known) => known === id);
  if (!form && (NOT_CHARSETS.test(id) || !iconv().encodingExists(id))) {
    throw new ZipwrightError('UNSUPPORTED', `the charset "${label}" is not supported`);
  }
  return { label, id, form, yieldsToBom: form !== undefined };
}

const UTF8: Charset = { label: 'utf-8', id: 'utf8', form: 'utf8', yieldsToBom: true };

/** By name, in any case, or by Windows code page. Fails with `UNSUPPORTED`. */
export function findCharset(name: string | number): Charset {
  return name === 'utf-8' ? UTF8 : lookUp(String(name));
}
