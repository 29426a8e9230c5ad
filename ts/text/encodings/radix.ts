// Encodings that write groups of bytes, or all of them, as numbers.

import {
  type Encoding,
  groupDecoder,
  groupEncoder,
  malformed,
  mapGroups,
  rejectCharacters,
  WHOLE,
  wholeGroups,
  withoutSpace,
} from './encoding';

const BASE58 = '123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz';
const BASE45 = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ $%*+-./:';
const ASCII85 = String.fromCharCode(...Array.from({ length: 85 }, (_, index) => 0x21 + index));
// The UN/EDIFACT level A repertoire without its separators, as in the EDA filter of ISO 9735-5.
const EDA = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ(),-./=';

/** `width` digits, the most significant first. */
function toDigits(value: number, alphabet: string, width: number): string {
  let digits = '';
  for (let rest = value; digits.length < width; rest = Math.floor(rest / alphabet.length)) {
    digits = alphabet.charAt(rest % alphabet.length) + digits;
  }
  return digits;
}

function fromDigits(digits: string, alphabet: string): number {
  let value = 0;
  for (const digit of digits) value = value * alphabet.length + alphabet.indexOf(digit);
  return value;
}

/** Each group of `size` digits, the last perhaps shorter, gives one byte fewer than it has digits. */
function decodeGroups(
  name: string,
  text: string,
  size: number,
  valueOfGroup: (digits: string) => number,
): Buffer {
  if (text.length % size === 1) throw malformed(name, 'it ends in the middle of a byte');
  const bytes = Buffer.alloc(text.length - Math.ceil(text.length / size));
  for (let start = 0, length = 0; start < text.length; start += size) {
    const digits = text.slice(start, start + size);
    const value = valueOfGroup(digits);
    if (value >= 256 ** (digits.length - 1)) throw malformed(name, 'a group is out of range');
    length = bytes.writeUIntBE(value, length, digits.length - 1);
  }
  return bytes;
}

function pairEncoding(
  name: string,
  alphabet: string,
  forbidden: RegExp,
  order: (digits: string) => string,
): Encoding {
  const encodePair = (pair: Buffer): string =>
    order(toDigits(pair.readUIntBE(0, pair.length), alphabet, pair.length + 1));
  return {
    encoder: () => groupEncoder(2, (bytes) => mapGroups(bytes, 2, encodePair).join('')),
    decoder: () =>
      groupDecoder({
        clean: (piece) => piece.replace(/\s/g, (space) => (alphabet.includes(space) ? space : '')),
        ready: wholeGroups(3),
        decode(text) {
          rejectCharacters(name, text, forbidden);
          return decodeGroups(name, text, 3, (digits) => fromDigits(order(digits), alphabet));
        },
      }),
  };
}

/** RFC 9285. */
export const base45 = pairEncoding('base45', BASE45, /[^\dA-Z $%*+./:-]/, (digits) =>
  [...digits].reverse().join(''),
);
export const eda = pairEncoding('eda', EDA, /[^\dA-Z(),./=-]/, (digits) => digits);

function encodeAscii85Group(group: Buffer): string {
  const value = group.readUIntBE(0, group.length) * 256 ** (4 - group.length);
  return value === 0 && group.length === 4 ? 'z' : toDigits(value, ASCII85, 5).slice(0, group.length + 1);
}

function ascii85Value(digits: string): number {
  return Math.floor(fromDigits(digits.padEnd(5, 'u'), ASCII85) / 256 ** (5 - digits.length));
}

/** Adobe's `<~` and `~>` are accepted but not written. */
export const ascii85: Encoding = {
  encoder: () => groupEncoder(4, (bytes) => mapGroups(bytes, 4, encodeAscii85Group).join('')),
  decoder() {
    let atStart = true;
    return groupDecoder({
      clean: withoutSpace,
      ready(text) {
        let length = atStart && text.startsWith('<~') ? 2 : 0;
        const group = /z|[!-u]{5}/y;
        for (group.lastIndex = length; group.test(text); ) length = group.lastIndex;
        return length;
      },
      decode(text) {
        const digits = (atStart ? text.replace(/^<~/, '') : text)
          .replace(/~>$/, '')
          .replace(/z|.{1,5}/g, (group) => (group === 'z' ? '!!!!!' : group));
        atStart = false;
        rejectCharacters('ascii85', digits, /[^!-u]/);
        return decodeGroups('ascii85', digits, 5, ascii85Value);
      },
    });
  },
};

const toBigInt = (bytes: Buffer): bigint => BigInt(`0x0${bytes.toString('hex')}`);

function fromBigInt(value: bigint): Buffer {
  const digits = value.toString(16);
  return Buffer.from(digits.length % 2 === 0 ? digits : `0${digits}`, 'hex');
}

// Halving keeps the conversions below quadratic time. Eight digits fit in a number.
const SMALL_WIDTH = 8;

function toBase58(value: bigint, width: number): string {
  if (width <= SMALL_WIDTH) return toDigits(Number(value), BASE58, width);
  const low = Math.floor(width / 2);
  const unit = 58n ** BigInt(low);
  return toBase58(value / unit, width - low) + toBase58(value % unit, low);
}

function fromBase58(digits: string): bigint {
  if (digits.length <= SMALL_WIDTH) return BigInt(fromDigits(digits, BASE58));
  const low = Math.floor(digits.length / 2);
  return fromBase58(digits.slice(0, -low)) * 58n ** BigInt(low) + fromBase58(digits.slice(-low));
}

/** Bitcoin's alphabet, with a `1` for each leading zero byte. */
export const base58: Encoding = {
  encoder: () =>
    groupEncoder(WHOLE, (bytes) => {
      const zeros = bytes.findIndex((byte) => byte !== 0);
      if (zeros < 0) return '1'.repeat(bytes.length);
      const width = Math.ceil((bytes.length * 8) / Math.log2(58));
      return '1'.repeat(zeros) + toBase58(toBigInt(bytes), width).replace(/^1+/, '');
    }),
  decoder: () =>
    groupDecoder({
      clean: withoutSpace,
      decode(text) {
        rejectCharacters('base58', text, /[^1-9A-HJ-NP-Za-km-z]/);
        const zeros = text.search(/[^1]/);
        if (zeros < 0) return Buffer.alloc(text.length);
        return Buffer.concat([Buffer.alloc(zeros), fromBigInt(fromBase58(text))]);
      },
    }),
};

/** One big-endian integer, so leading zero bytes are not kept. */
export const decimal: Encoding = {
  encoder: () => groupEncoder(WHOLE, (bytes) => toBigInt(bytes).toString()),
  decoder: () =>
    groupDecoder({
      clean: withoutSpace,
      decode(text) {
        rejectCharacters('decimal', text, /\D/);
        return fromBigInt(BigInt(text));
      },
    }),
};

export const decimalList: Encoding = {
  encoder: () => groupEncoder(1, (bytes) => bytes.join(','), ','),
  decoder: () =>
    groupDecoder({
      ready: (text) => text.lastIndexOf(',') + 1,
      decode(text) {
        rejectCharacters('decList', text, /[^\d\s,]/);
        const values = (text.match(/\d+/g) ?? []).map(Number);
        if (values.some((value) => value > 0xff)) throw malformed('decList', 'a number is above 255');
        return Buffer.from(values);
      },
    }),
};
