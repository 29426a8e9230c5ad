// Encodings in which each character stands for a fixed number of bits.

import type { TextToBytes } from '../coder';
import {
  type Encoding,
  groupDecoder,
  groupEncoder,
  malformed,
  mapGroups,
  rejectCharacters,
  wholeGroups,
  wholeLines,
  withoutSpace,
} from './encoding';

const MIME_LINE_BYTES = 57;
const UU_LINE_BYTES = 45;

/** Regroups bits, dropping those left over at the end unless `pad` fills them up with zeros. */
function regroup(values: Uint8Array, fromBits: number, toBits: number, pad: boolean): Buffer {
  const exact = (values.length * fromBits) / toBits;
  const output = Buffer.alloc(pad ? Math.ceil(exact) : Math.floor(exact));
  let length = 0;
  let pending = 0;
  let bits = 0;
  for (const value of values) {
    pending = (pending << fromBits) | value;
    for (bits += fromBits; bits >= toBits; pending &= (1 << bits) - 1) {
      bits -= toBits;
      output[length++] = pending >> bits;
    }
  }
  if (length < output.length) output[length] = pending << (toBits - bits);
  return output;
}

function spell(bytes: Buffer, alphabet: string): string {
  const digits = regroup(bytes, 8, Math.log2(alphabet.length), true);
  return Buffer.from(digits.map((digit) => alphabet.charCodeAt(digit))).toString('latin1');
}

function read(name: string, text: string, alphabet: string): Buffer {
  const bits = Math.log2(alphabet.length);
  if ((text.length * bits) % 8 >= bits) throw malformed(name, 'it ends in the middle of a byte');
  const digits = Buffer.from(text, 'latin1').map((code) => alphabet.indexOf(String.fromCharCode(code)));
  return regroup(digits, bits, 8, false);
}

/** Padding may be missing. It may also be followed by more groups, as when encoded pieces were joined. */
function paddedDecoder(
  name: string,
  size: number,
  forbidden: RegExp,
  decode: (text: string) => Buffer,
): TextToBytes {
  const decodeRun = (text: string, start: number, end: number): Buffer => {
    if (start % size !== 0) throw malformed(name, 'it has padding in the middle of a group');
    return decode(text.slice(start, end));
  };
  return groupDecoder({
    clean: withoutSpace,
    ready: wholeGroups(size),
    decode(text) {
      rejectCharacters(name, text, forbidden);
      if (!text.includes('=')) return decode(text);
      const runs: Buffer[] = [];
      for (let start = 0; start < text.length; ) {
        const padding = text.indexOf('=', start);
        const end = padding < 0 ? text.length : padding;
        if (end > start) runs.push(decodeRun(text, start, end));
        start = end + 1;
      }
      return Buffer.concat(runs);
    },
  });
}

/** Takes both alphabets. */
function base64Decoder(): TextToBytes {
  return paddedDecoder('base64', 4, /[^\w+/=-]/, (text) => {
    if (text.length % 4 === 1) throw malformed('base64', 'it ends in the middle of a byte');
    return Buffer.from(text, 'base64');
  });
}

export const base64: Encoding = {
  encoder: () => groupEncoder(3, (bytes) => bytes.toString('base64')),
  decoder: base64Decoder,
};

export const base64Url: Encoding = {
  encoder: () => groupEncoder(3, (bytes) => bytes.toString('base64url')),
  decoder: base64Decoder,
};

export const base64Mime: Encoding = {
  encoder: () =>
    groupEncoder(MIME_LINE_BYTES, (bytes) =>
      mapGroups(bytes, MIME_LINE_BYTES, (line) => `${line.toString('base64')}\r\n`).join(''),
    ),
  decoder: base64Decoder,
};

const BASE32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';

export const base32: Encoding = {
  encoder: () =>
    groupEncoder(5, (bytes) => spell(bytes, BASE32).padEnd(Math.ceil(bytes.length / 5) * 8, '=')),
  decoder: () =>
    paddedDecoder('base32', 8, /[^A-Za-z2-7=]/, (text) => read('base32', text.toUpperCase(), BASE32)),
};

function hexDecoder(clean: (piece: string) => string): TextToBytes {
  return groupDecoder({
    clean,
    ready: wholeGroups(2),
    decode(text) {
      rejectCharacters('hex', text, /[^\dA-Fa-f]/);
      if (text.length % 2 !== 0) throw malformed('hex', 'it has an odd number of digits');
      return Buffer.from(text, 'hex');
    },
  });
}

export const hex: Encoding = {
  encoder: () => groupEncoder(1, (bytes) => bytes.toString('hex').toUpperCase()),
  decoder: () => hexDecoder(withoutSpace),
};

export const hexLower: Encoding = {
  ...hex,
  encoder: () => groupEncoder(1, (bytes) => bytes.toString('hex')),
};

export const fingerprint: Encoding = {
  encoder: () => groupEncoder(1, (bytes) => bytes.toString('hex').replace(/..(?!$)/g, '$&:'), ':'),
  decoder: () => hexDecoder((piece) => piece.replace(/[\s:]+/g, '')),
};

const UU = `\`${String.fromCharCode(...Array.from({ length: 63 }, (_, index) => 0x21 + index))}`;

function encodeUuLine(bytes: Buffer): string {
  return `${UU[bytes.length]}${spell(bytes, UU).padEnd(Math.ceil(bytes.length / 3) * 4, '`')}\r\n`;
}

function decodeUuLine(line: string): Buffer {
  if (/^(begin [0-7]+ .*|end\s*|\s*)$/.test(line)) return Buffer.alloc(0);
  rejectCharacters('uu', line, /[^ -`]/);
  const digits = line.replaceAll(' ', '`');
  const length = Math.ceil((UU.indexOf(digits.charAt(0)) * 4) / 3);
  if (digits.length <= length) throw malformed('uu', 'a line is shorter than it claims');
  return read('uu', digits.slice(1, 1 + length), UU);
}

export const uu: Encoding = {
  encoder() {
    const lines = groupEncoder(UU_LINE_BYTES, (bytes) =>
      mapGroups(bytes, UU_LINE_BYTES, encodeUuLine).join(''),
    );
    let header = 'begin 644 file.dat\r\n';
    const afterHeader = (text: string): string => {
      const output = header + text;
      header = '';
      return output;
    };
    return {
      write: (piece) => afterHeader(lines.write(piece)),
      end: () => afterHeader(`${lines.end()}\`\r\nend\r\n`),
    };
  },
  decoder() {
    let isOpen = false;
    const decodeLine = (line: string): Buffer => {
      if (/^(begin [0-7]+ |end\s*$)/.test(line)) isOpen = line.startsWith('begin');
      return decodeUuLine(line);
    };
    const lines = groupDecoder({
      ready: wholeLines,
      decode: (text) => Buffer.concat(text.split(/\r?\n|\r$/).map(decodeLine)),
    });
    return {
      write: lines.write,
      end() {
        const bytes = lines.end();
        if (isOpen) throw malformed('uu', 'it has a "begin" line, and is cut short before its "end" line');
        return bytes;
      },
    };
  },
};
