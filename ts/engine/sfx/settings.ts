// The settings block, which stands between a stub and its archive. docs/formats.md lays it out, and
// native/sfx/settings.cc reads it.

import { binding } from '../../binding';
import { ZipwrightError } from '../../error';

const MAGIC = Buffer.from('ZWSFXCFG');
const VERSION = 1;
const LARGEST_FIELDS = 1024 * 1024;

function u32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

/** Empty settings are left out. */
export function settingsBlock(settings: Iterable<readonly [name: string, value: string]>): Buffer {
  const texts = [...settings].flatMap((setting) => (setting[1] === '' ? [] : setting));
  if (texts.some((text) => text.includes('\0')))
    throw new ZipwrightError('EINVAL', "a self-extractor's settings cannot hold a NUL character");
  const fields = Buffer.concat(texts.flatMap((text) => [u32(Buffer.byteLength(text)), Buffer.from(text)]));
  if (fields.length > LARGEST_FIELDS) {
    throw new ZipwrightError(
      'LIMIT_EXCEEDED',
      `the self-extractor's settings take ${fields.length} bytes, and the limit is ${LARGEST_FIELDS}`,
    );
  }
  const checked = Buffer.concat([fields, u32(fields.length), u32(VERSION)]);
  return Buffer.concat([checked, u32(binding().crc32(checked, 0)), MAGIC]);
}

/** The program alone, if `file` is a self-extractor already. */
export function withoutPayload(file: Buffer): Buffer {
  // The stub's own code holds the magic too, but with no checksum before it.
  let checkedSoFar = 0;
  for (
    let at = file.indexOf(MAGIC, 12);
    at >= 0 && checkedSoFar <= file.length;
    at = file.indexOf(MAGIC, at + 1)
  ) {
    const length = file.readUInt32LE(at - 12);
    const start = at - 12 - length;
    if (start < 0 || length > LARGEST_FIELDS) continue;
    if (binding().crc32(file.subarray(start, at - 4), 0) === file.readUInt32LE(at - 4))
      return file.subarray(0, start);
    checkedSoFar += length;
  }
  return file;
}
