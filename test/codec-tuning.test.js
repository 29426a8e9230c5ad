// Dictionaries, zlib's settings and the scales of levels.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const zlib = require('node:zlib');
const zipwright = require('zipwright');
const { noise, pieces, prose } = require('./support/data');
const { needsCodec } = require('./support/features');
const { scratch, writeTree } = require('./support/files');
const { needsTools, run } = require('./support/tools');
const { inside } = require('./support/zips');

const { compress, compressFile, compressStream, compressSync } = zipwright;
const { decompress, decompressFile, decompressStream, decompressSync } = zipwright;

const CLI = require.resolve(`../${require('../package.json').bin.zipwright}`);
const DICTIONARY = noise(20_000, 1);
// Nothing in it repeats, so it shrinks only with the dictionary.
const MESSAGE = Buffer.concat([DICTIONARY.subarray(9000, 12_000), DICTIONARY.subarray(0, 2000)]);
const TEXT = prose(200_000);
const needsZstd = { skip: needsCodec('zstd').skip || needsTools.skip };

const same = (actual, expected) => assert.ok(actual.equals(expected), 'the bytes differ');
const through = (bytes, stream, size = 1000) => buffer(Readable.from(pieces(bytes, size)).pipe(stream));
const command = (args, input) => spawnSync(process.execPath, [CLI, ...args], { input, maxBuffer: 1 << 26 });

const NODE = {
  gzip: [zlib.gzipSync, zlib.gunzipSync],
  zlib: [zlib.deflateSync, zlib.inflateSync],
  deflate: [zlib.deflateRawSync, zlib.inflateRawSync],
};

for (const format of ['zlib', 'deflate', 'zstd']) {
  test(
    `${format}: a dictionary serves bytes, streams, files and the command`,
    needsCodec(format),
    async (t) => {
      const at = inside(writeTree(scratch(t), { plain: MESSAGE, dictionary: DICTIONARY }));
      const options = { format, dictionary: DICTIONARY };
      const flags = ['--format', format, '-D', at('dictionary')];
      const packed = compressSync(MESSAGE, options);
      assert.ok(packed.length < 200);
      await compressFile(at('plain'), at('packed'), options);
      same(fs.readFileSync(at('packed')), packed);
      same(await compress(MESSAGE, options), packed);
      same(await through(MESSAGE, compressStream(options)), packed);
      same(command(['compress', ...flags], MESSAGE).stdout, packed);

      await decompressFile(at('packed'), at('back'), options);
      same(fs.readFileSync(at('back')), MESSAGE);
      same(await decompress(packed, options), MESSAGE);
      same(await through(packed, decompressStream(options), 1), MESSAGE);
      same(command(['decompress', ...flags], packed).stdout, MESSAGE);
      if (format !== 'deflate') same(decompressSync(packed, { dictionary: DICTIONARY }), MESSAGE);
    },
  );
}

test('a dictionary may be reused as soon as the call returns', async () => {
  const dictionary = Buffer.from(DICTIONARY);
  const stream = compressStream({ format: 'zlib', dictionary });
  dictionary.fill(0);
  same(zlib.inflateSync(await through(MESSAGE, stream), { dictionary: DICTIONARY }), MESSAGE);
});

test("node:zlib reads ours with each setting, and we read node:zlib's", () => {
  const settings = [
    ...[1, 2, 3, 4].map((strategy) => ({ strategy })),
    ...[9, 12, 15].map((windowBits) => ({ windowBits })),
    ...[1, 9].map((memLevel) => ({ memLevel })),
    { dictionary: TEXT.subarray(0, 50_000), level: 9 },
  ];
  for (const [format, [deflate, inflate]] of Object.entries(NODE)) {
    for (const options of format === 'gzip' ? settings.slice(0, -1) : settings) {
      // In short chunks, zlib can reach back no further than its window.
      same(inflate(compressSync(TEXT, { format, ...options }), { ...options, chunkSize: 64 }), TEXT);
      const { dictionary, windowBits } = options;
      same(decompressSync(deflate(TEXT, options), { format, dictionary, windowBits }), TEXT);
    }
  }
});

test("with a setting, the bytes are zlib's own", needsTools, () => {
  const script = `import sys, zlib
c = zlib.compressobj(4, zlib.DEFLATED, 11, 3, zlib.Z_FILTERED)
sys.stdout.buffer.write(c.compress(sys.stdin.buffer.read()) + c.flush())`;
  const expected = run('python3', ['-c', script], { input: TEXT });
  same(compressSync(TEXT, { format: 'zlib', level: 4, windowBits: 11, memLevel: 3, strategy: 1 }), expected);
  const flags = ['--format=zlib', '-4', '--window-bits=11', '--mem-level=3', '--strategy=1'];
  same(command(['compress', ...flags], TEXT).stdout, expected);
});

test('data that needs more history than windowBits allows is refused', async () => {
  const plain = Buffer.concat([DICTIONARY, DICTIONARY]);
  for (const [format, [deflate]] of Object.entries(NODE)) {
    await assert.rejects(through(deflate(plain), decompressStream({ format, windowBits: 10 })), {
      code: 'LIMIT_EXCEEDED',
      message: /windowBits/,
    });
  }
});

function assertNamesDictionary(packed, options) {
  assert.throws(
    () => decompressSync(packed, options),
    ({ code, message }) => code === 'UNSUPPORTED' && /dictionary/.test(message) && !/damage/.test(message),
  );
}

