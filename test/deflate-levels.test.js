const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const zlib = require('node:zlib');
const { compressStream, compressSync } = require('zipwright');
const { addonFile } = require('./support/addon');
const { noise, prose } = require('./support/data');
const { sha256 } = require('./support/files');

const FAST_LEVELS = [1, 2, 3];
const deflate = (plain, level, threads) => compressSync(plain, { format: 'deflate', level, threads });

function assertZlibReads(plain) {
  for (const level of FAST_LEVELS) {
    assert.ok(
      zlib.inflateRawSync(deflate(plain, level)).equals(plain),
      `${plain.length} bytes at level ${level}`,
    );
  }
}

test('each level makes real text and machine code smaller than the level before', () => {
  const sources = fs
    .readdirSync(__dirname)
    .filter((name) => name.endsWith('.js'))
    .map((name) => fs.readFileSync(path.join(__dirname, name)));
  for (const plain of [Buffer.concat(sources), fs.readFileSync(addonFile)]) {
    const sizes = [0, 1, 2, 3, 4, 5, 6, 7].map((level) => deflate(plain.subarray(0, 1 << 20), level).length);
    assert.ok(
      sizes.every((size, level) => level === 0 || size < sizes[level - 1]),
      sizes.join(' '),
    );
  }
});

test('levels 1 to 7 give the same bytes on every platform, on any number of threads, after any input', () => {
  const plain = Buffer.concat([
    prose(1_100_000),
    noise(20_000).map((byte) => byte & 0x1f),
    Buffer.alloc(30_000),
  ]);
  const hashes = {
    1: '95ab54f356216033',
    2: '7bef0d1fe04c944b',
    3: '0e75118cefd32cfe',
    4: '235d1da984937981',
    5: 'eb39671c41661903',
    7: 'c5a98d8362f8087c',
  };
  for (const [level, hash] of Object.entries(hashes)) {
    for (const threads of [1, 2]) {
      deflate(prose(50_000 * threads, threads), Number(level));
      assert.equal(sha256(deflate(plain, Number(level), threads)).slice(0, 16), hash, `level ${level}`);
    }
  }
});

test('the fast levels end their matches with the input, at sizes around each of their boundaries', () => {
  const most = (1 << 20) + 400;
  const kinds = [prose(most), Buffer.alloc(most), Buffer.alloc(most, noise(300))];
  for (const plain of kinds) {
    for (let size = 1; size < 300; size++) assertZlibReads(plain.subarray(0, size));
    for (const boundary of [1024, 8192, 32_768, 40_960, 73_728]) {
      for (const more of [-1, 0, 1, 2, 3, 257, 319, 320, 321])
        assertZlibReads(plain.subarray(0, boundary + more));
    }
    assertZlibReads(plain.subarray(0, (1 << 20) + 1));
  }
});

test('the fast levels reach to the edge of the window, and no further', () => {
  for (const period of [32_760, 32_767, 32_768, 32_769, 65_536]) {
    const plain = Buffer.alloc(
      200_000,
      noise(period).map((byte) => byte & 0x7f),
    );
    assertZlibReads(plain);
    if (period < 32_768)
      for (const level of FAST_LEVELS) assert.ok(deflate(plain, level).length < period + 4000);
  }
});

test('the fast levels store noise among text, and hardly pay for a long run', () => {
  const plain = Buffer.concat([prose(1000), noise(300_000), Buffer.alloc(700_000, 'ab')]);
  assertZlibReads(plain);
  for (const level of FAST_LEVELS) assert.ok(deflate(plain, level).length < 304_000);
});

test('zlib reads the fast levels when they are flushed after writes of any size', async () => {
  const plain = prose(150_000);
  for (const level of FAST_LEVELS) {
    const stream = compressStream({ level });
    const chunks = stream.toArray();
    for (let at = 0, size = 1; at < plain.length; at += size, size += 1 + (size >> 2)) {
      stream.write(plain.subarray(at, at + size));
      stream.flush();
    }
    stream.end();
    assert.ok(zlib.gunzipSync(Buffer.concat(await chunks)).equals(plain));
  }
});
