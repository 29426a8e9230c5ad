// Text to bytes and back. Nothing is ever replaced by `?` or U+FFFD unless the function says "lenient".

import { ZipwrightError } from '../error';
import { type Charset, findCharset, iconv, type UnicodeForm } from './charset-names';
import {
  allBytes,
  allText,
  type BytesToText,
  describeCharacter,
  joinBytes,
  NO_BYTES,
  type TextToBytes,
} from './coder';
import { FORMS, type FormCodec, findLoneSurrogate, isHighSurrogate } from './unicode';

/** A name, or the number of a Windows code page. */
export type CharsetName = string | number;

type Codec = Pick<FormCodec, 'completeLength' | 'decode'>;

const KEEP_BOM = { stripBOM: false };
const LONGEST_CHARACTER = 4;
const LONGEST_BOM = 4;

/** Fails with `UNSUPPORTED` for a charset that is not known. */
export function checkCharset(name: CharsetName): void {
  findCharset(name);
}

/** Empty for a charset that has none. */
export function bomOf(name: CharsetName): Buffer {
  const { form } = findCharset(name);
  return form ? Buffer.from(FORMS[form].bom) : NO_BYTES;
}

function unmappable(text: string, index: number, { label }: Charset): ZipwrightError {
  return new ZipwrightError(
    'EILSEQ',
    `the character ${describeCharacter(text, index)} cannot be written in ${label}`,
  );
}

// iconv-lite writes `?` or a look-alike for what a charset lacks, so reading the bytes back reveals it.
function encodeLegacy(text: string, charset: Charset): Buffer {
  const bytes = iconv().encode(text, charset.id);
  const back = iconv().decode(bytes, charset.id, KEEP_BOM);
  // In a charset with unassigned bytes, U+FFFD comes back from one of them.
  const replacement = charset.id === 'gb18030' ? -1 : text.indexOf('\ufffd');
  if (back === text && replacement < 0) return bytes;
  let index = 0;
  while (index !== replacement && back[index] === text[index]) index++;
  throw unmappable(text, index, charset);
}

function encodeWhole(text: string, charset: Charset): Buffer {
  const lone = findLoneSurrogate(text);
  if (lone >= 0) {
    throw new ZipwrightError('EILSEQ', `the text has the lone surrogate ${describeCharacter(text, lone)}`);
  }
  return charset.form ? FORMS[charset.form].encode(text) : encodeLegacy(text, charset);
}

export function createTextEncoder(name: CharsetName): TextToBytes {
  const charset = findCharset(name);
  let held = '';
  return {
    write(piece) {
      const text = held + piece;
      held = isHighSurrogate(text.charCodeAt(text.length - 1)) ? text.slice(-1) : '';
      return encodeWhole(held ? text.slice(0, -1) : text, charset);
    },
    end: () => (held ? encodeWhole(held, charset) : NO_BYTES),
  };
}

/** Adds no BOM. Fails with `EILSEQ`, naming the character, if the charset cannot hold it. */
export function encodeText(text: string, name: CharsetName): Buffer {
  return allBytes(createTextEncoder(name), text);
}

// These charsets carry no state from one character to the next, so a piece can be decoded by itself.
function legacyCodec({ id }: Charset): Codec {
  const decode = (bytes: Buffer): string => iconv().decode(bytes, id, KEEP_BOM);
  const findInvalid = (bytes: Buffer): number => {
    const decoder = iconv().getDecoder(id, KEEP_BOM);
    let start = 0;
    for (let end = 1; end <= bytes.length; end++) {
      const text = decoder.write(bytes.subarray(end - 1, end));
      // GB 18030 has a four-byte code for U+FFFD itself.
      if (text.includes('\ufffd') && bytes.toString('hex', start, end) !== '8431a437') return start;
      if (text) start = end;
    }
    return start < bytes.length ? start : -1;
  };
  return {
    completeLength(bytes) {
      const shortest = Math.max(0, bytes.length - LONGEST_CHARACTER + 1);
      for (let length = bytes.length; length >= shortest; length--) {
        const decoder = iconv().getDecoder(id, KEEP_BOM);
        decoder.write(bytes.subarray(0, length));
        if (!decoder.end()) return length;
      }
      return bytes.length;
    },
    decode(bytes) {
      const text = decode(bytes);
      const invalid = text.includes('\ufffd') ? findInvalid(bytes) : -1;
      return invalid < 0 ? text : invalid;
    },
  };
}

