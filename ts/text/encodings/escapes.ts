// Encodings that leave most text readable and escape the rest.

import { createTextDecoder, createTextEncoder, decodeText, encodeText } from '../charsets';
import { allBytes, type BytesToText, joinBytes, type TextToBytes } from '../coder';
import { escapeXml } from '../xml';
import { base64 } from './bit-groups';
import {
  type Encoding,
  groupDecoder,
  groupEncoder,
  hexPair,
  malformed,
  rejectCharacters,
  WHOLE,
  wholeLines,
} from './encoding';

const QP_LINE_LENGTH = 76;
// Few enough for a word to stay within the 75 characters of RFC 2047.
const Q_WORD_BYTES = 21;
const B_WORD_BYTES = 45;

function escapeBytes(bytes: Buffer, unsafe: RegExp, mark: string): string {
  return bytes.toString('latin1').replace(unsafe, (found) => mark + hexPair(found.charCodeAt(0)));
}

/** Characters that are not escaped stand for their UTF-8 bytes. */
function unescapeBytes(name: string, text: string, mark: string): Buffer {
  const raw = encodeText(text, 'utf-8').toString('latin1');
  const unescaped = raw.replace(new RegExp(`${mark}([\\dA-Fa-f]{2})?`, 'g'), (_, digits?: string) => {
    if (!digits) throw malformed(name, `"${mark}" is not followed by two hex digits`);
    return String.fromCharCode(Number.parseInt(digits, 16));
  });
  return Buffer.from(unescaped, 'latin1');
}

/** All but an unfinished escape, or half of a surrogate pair, at the end. */
function before(unfinished: RegExp, longest: number): (text: string) => number {
  return (text) => {
    const tail = text.slice(-longest);
    return text.length - (unfinished.exec(tail)?.[0] ?? /[\ud800-\udbff]$/.exec(tail)?.[0] ?? '').length;
  };
}

function urlEncoding(unsafe: RegExp, plusIsSpace = false): Encoding {
  return {
    encoder: () =>
      groupEncoder(1, (bytes) => {
        const text = escapeBytes(bytes, unsafe, '%');
        return plusIsSpace ? text.replaceAll('%20', '+') : text;
      }),
    decoder: () =>
      groupDecoder({
        clean: (piece) => (plusIsSpace ? piece.replaceAll('+', ' ') : piece).replace(/[\r\n]/g, ''),
        ready: before(/%[\dA-Fa-f]?$/, 2),
        decode: (text) => unescapeBytes('URL encoding', text, '%'),
      }),
  };
}

