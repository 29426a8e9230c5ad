// A name on a POSIX system is any bytes. As a string, each byte B that is not part of valid UTF-8 is the
// lone surrogate U+DC00 + B (as in Python's PEP 383), so that names stay distinct and can be turned back.

import { isUtf8 } from 'node:buffer';

const FIRST_ESCAPE = 0xdc00;
const ESCAPE = /([\udc80-\udcff])/u;

export function nameFromBytes(stored: string | Buffer): string {
  if (typeof stored === 'string' || isUtf8(stored)) return stored.toString();
  let name = '';
  for (let at = 0; at < stored.length; ) {
    const first = stored[at] as number;
    const character = stored.subarray(at, at + (first < 0xc0 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4));
    const isValid = isUtf8(character);
    name += isValid ? character.toString() : String.fromCharCode(FIRST_ESCAPE + first);
    at += isValid ? character.length : 1;
  }
  return name;
}

/** The name's bytes, or the string unchanged when it is valid Unicode. */
export function nameToBytes(name: string): string | Buffer {
  if (!ESCAPE.test(name)) return name;
  const parts = name.split(ESCAPE);
  return Buffer.concat(
    parts.map((part, i) => (i % 2 ? Buffer.of(part.charCodeAt(0) - FIRST_ESCAPE) : Buffer.from(part))),
  );
}
