// Bytes as text, by the name of an encoding. Decoding ignores white space and missing padding where they
// carry no data, and fails with `CORRUPT` on anything else.

import { ZipwrightError } from '../../error';
import { allBytes, allText, type BytesToText, type TextToBytes } from '../coder';
import { base32, base64, base64Mime, base64Url, fingerprint, hex, hexLower, uu } from './bit-groups';
import type { Encoding } from './encoding';
import {
  ascii,
  bWords,
  html,
  json,
  quotedPrintable,
  qWords,
  urlRfc1738,
  urlRfc2396,
  urlRfc3986,
} from './escapes';
import { ascii85, base45, base58, decimal, decimalList, eda } from './radix';

// In lower case, without `-` and `_`.
const ENCODINGS = new Map<string, Encoding>(
  Object.entries({
    ascii,
    ascii85,
    b: bWords,
    base16: hex,
    base32,
    base45,
    base58,
    base64,
    base64mime: base64Mime,
    base64url: base64Url,
    decimal,
    declist: decimalList,
    eda,
    fingerprint,
    hex,
    hexlower: hexLower,
    html,
    json,
    modbase64: base64Url,
    q: qWords,
    qp: quotedPrintable,
    quotedprintable: quotedPrintable,
    url: urlRfc3986,
    urloauth: urlRfc3986,
    urlrfc1738: urlRfc1738,
    urlrfc2396: urlRfc2396,
    urlrfc3986: urlRfc3986,
    uu,
  }),
);

function findEncoding(name: string): Encoding {
  const encoding = ENCODINGS.get(name) ?? ENCODINGS.get(name.toLowerCase().replace(/[-_]/g, ''));
  if (!encoding) throw new ZipwrightError('UNSUPPORTED', `the encoding "${name}" is not supported`);
  return encoding;
}

/** Fails with `UNSUPPORTED` for an encoding that is not known. */
export function checkEncoding(name: string): void {
  findEncoding(name);
}

export function createBinaryEncoder(name: string): BytesToText {
  return findEncoding(name).encoder();
}

export function createBinaryDecoder(name: string): TextToBytes {
  return findEncoding(name).decoder();
}

export function encodeBinary(bytes: Buffer, name: string): string {
  return allText(createBinaryEncoder(name), bytes);
}

export function decodeBinary(text: string, name: string): Buffer {
  return allBytes(createBinaryDecoder(name), text);
}
