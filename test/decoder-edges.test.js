// Rare states of the decoders, which fuzzing reached and ordinary data does not.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Compression, compressSync } = require('zipwright');
const { prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { needsCodec } = require('./support/features');
const { rawZip } = require('./support/raw-zip');
const { ok, opened, zipBytes } = require('./support/zips');

const bitsOf = (bytes) => Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0')).join('');
const END_MARKER = bitsOf(Buffer.from('177245385090', 'hex'));

/** One bzip2 stream with a short block for each part, so that blocks begin at every bit of a byte. */
function bzip2Blocks(parts) {
  let bits = bitsOf(Buffer.from('BZh9'));
  let crc = 0;
  for (const part of parts) {
    const stream = compressSync(part, { format: 'bzip2' });
    const block = bitsOf(stream.subarray(4));
    bits += block.slice(0, block.lastIndexOf(END_MARKER));
    crc = (((crc << 1) | (crc >>> 31)) ^ stream.readUInt32BE(10)) >>> 0;
  }
  bits += END_MARKER + crc.toString(2).padStart(32, '0');
  return Buffer.from(bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2)));
}

/**
 * A block lists the byte values that it uses as a bitmap, and for these values the bitmap spells the end
 * marker. Misled by that, the decoder reads the block as it arrives instead of waiting for all of it.
 */
const MISLEADING = Buffer.from([...END_MARKER].flatMap((bit, value) => (bit === '1' ? [value] : [])));

test('bzip2 finds a block that begins just behind the input it has let go of', needsCodec('bzip2'), () => {
  const parts = Array.from({ length: 60 }, (_, i) => Buffer.alloc(MISLEADING.length + i, MISLEADING));
  const packed = bzip2Blocks(parts);
  for (const step of [1, 2, 3, 5, 8, 13, 21]) {
    const object = Object.assign(new Compression(), { Algorithm: 'bzip2' });
    const output = [ok(object, object.BeginDecompressBytes(Buffer.alloc(0)))];
    for (let at = 0; at < packed.length; at += step)
      output.push(ok(object, object.MoreDecompressBytes(packed.subarray(at, at + step))));
    output.push(ok(object, object.EndDecompressBytes()));
    assert.deepEqual(Buffer.concat(output), Buffer.concat(parts));
  }
});

test('an LZMA stream that goes on with zeros past its declared size is refused', needsCodec('lzma'), () => {
  const data = prose(500);
  const entryWith = (surplus) => {
    const archive = zipBytes(
      { a: Buffer.concat([data, Buffer.from(surplus)]) },
      { Zipx: true, ZipxDefaultAlg: 'lzma' },
    );
    assert.equal(archive.readUInt16LE(8), 14);
    const start = 30 + archive.readUInt16LE(26) + archive.readUInt16LE(28);
    const stored = archive.subarray(start, start + archive.readUInt32LE(18));
    return opened(rawZip([{ name: 'a', method: 14, flags: 2, data, stored }])).GetEntryByIndex(0);
  };
  assert.deepEqual(entryWith('').Inflate(), data);
  for (const surplus of ['\0', '\0hidden', '\0'.repeat(1000)]) {
    const entry = entryWith(surplus);
    assert.equal(entry.Inflate(), null);
    assertFailed(entry, 'CORRUPT', 'longer than its declared size');
  }
});
