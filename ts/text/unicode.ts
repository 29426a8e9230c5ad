// The five forms of Unicode, checked strictly and without iconv-lite.

import { isUtf8 } from 'node:buffer';
import type { UnicodeForm } from './charset-names';

export interface FormCodec {
  bom: Buffer;
  /** The text has no lone surrogate. */
  encode(text: string): Buffer;
  /** How many of the bytes belong to whole characters; the rest wait for more. */
  completeLength(bytes: Buffer): number;
  /** The text, or the offset of the first invalid byte. */
  decode(bytes: Buffer): string | number;
}

export function findLoneSurrogate(text: string): number {
  return (text as string & { isWellFormed(): boolean }).isWellFormed() ? -1 : text.search(/\p{Cs}/u);
}

export const isHighSurrogate = (unit: number): boolean => (unit & 0xfc00) === 0xd800;

function utf8SequenceLength(lead: number): number {
  if (lead < 0xc0) return 1;
  if (lead < 0xe0) return 2;
  return lead < 0xf0 ? 3 : 4;
}

function firstInvalidUtf8(bytes: Buffer): number {
  let offset = 0;
  for (;;) {
    const lead = bytes.readUInt8(offset);
    const length = utf8SequenceLength(lead);
    if (lead >= 0x80 && !isUtf8(bytes.subarray(offset, offset + length))) return offset;
    offset += length;
  }
}

const utf8: FormCodec = {
  bom: Buffer.from([0xef, 0xbb, 0xbf]),
  encode: (text) => Buffer.from(text),
  completeLength(bytes) {
    for (let start = bytes.length - 1; start >= Math.max(0, bytes.length - 3); start--) {
      if (start + utf8SequenceLength(bytes.readUInt8(start)) > bytes.length) return start;
    }
    return bytes.length;
  },
  decode: (bytes) => (isUtf8(bytes) ? bytes.toString() : firstInvalidUtf8(bytes)),
};

function utf16(bigEndian: boolean): FormCodec {
  const encode = (text: string): Buffer => {
    const bytes = Buffer.from(text, 'utf16le');
    return bigEndian ? bytes.swap16() : bytes;
  };
  return {
    bom: encode('\ufeff'),
    encode,
    completeLength(bytes) {
      const length = bytes.length - (bytes.length % 2);
      if (length === 0) return 0;
      const last = bigEndian ? bytes.readUInt16BE(length - 2) : bytes.readUInt16LE(length - 2);
      return isHighSurrogate(last) ? length - 2 : length;
    },
    decode(bytes) {
      const text = (bigEndian ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
      const lone = findLoneSurrogate(text);
      return lone < 0 ? text : lone * 2;
    },
  };
}

function utf32(bigEndian: boolean): FormCodec {
  const encode = (text: string): Buffer => {
    const bytes = Buffer.alloc(text.length * 4);
    let length = 0;
    for (const character of text) length = bytes.writeUInt32LE(character.codePointAt(0) ?? 0, length);
    return bigEndian ? bytes.subarray(0, length).swap32() : bytes.subarray(0, length);
  };
  return {
    bom: encode('\ufeff'),
    encode,
    completeLength: (bytes) => bytes.length - (bytes.length % 4),
    decode(bytes) {
      const units = Buffer.alloc(bytes.length);
      let length = 0;
      for (let offset = 0; offset < bytes.length; offset += 4) {
        const point = bigEndian ? bytes.readUInt32BE(offset) : bytes.readUInt32LE(offset);
        if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) return offset;
        if (point > 0xffff) length = units.writeUInt16LE(0xd7c0 + (point >> 10), length);
        length = units.writeUInt16LE(point > 0xffff ? 0xdc00 + (point & 0x3ff) : point, length);
      }
      return units.toString('utf16le', 0, length);
    },
  };
}

/** UTF-32LE comes before UTF-16LE, because its BOM starts with the other's. */
export const FORMS: Record<UnicodeForm, FormCodec> = {
  utf8,
  utf32le: utf32(false),
  utf32be: utf32(true),
  utf16le: utf16(false),
  utf16be: utf16(true),
};
