const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const zlib = require('node:zlib');
const zipwright = require('zipwright');
const { prose } = require('./support/data');
const { readTree, scratch, writeTree } = require('./support/files');
const { needsTools, run } = require('./support/tools');
const { inside } = require('./support/zips');

const {
  compress,
  compressStream,
  compressSync,
  decompress,
  decompressStream,
  decompressSync,
  features,
  untar,
} = zipwright;

const FORMATS = ['gzip', 'zlib', 'deflate', 'lzw', ...(features.bzip2 ? ['bzip2'] : [])];
const NODE = {
  gzip: [zlib.gzipSync, zlib.gunzipSync],
  zlib: [zlib.deflateSync, zlib.inflateSync],
  deflate: [zlib.deflateRawSync, zlib.inflateRawSync],
};

function cut(bytes, size) {
  return Readable.from(
    Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
      bytes.subarray(i * size, (i + 1) * size),
    ),
  );
}

for (const format of FORMATS) {
  test(`${format}: the three forms give the same bytes, however the input is cut`, async () => {
    for (const [size, step] of [
      [0, 1],
      [300, 1],
      [2_500_000, 70_001],
    ]) {
      const plain = prose(size);
      const packed = compressSync(plain, { format });
      assert.deepEqual(
        [await compress(plain, { format }), await buffer(cut(plain, step).pipe(compressStream({ format })))],
        [packed, packed],
      );
      const told = format === 'deflate' ? { format } : undefined;
      assert.deepEqual(
        [
          decompressSync(packed, { format }),
          await decompress(packed, told),
          await buffer(cut(packed, step).pipe(decompressStream(told))),
        ],
        [plain, plain, plain],
      );
      if (NODE[format])
        assert.deepEqual(
          [NODE[format][1](packed), decompressSync(NODE[format][0](plain), told)],
          [plain, plain],
        );
    }
  });

  test(`${format}: maxOutputSize stops a bomb`, async () => {
    const bomb = compressSync(Buffer.alloc(8 << 20), { format });
    const options = { format, limits: { maxOutputSize: (8 << 20) - 1 } };
    assert.throws(() => decompressSync(bomb, options), { code: 'LIMIT_EXCEEDED' });
    await assert.rejects(decompress(bomb, options), { code: 'LIMIT_EXCEEDED' });
    await assert.rejects(buffer(decompressStream(options).end(bomb)), { code: 'LIMIT_EXCEEDED' });
    assert.equal(decompressSync(bomb, { format, limits: { maxOutputSize: 8 << 20 } }).length, 8 << 20);
  });
}

test('input that is cut short or of no known format fails with a code', async () => {
  const cases = [
    [compressSync('some text').subarray(0, -1), 'CORRUPT'],
    [Buffer.from('plain'), 'NOT_AN_ARCHIVE'],
    [Buffer.alloc(0), 'NOT_AN_ARCHIVE'],
  ];
  for (const [bytes, code] of cases) {
    assert.throws(() => decompressSync(bytes), { code });
    await assert.rejects(decompress(bytes), { code });
    await assert.rejects(buffer(decompressStream().end(bytes)), { code });
  }
  assert.throws(() => compressSync('x', { format: 'rar' }), TypeError);
  await assert.rejects(compress(5), TypeError);
});

test('one small chunk that expands hugely waits for its reader, and an abort reaches it', async () => {
  const controller = new AbortController();
  const stream = decompressStream({ signal: controller.signal }).end(compressSync(Buffer.alloc(64 << 20)));
  await once(stream, 'readable');
  await sleep(100);
  assert.ok(stream.readableLength <= 1 << 20);
  controller.abort();
  assert.equal((await once(stream, 'error'))[0].code, 'ABORTED');
});

test('compress works on the bytes as they were, and reports progress', async () => {
  const bytes = Buffer.from('before');
  const reports = [];
  const packing = compress(bytes, {
    level: 0,
    onProgress: ({ bytesDone, bytesTotal }) => reports.push([bytesDone, bytesTotal]),
  });
  bytes.fill(0);
  assert.ok((await packing).includes('before'));
  assert.deepEqual(reports, [
    [0, 6],
    [6, 6],
  ]);
});

test('crc32 gives the check value, and continues from a seed', () => {
  assert.equal(zipwright.crc32('123456789'), 0xcbf43926);
  assert.equal(
    zipwright.crc32(new TextEncoder().encode('6789').buffer, zipwright.crc32('12345')),
    0xcbf43926,
  );
  assert.equal(zipwright.crc32(Buffer.alloc(0), 7), 7);
});

test('untar takes a path, bytes or a stream, plain or compressed', needsTools, async (t) => {
  const tree = writeTree(scratch(t), { 'a.txt': 'a', 'sub/long': prose(700_000), 'sub/skip.log': 'x' });
  for (const flag of ['', 'z', 'j']) {
    const at = inside(scratch(t));
    run('tar', [`c${flag}f`, at('t'), '-C', tree, '.']);
    const bytes = fs.readFileSync(at('t'));
    for (const [i, source] of [() => at('t'), () => bytes, () => cut(bytes, 1000)].entries()) {
      assert.deepEqual(await untar(source(), at(`${i}`)), {
        entries: 4,
        bytesIn: bytes.length,
        bytesOut: 700_002,
        skipped: [],
      });
      assert.deepEqual(readTree(at(`${i}`)), readTree(tree));
      await untar(source(), at(`filtered${i}`), { filter: ({ name }) => !name.startsWith('sub/') });
      assert.deepEqual(fs.readdirSync(at(`filtered${i}`)), ['a.txt']);
      await assert.rejects(untar(source(), at('limited'), { limits: { maxEntrySize: 1000 } }), {
        code: 'LIMIT_EXCEEDED',
      });
    }
    await assert.rejects(untar(cut(bytes.subarray(0, bytes.length >> 1), 1000), at('cut')), {
      code: 'CORRUPT',
    });
    assert.equal(fs.existsSync(at('cut/sub/long')), false);
  }
});
