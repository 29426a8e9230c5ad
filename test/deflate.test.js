const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const zlib = require('node:zlib');
const fc = require('fast-check');
const zipwright = require('zipwright');
const { addonFile } = require('./support/addon');
const { noise, prose } = require('./support/data');
const { sha256 } = require('./support/files');

// Our own compressor, against zlib's decoder.

const { compressSync } = zipwright;

const piece = fc.oneof(
  fc.tuple(fc.nat(9000), fc.nat()).map(([size, seed]) => prose(size, seed)),
  fc.tuple(fc.nat(9000), fc.nat()).map(([size, seed]) => noise(size, seed)),
  fc
    .tuple(fc.nat(40_000), fc.uint8Array({ minLength: 1, maxLength: 9 }))
    .map(([size, unit]) => Buffer.alloc(size, unit)),
);

test('zlib reads every level, whatever mix of text, noise, runs and repeats it was given', () => {
  const check = (pieces, order, level) => {
    const plain = Buffer.concat(order.map((index) => pieces[index % pieces.length]));
    assert.deepEqual(zlib.inflateRawSync(compressSync(plain, { format: 'deflate', level })), plain);
  };
  const inputs = [
    fc.array(piece, { minLength: 1, maxLength: 6 }),
    fc.array(fc.nat(), { maxLength: 20 }),
    fc.integer({ min: 0, max: 9 }),
  ];
  fc.assert(fc.property(...inputs, check), { seed: 1951, numRuns: 300 });
});

test('a match never runs past the end, where the input is followed by zeros', () => {
  for (let size = 0; size < 600; size++) {
    const plain = Buffer.concat([
      Buffer.from('ab\0\0\0\0\0\0\0cab'),
      Buffer.alloc(size),
      Buffer.from('cab'.slice(0, size % 4)),
    ]);
    assert.deepEqual(zlib.gunzipSync(compressSync(plain)), plain);
  }
});

test('the bytes depend on the input alone, and are the same on every platform', () => {
  const plain = Buffer.concat([
    prose(1_200_000),
    noise(20_000).map((byte) => byte & 0x1f),
    Buffer.alloc(9000),
  ]);
  for (const earlier of [noise(100), prose(70_000, 1)]) {
    compressSync(earlier);
    assert.equal(
      sha256(compressSync(plain)),
      '78f444dd19858486c6bc576b7618cfd3638fda0ef0afe0433a04109f74f77944',
    );
  }
});

test("real text and machine code come out within 2% of the size of zlib's default", () => {
  const sources = fs
    .readdirSync(__dirname)
    .filter((name) => name.endsWith('.js'))
    .map((name) => fs.readFileSync(path.join(__dirname, name)));
  const addon = fs.readFileSync(addonFile);
  for (const plain of [Buffer.concat(sources), addon.subarray(0, 2 << 20)])
    assert.ok(compressSync(plain).length < 1.02 * zlib.gzipSync(plain).length);
});