test('a missing or wrong dictionary of zlib or deflate is named', () => {
  const wrapped = zlib.deflateSync(MESSAGE, { dictionary: DICTIONARY });
  assertNamesDictionary(wrapped);
  assertNamesDictionary(wrapped, { dictionary: noise(20_000, 2) });
  const bare = zlib.deflateRawSync(MESSAGE, { dictionary: DICTIONARY });
  assertNamesDictionary(bare, { format: 'deflate', dictionary: noise(100) });
  assert.throws(() => decompressSync(bare, { format: 'deflate' }), /needs a dictionary/);
});

test('zstd: trained and raw dictionaries work with the program, and a wrong one is named', needsZstd, (t) => {
  const record = (id) => JSON.stringify({ id, status: 'delivered', note: String(prose(300, id)) });
  const records = Object.fromEntries(Array.from({ length: 200 }, (_, id) => [`samples/${id}`, record(id)]));
  const at = inside(writeTree(scratch(t), { ...records, raw: DICTIONARY }));
  for (const id of [1, 2])
    run('zstd', ['--train', '-r', at('samples'), '--maxdict=4096', `--dictID=${id}00000`, '-o', at(`${id}`)]);
  const [trained, other] = ['1', '2'].map((name) => fs.readFileSync(at(name)));

  // The longer input is cut into pieces.
  for (const plain of [MESSAGE, Buffer.concat([MESSAGE, Buffer.alloc(5 << 20, TEXT)])]) {
    for (const name of ['1', 'raw']) {
      const dictionary = fs.readFileSync(at(name));
      const zstd = (input, mode) => run('zstd', [mode, '-D', at(name)], { input });
      same(zstd(compressSync(plain, { format: 'zstd', level: 1, dictionary }), '-dc'), plain);
      same(decompressSync(zstd(plain, '-c'), { dictionary }), plain);
    }
  }
  const named = compressSync(record(7), { format: 'zstd', dictionary: trained });
  for (const dictionary of [undefined, other, DICTIONARY]) assertNamesDictionary(named, { dictionary });
  const unnamed = compressSync(MESSAGE, { format: 'zstd', dictionary: DICTIONARY });
  for (const dictionary of [noise(20_000, 2), noise(100), trained])
    assertNamesDictionary(unnamed, { dictionary });
  assert.throws(() => decompressSync(unnamed), /needs a dictionary/);

  const cut = { format: 'zstd', dictionary: trained.subarray(0, 20) };
  assert.throws(() => compressSync('a', cut), { code: 'EINVAL', message: /dictionary/ });
  assert.throws(() => decompressSync(named, cut), { code: 'EINVAL', message: /dictionary/ });
});

test("zstdLevel is the zstd command's level, for a tar too", needsZstd, async (t) => {
  const at = inside(writeTree(scratch(t), { plain: TEXT }));
  const entries = [{ name: 'plain', data: TEXT, mtime: 0 }];
  const tarOf = (options) => buffer(zipwright.tarStream(entries, options));
  const tar = await tarOf();
  for (const [zstdLevel, ...flags] of [
    [-5, '--fast=5'],
    [1, '-1'],
    [12, '-12'],
    [22, '--ultra', '-22'],
  ]) {
    const packed = compressSync(TEXT, { format: 'zstd', zstdLevel });
    same(run('zstd', ['-dc'], { input: packed }), TEXT);
    const ratio = packed.length / run('zstd', ['-c', ...flags, at('plain')]).length;
    assert.ok(Math.abs(ratio - 1) < 0.01, `${ratio} times the size at ${zstdLevel}`);
    same(await tarOf({ format: 'zstd', zstdLevel }), compressSync(tar, { format: 'zstd', zstdLevel }));
  }
  const fast = compressSync(TEXT, { format: 'zstd', zstdLevel: -5 });
  same(command(['compress', '--format=zstd', '--zstd-level', '-5'], TEXT).stdout, fast);
  const sizeAt = (level) =>
    command(['tar', '--zstd', `--zstd-level=${level}`, '-', at('plain')]).stdout.length;
  assert.ok(sizeAt(15) < 0.9 * sizeAt(-5));
});

test('a level of -1 is the default wherever a level is taken', async () => {
  const entry = { name: 'a', data: TEXT, mtime: 0 };
  const withClass = (object, property, method) => (level) =>
    Object.assign(object, { [property]: level })[method](TEXT);
  for (const make of [
    (level) => compress(TEXT, { level }),
    (level) => through(TEXT, compressStream({ format: 'zlib', level })),
    (level) => zipwright.zipBuffer([entry], { level }),
    (level) => zipwright.zipBuffer([{ ...entry, level }], { level: 1 }),
    (level) => buffer(zipwright.tarStream([entry], { format: 'gzip', level })),
    (level) => command(['compress', '--level', `${level}`], TEXT).stdout,
    withClass(new zipwright.Compression(), 'DeflateLevel', 'CompressBytes'),
    withClass(
      Object.assign(new zipwright.Gzip(), { LastModStr: new Date(1e12).toUTCString() }),
      'CompressionLevel',
      'CompressMemory',
    ),
  ])
    same(await make(-1), await make(6));
});

test('a setting out of range is refused, and one for another format does not pass in silence', async () => {
  for (const options of [
    { level: -2 },
    { strategy: 5 },
    { windowBits: 16 },
    { memLevel: 0 },
    { zstdLevel: 23 },
  ])
    assert.throws(() => compressSync('a', options), RangeError);
  const warned = once(process, 'warning');
  same(zlib.gunzipSync(compressSync(MESSAGE, { dictionary: DICTIONARY })), MESSAGE);
  assert.match((await warned)[0].message, /gzip ignores the option "dictionary"/);
  const { status, stderr } = command(['compress', '--zstd-level=3'], 'a');
  assert.equal(status, 2);
  assert.match(String(stderr), /--zstd-level is for zstd, not gzip/);
});