const startsWith = (bytes: Buffer, prefix: Buffer): boolean =>
  prefix.every((byte, index) => bytes[index] === byte);

export function couldGrowIntoBom(bytes: Buffer): boolean {
  if (bytes.length >= LONGEST_BOM) return false;
  return Object.values(FORMS).some(({ bom }) => bom.length > bytes.length && startsWith(bom, bytes));
}

/** The form of Unicode whose BOM the bytes begin with. */
export function formOfBom(bytes: Buffer): UnicodeForm | undefined {
  return (Object.keys(FORMS) as UnicodeForm[]).find((form) => startsWith(bytes, FORMS[form].bom));
}

export interface TextDecoder extends BytesToText {
  readonly heldLength: number;
}

class StrictDecoder implements TextDecoder {
  readonly #charset: Charset;
  #label: string;
  #codec: Codec | undefined;
  #held: Buffer = NO_BYTES;
  #offset = 0;

  constructor(charset: Charset) {
    this.#charset = charset;
    this.#label = charset.label;
  }

  get heldLength(): number {
    return this.#held.length;
  }

  write(piece: Buffer): string {
    this.#held = joinBytes(this.#held, piece);
    const waits = !this.#codec && this.#charset.yieldsToBom && couldGrowIntoBom(this.#held);
    const text = waits ? '' : this.#decodeHeld();
    this.#held = this.#held.length > 0 ? Buffer.from(this.#held) : NO_BYTES;
    return text;
  }

  end(): string {
    const text = this.#held.length > 0 ? this.#decodeHeld() : '';
    if (this.#held.length > 0) throw this.#invalidAt(0, 'it ends inside a character');
    return text;
  }

  #decodeHeld(): string {
    this.#codec ??= this.#chooseCodec();
    const length = this.#codec.completeLength(this.#held);
    const text = this.#codec.decode(this.#held.subarray(0, length));
    if (typeof text === 'number') throw this.#invalidAt(text, 'it has invalid bytes');
    this.#consume(length);
    return text;
  }

  #chooseCodec(): Codec {
    const { form, yieldsToBom } = this.#charset;
    const markedForm = yieldsToBom ? formOfBom(this.#held) : undefined;
    if (!markedForm) return form ? FORMS[form] : legacyCodec(this.#charset);
    const codec = FORMS[markedForm];
    if (markedForm !== form) this.#label = `${markedForm}, which its BOM declares`;
    this.#consume(codec.bom.length);
    return codec;
  }

  #consume(length: number): void {
    this.#held = this.#held.subarray(length);
    this.#offset += length;
  }

  #invalidAt(index: number, reason: string): ZipwrightError {
    return new ZipwrightError(
      'EILSEQ',
      `the text is not ${this.#label}: ${reason} at offset ${this.#offset + index}`,
    );
  }
}

/** With `keepBom`, a BOM is a character like any other, as it is in the middle of a text. */
export function createTextDecoder(name: CharsetName, { keepBom = false } = {}): TextDecoder {
  const charset = findCharset(name);
  return new StrictDecoder(keepBom ? { ...charset, yieldsToBom: false } : charset);
}

/**
 * Drops a BOM, and follows it if it contradicts a Unicode charset or `ansi`. Fails with `EILSEQ`, naming
 * the offset, on bytes that are not valid.
 */
export function decodeText(bytes: Buffer, name: CharsetName): string {
  return allText(createTextDecoder(name), bytes);
}

/** For entry names, which must stay usable whatever they hold: invalid bytes become U+FFFD. */
export function decodeTextLeniently(bytes: Buffer, name: CharsetName): string {
  const { id, form } = findCharset(name);
  return form === 'utf8' ? bytes.toString() : iconv().decode(bytes, id, KEEP_BOM);
}
