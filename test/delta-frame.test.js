const assert = require('node:assert/strict');
const { test } = require('node:test');
const { gzipSync, inflateRawSync } = require('node:zlib');
const fc = require('fast-check');
const { defineCodec, deltaCodec, ZipwrightError } = require('zipwright/delta');
const { assertSameList, centsCodec, failure, STORED_CASES, timestamps } = require('./support/delta');
const storedFrames = require('./support/delta-frames.json');

const stored = (name) => Buffer.from(storedFrames[name], 'base64');
// Node 20.0 has no zlib.crc32, but gzip ends with the same sum.
const crc32 = (bytes) => gzipSync(bytes, { level: 0 }).subarray(-8).readUInt32LE();

/** An edited copy with a right checksum, so that the parser behind the checksum is reached. */
function resealed(frame, edit) {
  const copy = Buffer.from(frame);
  edit(copy);
  copy.writeUInt32LE(crc32(copy.subarray(0, -4)), copy.length - 4);
  return copy;
}

test('stored frames decode to the lists they were made from', () => {
  for (const [name, [codec, list]] of Object.entries(STORED_CASES))
    assertSameList(codec.decode(stored(name)), list);
});

test('a frame is laid out as documented', () => {
  const list = Int32Array.from({ length: 100 }, (_, index) => 70 - 10 * index);
  const frame = deltaCodec.encode(list, { granularity: 10 });
  assert.equal(frame.readUInt32LE(0), crc32('zipwright/delta'));
  assert.deepEqual([...frame.subarray(4, 20)], [1, 5, 5, 0, 100, 0, 0, 0, 0, 0, 0, 0, 100, 0, 0, 0]);
  assert.equal(frame.readUInt32LE(20), crc32(list));
  const block = frame.subarray(28, -4);
  assert.equal(frame.readUInt32LE(24), block.length);
  assert.deepEqual([...block.subarray(0, 8)], [1, 1, 0, 1, 101, 0, 0, 0]);
  assert.deepEqual([block.readBigInt64LE(8), block.readBigInt64LE(16)], [-920n, 10n]);
  assert.deepEqual([...inflateRawSync(block.subarray(24))], [0xc6, 0x01, ...Array(99).fill(1)]);
  assert.equal(frame.readUInt32LE(frame.length - 4), crc32(frame.subarray(0, -4)));
});

test("another codec's frame, a later version and a changed transform are each named", async () => {
  const foreign = failure('NOT_AN_ARCHIVE', /codec "zipwright\/delta"/);
  assert.throws(() => deltaCodec.decode(stored('custom')), foreign);
  await assert.rejects(deltaCodec.decodeAsync(Buffer.alloc(0)), foreign);
  const later = resealed(stored('empty'), (frame) => frame.writeUInt8(2, 4));
  assert.throws(() => deltaCodec.decode(later), failure('UNSUPPORTED', /version 2/));
  const unscaled = { encode: (list) => list, decode: (list) => Float64Array.from(list) };
  for (const transform of [undefined, unscaled]) {
    const changed = defineCodec({ name: centsCodec.name, transform });
    assert.throws(() => changed.decode(stored('custom')), failure('CORRUPT', /transform/));
  }
});

test('every flipped bit, truncation and addition is caught', () => {
  const frame = stored('blocks');
  for (let bit = 40; bit < 8 * frame.length; bit++) {
    const flipped = Buffer.from(frame);
    flipped[bit >> 3] ^= 1 << (bit & 7);
    assert.throws(() => deltaCodec.decode(flipped), failure('CORRUPT'));
  }
  for (let size = 4; size < frame.length; size++) {
    assert.throws(() => deltaCodec.decode(frame.subarray(0, size)), failure('CORRUPT'));
  }
  assert.throws(() => deltaCodec.decode(Buffer.concat([frame, Buffer.of(0)])), failure('CORRUPT'));
});

test('a length that the data cannot hold is refused', () => {
  const frame = deltaCodec.encode(timestamps(100));
  for (const length of [0n, 101n, 2n ** 32n, 2n ** 64n - 1n]) {
    const lying = resealed(frame, (copy) => copy.writeBigUInt64LE(length, 8));
    assert.throws(() => deltaCodec.decode(lying), failure('CORRUPT', /claims a length/));
  }
  const stretched = resealed(frame, (copy) => {
    copy.writeBigUInt64LE(65_536n, 8);
    copy.writeUInt32LE(65_536, 16);
  });
  assert.throws(() => deltaCodec.decode(stretched), failure('CORRUPT', /65536 values cannot take/));
});

test('maxLength bounds what a small frame can grow to', () => {
  const frame = deltaCodec.encode(new Float64Array(100_000));
  assert.throws(() => deltaCodec.decode(frame, { maxLength: 99_999 }), failure('LIMIT_EXCEEDED', /100000/));
  assert.equal(deltaCodec.decode(frame, { maxLength: 100_000 }).length, 100_000);
});

// DELTA_FUZZ_RUNS makes this a long run. fuzz/delta.cc covers the blocks under sanitizers.
test('a mutated frame with a right checksum gives its own values or a ZipwrightError', () => {
  const place = fc.oneof(fc.integer({ min: 6, max: 70 }), fc.integer({ min: 6, max: 2000 }));
  const edits = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 3 });
  const survives = (name, changes) => {
    const [codec, list] = STORED_CASES[name];
    const frame = resealed(stored(name), (copy) => {
      for (const [offset, byte] of changes) copy[6 + ((offset - 6) % (copy.length - 6))] = byte;
    });
    try {
      assertSameList(codec.decode(frame), list);
    } catch (error) {
      if (!(error instanceof ZipwrightError)) throw error;
    }
  };
  fc.assert(fc.property(fc.constantFrom(...Object.keys(STORED_CASES)), edits, survives), {
    seed: 1952,
    numRuns: Number(process.env.DELTA_FUZZ_RUNS ?? 3000),
  });
});
