const assert = require('node:assert/strict');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const {
  Compression,
  compress,
  compressStream,
  compressSync,
  decompress,
  decompressStream,
  decompressSync,
} = require('zipwright');
const { noise, pieces, prose } = require('./support/data');
const { needsCodec } = require('./support/features');
const { scratch } = require('./support/files');
const { fields } = require('./support/raw-zip');
const { needsTools, run } = require('./support/tools');
const { inside, ok } = require('./support/zips');

const SHORT = prose(5000);
// Several pieces at level 0, with matches of one distance running across their joins.
const LONG = Buffer.concat([
  prose(900_000),
  noise(100_000),
  Buffer.alloc(3_400_013, noise(777)),
  prose(100_000, 1),
]);

const needsProgram = (format) => ({ skip: needsCodec(format).skip || needsTools.skip });
const pipeThrough = (program, input, ...args) => run(program, ['-c', ...args], { input });
const same = (actual, expected) => assert.ok(actual.equals(expected), 'the bytes differ');

const inChunks = (bytes, size, stream) => buffer(Readable.from(pieces(bytes, size)).pipe(stream));

for (const format of ['xz', 'zstd']) {
  test(
    `${format}: every form and thread count gives the same bytes, which come back`,
    needsCodec(format),
    async () => {
      for (const [plain, step] of [
        [Buffer.alloc(0), 1],
        [prose(300), 1],
        [LONG, 70_001],
        [LONG.subarray(0, 2 << 20), 1 << 20],
      ]) {
        const options = { format, level: 0 };
        const packed = compressSync(plain, { ...options, threads: 1 });
        same(await compress(plain, options), packed);
        same(await inChunks(plain, step, compressStream(options)), packed);
        same(decompressSync(packed, { format, threads: 1 }), plain);
        same(await decompress(packed), plain);
        same(await inChunks(packed, step, decompressStream()), plain);
      }
    },
  );

  test(
    `${format}: the program reads ours at every level, and we read the program's`,
    needsProgram(format),
    () => {
      for (let level = 0; level <= 9; level++)
        same(pipeThrough(format, compressSync(SHORT, { format, level }), '-d'), SHORT);
      for (const plain of [Buffer.alloc(0), LONG])
        same(pipeThrough(format, compressSync(plain, { format, level: 0 }), '-d'), plain);
      const variants =
        format === 'xz'
          ? [
              ['-T1'],
              ['-T2'],
              ['-T2', '--block-list=1000,500000,1000,300000', '--check=sha256'],
              ['--x86', '--lzma2=preset=0', '--check=none'],
            ]
          : [[], ['-T2', '--no-check'], ['--long=27']];
      for (const flags of variants)
        same(decompressSync(pipeThrough(format, LONG, format === 'xz' ? '-0' : '-1', ...flags)), LONG);
    },
  );

  test(`${format}: a cut, a flipped bit or junk at the end is CORRUPT`, needsCodec(format), async () => {
    const packed = compressSync(LONG, { format, level: 0 });
    const flipped = (at) => packed.map((byte, i) => (i === at ? byte ^ 1 : byte));
    // The stored noise has only the checksum to guard it.
    const inNoise = packed.length >> 1;
    for (const bad of [
      packed.subarray(0, 3),
      packed.subarray(0, inNoise),
      packed.subarray(0, -1),
      flipped(inNoise),
      flipped(packed.length - 3),
      Buffer.concat([packed, prose(50)]),
    ]) {
      for (const threads of [1, 2])
        assert.throws(() => decompressSync(bad, { threads }), { code: 'CORRUPT' });
      await assert.rejects(inChunks(bad, 100_000, decompressStream()), { code: 'CORRUPT' });
    }
    assert.throws(() => decompressSync(SHORT, { format }), { code: 'NOT_AN_ARCHIVE' });
  });

  test(`${format}: the output and the dictionary are limited`, needsCodec(format), async () => {
    const packed = compressSync(LONG, { format, level: 0 });
    for (const limits of [{ maxOutputSize: LONG.length - 1 }, { maxDictionarySize: 200_000 }]) {
      assert.throws(() => decompressSync(packed, { limits }), { code: 'LIMIT_EXCEEDED' });
      await assert.rejects(buffer(decompressStream({ limits }).end(packed)), { code: 'LIMIT_EXCEEDED' });
    }
    same(
      decompressSync(packed, { limits: { maxOutputSize: LONG.length, maxDictionarySize: 1 << 19 } }),
      LONG,
    );
  });

  test(`${format}: an abort ends a compression of several pieces`, needsCodec(format), async () => {
    const plain = Buffer.concat(Array(4).fill(prose(5 << 20)));
    await assert.rejects(compress(plain, { format, level: 9, signal: AbortSignal.timeout(100) }), {
      code: 'ABORTED',
    });
  });

  test(`${format}: the Compression class takes it as an Algorithm`, needsCodec(format), () => {
    const object = Object.assign(new Compression(), { Algorithm: format });
    const packed = ok(object, object.CompressBytes(SHORT));
    assert.deepEqual([packed, object.DecompressBytes(packed)], [compressSync(SHORT, { format }), SHORT]);
  });
}

test('xz: streams are joined, with padding in fours between them', needsCodec('xz'), () => {
  const [short, long] = [SHORT, LONG].map((plain) => compressSync(plain, { format: 'xz', level: 0 }));
  const joined = Buffer.concat([long, Buffer.alloc(8), short, long, Buffer.alloc(4)]);
  same(decompressSync(joined), Buffer.concat([LONG, SHORT, LONG]));
  assert.throws(() => decompressSync(Buffer.concat([short, Buffer.alloc(3), short])), { code: 'CORRUPT' });
});

test(
  'zstd: frames are joined, and skippable ones passed over, even at the start',
  needsCodec('zstd'),
  async () => {
    const frame = compressSync(SHORT, { format: 'zstd' });
    const skippable = (size) => fields([4, 0x184d2a53], [4, size], noise(size));
    const joined = Buffer.concat([skippable(4), frame, skippable(0), frame, skippable(100)]);
    same(decompressSync(joined), Buffer.concat([SHORT, SHORT]));
    same(await inChunks(joined, 3, decompressStream()), Buffer.concat([SHORT, SHORT]));
  },
);

test(
  'zstd: long input makes a single frame, since some readers stop after one',
  needsProgram('zstd'),
  (t) => {
    const file = inside(scratch(t))('a.zst');
    fs.writeFileSync(file, compressSync(LONG, { format: 'zstd', level: 0 }));
    assert.match(run('zstd', ['-lv', file]).toString(), /Zstandard Frames: 1\n.*Check: XXH64/s);
  },
);
