// The shape of a binary encoding, and the two drivers that make any of them incremental.

import { ZipwrightError } from '../../error';
import { type BytesToText, describeCharacter, NO_BYTES, type TextToBytes } from '../coder';

export interface Encoding {
  encoder(): BytesToText;
  decoder(): TextToBytes;
}

/** For an encoding that can do nothing until it has seen all of its input. */
export const WHOLE = Number.POSITIVE_INFINITY;

export function malformed(name: string, reason: string): ZipwrightError {
  return new ZipwrightError('CORRUPT', `the text is not valid ${name}: ${reason}`);
}

export function rejectCharacters(name: string, text: string, forbidden: RegExp): void {
  const index = text.search(forbidden);
  if (index >= 0) throw malformed(name, `it has the character ${describeCharacter(text, index)}`);
}

export const withoutSpace = (text: string): string => text.replace(/\s+/g, '');

/** Gives `encode` a multiple of `size` bytes each time but the last, and never none. */
export function groupEncoder(size: number, encode: (bytes: Buffer) => string, separator = ''): BytesToText {
  let held: Buffer[] = [];
  let heldLength = 0;
  let before = '';
  const emit = (bytes: Buffer): string => {
    if (bytes.length === 0) return '';
    const text = before + encode(bytes);
    before = separator;
    return text;
  };
  return {
    write(piece) {
      heldLength += piece.length;
      if (heldLength < size) {
        held.push(Buffer.from(piece));
        return '';
      }
      const bytes = held.length > 0 ? Buffer.concat([...held, piece]) : piece;
      heldLength %= size;
      const cut = bytes.length - heldLength;
      held = heldLength > 0 ? [Buffer.from(bytes.subarray(cut))] : [];
      return emit(bytes.subarray(0, cut));
    },
    end: () => emit(Buffer.concat(held)),
  };
}

export interface DecoderParts {
  /** Drops what carries no data from a piece, wherever it was cut. */
  clean?: (piece: string) => string;
  /** How much of the text can be decoded without knowing what follows. Without it, none. */
  ready?: (text: string) => number;
  decode: (text: string) => Buffer;
}

export function groupDecoder({ clean, ready, decode }: DecoderParts): TextToBytes {
  let held = '';
  return {
    write(piece) {
      const text = held + (clean ? clean(piece) : piece);
      const length = ready?.(text) ?? 0;
      held = length > 0 ? text.slice(length) : text;
      return length > 0 ? decode(text.slice(0, length)) : NO_BYTES;
    },
    end: () => (held ? decode(held) : NO_BYTES),
  };
}

export const wholeGroups =
  (size: number) =>
  (text: string): number =>
    text.length - (text.length % size);

export const wholeLines = (text: string): number => text.lastIndexOf('\n') + 1;

export function mapGroups(bytes: Buffer, size: number, encode: (group: Buffer) => string): string[] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    encode(bytes.subarray(index * size, (index + 1) * size)),
  );
}

export const hexPair = (byte: number): string => byte.toString(16).toUpperCase().padStart(2, '0');