export const urlRfc3986 = urlEncoding(/[^\w.~-]/g);
export const urlRfc2396 = urlEncoding(/[^\w.~!*'()-]/g);
export const urlRfc1738 = urlEncoding(/[^\w.$!*'(),-]/g, true);

// Whether a byte needs escaping depends on the two after it, so those are held back.
function quotedPrintableEncoder(): BytesToText {
  let held = '';
  let column = 0;
  const encode = (isLast: boolean): string => {
    const stop = isLast ? held.length : held.length - 2;
    let output = '';
    let index = 0;
    for (; index < stop; index++) {
      if (held.startsWith('\r\n', index)) {
        output += '\r\n';
        column = 0;
        index++;
        continue;
      }
      const code = held.charCodeAt(index);
      const endsLine = index + 1 === held.length || held.startsWith('\r\n', index + 1);
      const isPlain =
        code === 0x20 || code === 0x09 ? !endsLine : code > 0x20 && code < 0x7f && code !== 0x3d;
      const token = isPlain ? held.charAt(index) : `=${hexPair(code)}`;
      if (column + token.length >= QP_LINE_LENGTH) {
        output += '=\r\n';
        column = 0;
      }
      output += token;
      column += token.length;
    }
    held = held.slice(index);
    return output;
  };
  return {
    write(piece) {
      held += piece.toString('latin1');
      return encode(false);
    },
    end: () => encode(true),
  };
}

export const quotedPrintable: Encoding = {
  encoder: quotedPrintableEncoder,
  decoder: () =>
    groupDecoder({
      ready: wholeLines,
      decode: (text) => unescapeBytes('quoted-printable', text.replace(/=[ \t]*(\r?\n|$)/g, ''), '='),
    }),
};

/** Cuts before the continuation bytes of UTF-8, since each encoded word has to hold whole characters. */
function wordLength(bytes: Buffer, longest: number): number {
  for (let length = longest; length > longest - 4; length--) {
    if (((bytes[length] ?? 0) & 0xc0) !== 0x80) return length;
  }
  return longest;
}

function decodeWord(word: string): Buffer {
  const [, charset = '', kind, text = ''] = /^=\?([^?*]+)[^?]*\?([BQ])\?([^?]*)\?=$/i.exec(word) ?? [];
  if (!kind) throw malformed('RFC 2047 encoding', 'it has something other than an encoded word');
  const bytes = /b/i.test(kind)
    ? allBytes(base64.decoder(), text)
    : unescapeBytes('Q encoding', text.replaceAll('_', ' '), '=');
  return /^utf-?8$/i.test(charset) ? bytes : encodeText(decodeText(bytes, charset), 'utf-8');
}

/** The encoded words of RFC 2047, labelled UTF-8. Words in another charset are converted to it. */
function encodedWords(kind: string, longest: number, encode: (bytes: Buffer) => string): Encoding {
  const encodeAll = (bytes: Buffer): string => {
    const words: string[] = [];
    for (let rest = bytes; rest.length > 0; ) {
      const length = wordLength(rest, longest);
      words.push(`=?utf-8?${kind}?${encode(rest.subarray(0, length))}?=`);
      rest = rest.subarray(length);
    }
    return words.join(' ');
  };
  return {
    encoder: () => groupEncoder(WHOLE, encodeAll),
    decoder: () =>
      groupDecoder({ decode: (text) => Buffer.concat((text.match(/\S+/g) ?? []).map(decodeWord)) }),
  };
}

export const bWords = encodedWords('B', B_WORD_BYTES, (bytes) => bytes.toString('base64'));
export const qWords = encodedWords('Q', Q_WORD_BYTES, (bytes) =>
  escapeBytes(bytes, /[^A-Za-z\d!*+/ -]/g, '=').replaceAll(' ', '_'),
);

/** For encodings of text: the bytes have to be UTF-8. */
function textEncoding(
  escapeText: (text: string) => string,
  ready: (text: string) => number,
  unescapeText: (text: string) => string,
): Encoding {
  return {
    encoder() {
      const utf8 = createTextDecoder('utf-8', { keepBom: true });
      return {
        write: (piece) => escapeText(utf8.write(piece)),
        end: () => escapeText(utf8.end()),
        get heldLength() {
          return utf8.heldLength;
        },
      };
    },
    decoder(): TextToBytes {
      const utf8 = createTextEncoder('utf-8');
      const escapes = groupDecoder({ ready, decode: (text) => utf8.write(unescapeText(text)) });
      return { write: escapes.write, end: () => joinBytes(escapes.end(), utf8.end()) };
    },
  };
}

function beforeOpenJsonEscape(text: string): number {
  const start = text.lastIndexOf('\\');
  let first = start;
  while (text[first - 1] === '\\') first--;
  const opensEscape = start >= 0 && (start - first) % 2 === 0;
  return opensEscape && /^\\(u.{0,3})?$/.test(text.slice(start, start + 6)) ? start : text.length;
}

/** The inside of a JSON string. */
export const json = textEncoding(
  (text) => JSON.stringify(text).slice(1, -1),
  beforeOpenJsonEscape,
  (text) =>
    text.replace(/\\(u[\dA-Fa-f]{4}|["\\/bfnrt])?/g, (found, known?: string) => {
      if (!known) throw malformed('JSON string text', 'it has an unknown escape');
      return JSON.parse(`"${found}"`) as string;
    }),
);

const NAMED_ENTITIES = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\u00a0' }),
);
const LONGEST_ENTITY = 34;

function decodeEntity(entity: string, name: string): string {
  const named = NAMED_ENTITIES.get(name);
  if (named) return named;
  const codePoint = /^#(\d+|x[\da-f]+)$/i.test(name) ? Number(`0${name.slice(1)}`) : Number.NaN;
  if (!(codePoint <= 0x10ffff)) throw malformed('HTML text', `the entity ${entity} is not supported`);
  return String.fromCodePoint(codePoint);
}

export const html = textEncoding(
  (text) => text.replace(/[&<>"']/g, escapeXml),
  before(/&#?\w*$/, LONGEST_ENTITY),
  (text) => text.replace(/&(#?\w{1,32});/g, decodeEntity),
);

function checkAscii(text: string): string {
  rejectCharacters('ascii', text, /\P{ASCII}/u);
  return text;
}

export const ascii: Encoding = {
  encoder: () => createTextDecoder('us-ascii'),
  decoder: () =>
    groupDecoder({ ready: (text) => text.length, decode: (text) => Buffer.from(checkAscii(text)) }),
};
