// Limits bound a decoder's memory, in every reader. A tar that is compressed twice is read within them.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const zipwright = require('zipwright');
const { inChild, measuresMemory } = require('./support/children');
const { noise, pieces, prose } = require('./support/data');
const { isBuiltIn, needsCodec } = require('./support/features');
const { scratch, writeTree } = require('./support/files');
const { needsTools, run } = require('./support/tools');
const { inside } = require('./support/zips');

const { compressSync, extract, openArchive, readArchive, tarStream, untar, unzip, zipBuffer } = zipwright;

const CLI = require.resolve(`../${require('../package.json').bin.zipwright}`);
const TEXT = prose(200_000);
const ENTRIES = [{ name: 'a', data: TEXT }];
const OVER_LIMIT = { code: 'LIMIT_EXCEEDED', message: /maxDictionarySize/ };

const streamOf = (bytes) => Readable.from(pieces(bytes, 777));
const rangesOf = (bytes) => ({
  size: bytes.length,
  read: async (offset, length) => bytes.subarray(offset, offset + length),
});

async function extracted(how, source, folder, options) {
  await how(source, folder, options);
  return fs.readFileSync(`${folder}/a`);
}

async function firstOf(source, options) {
  let first;
  for await (const entry of readArchive(source, options)) first ??= await entry.read();
  return first;
}

async function opened(source, options) {
  const reader = await openArchive(source, options);
  return reader.read(reader.entries[0]).finally(() => reader.close());
}

/** Each way to read the entry `a`. */
function readersOf(t, bytes, ownFunction) {
  const at = inside(writeTree(scratch(t), { 'a.xz': bytes }));
  return [() => at('a.xz'), () => bytes, () => streamOf(bytes), () => rangesOf(bytes)].flatMap(
    (source, index) => [
      (options) => extracted(extract, source(), at('out'), options),
      (options) => opened(source(), options),
      ...(index < 3 ? [(options) => firstOf(source(), options)] : []),
      ...(index < 3 && ownFunction
        ? [(options) => extracted(ownFunction, source(), at('out'), options)]
        : []),
    ],
  );
}

const ARCHIVES = [
  ...['xz', 'zstd', 'lzma', 'ppmd'].map((method) => [
    `a ZIP in ${method}`,
    method,
    unzip,
    () => zipBuffer(ENTRIES, { method, level: 3 }),
  ]),
  ...['xz', 'zstd'].map((format) => [
    `a tar in ${format}`,
    format,
    untar,
    () => buffer(tarStream(ENTRIES, { format, level: 1 })),
  ]),
  ['a lone xz file', 'xz', undefined, () => compressSync(TEXT, { format: 'xz', level: 1 })],
];

for (const [title, codec, ownFunction, make] of ARCHIVES) {
  test(`maxDictionarySize applies to ${title}, in every reader`, needsCodec(codec), async (t) => {
    const bytes = await make();
    const readers = readersOf(t, bytes, ownFunction);
    // From anything but a file, a lone file's entry has another name.
    for (const read of ownFunction ? readers : readers.slice(0, 3)) {
      await assert.rejects(read({ limits: { maxDictionarySize: 100_000 } }), OVER_LIMIT);
      assert.ok((await read({ limits: { maxDictionarySize: 8 << 20 } })).equals(TEXT));
    }
    const statusWith = (size) =>
      spawnSync(process.execPath, [CLI, 'test', '--max-dictionary', size, '-'], { input: bytes }).status;
    assert.deepEqual([statusWith('100K'), statusWith('8M')], [5, 0]);
  });
}

test('what `zstd --long=31` writes can be allowed', {
  skip: needsCodec('zstd').skip || needsTools.skip,
}, async () => {
  const tar = await buffer(tarStream(ENTRIES));
  const input = run('zstd', ['--long=31', '-c'], { input: tar });
  await assert.rejects(firstOf(input), OVER_LIMIT);
  assert.ok((await firstOf(input, { limits: { maxDictionarySize: 2 ** 31 } })).equals(TEXT));
  assert.ok(run(process.execPath, [CLI, 'decompress', '--max-dictionary=2G'], { input }).equals(tar));
});

test('limits on size stop a long window from filling', {
  skip: needsCodec('zstd').skip || measuresMemory.skip,
}, async (t) => {
  // RFC 8878: frames with a window of 1 GiB. The skippable one makes the gigabyte of zeros seem a modest ratio.
  const frame = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, 20 << 3]);
  const block = (size, kind) => Buffer.from(new Uint32Array([(size << 3) | kind]).buffer, 0, 3);
  const skippable = Buffer.from(new Uint32Array([0x184d2a50, 11e6]).buffer);
  const header = (await buffer(tarStream([{ name: 'a', data: '' }]))).subarray(0, 512);
  const zeros = Array(8100).fill(Buffer.concat([block(1 << 17, 2), Buffer.alloc(1)]));
  const upload = [
    frame,
    block(512, 0),
    header,
    block(0, 1),
    skippable,
    Buffer.alloc(11e6),
    frame,
    ...zeros,
    block(0, 1),
  ];
  const at = inside(writeTree(scratch(t), { upload: Buffer.concat(upload) }));
  const tryEach = async (file, folder) => {
    const { untar, readArchive, openArchive } = require('zipwright');
    const codes = [];
    for (const work of [
      () => untar(file, folder, { limits: { maxTotalSize: 1e6 } }),
      () => openArchive(file, { limits: { maxEntrySize: 1e6 } }),
      async () => {
        for await (const _ of readArchive(file, { limits: { maxEntries: 10 } }));
      },
    ])
      codes.push(await work().catch(({ code }) => code));
    return { codes, peakKiB: process.resourceUsage().maxRSS };
  };
  const { codes, peakKiB } = inChild(tryEach, [at('upload'), at('out')]);
  assert.deepEqual(codes, Array(3).fill('LIMIT_EXCEEDED'));
  assert.ok(peakKiB < 300 * 1024, `${peakKiB} KiB`);
});

for (const format of ['gzip', 'xz'].filter(isBuiltIn)) {
  test(`a tar in ${format} that was gzipped again is read by every reader`, async (t) => {
    const once = await buffer(
      tarStream([...ENTRIES, { name: 'b', data: noise(300_000) }], { format, level: 1 }),
    );
    const twice = compressSync(once);
    for (const read of readersOf(t, twice, untar)) {
      assert.ok((await read()).equals(TEXT));
      await assert.rejects(read({ limits: { maxEntrySize: 1000 } }), { code: 'LIMIT_EXCEEDED' });
    }
    for (const cut of [twice.subarray(0, -1), compressSync(once.subarray(0, -1))])
      await assert.rejects(firstOf(cut), { code: 'CORRUPT' });
  });
}

test('the inner layer of a tar that was compressed twice cannot be padded without end', async (t) => {
  const once = await buffer(tarStream(ENTRIES, { format: 'gzip' }));
  const padding = Array(30).fill(compressSync(Buffer.alloc(1 << 20)));
  const limits = { maxTotalSize: 1e6 };
  await assert.rejects(untar(Buffer.concat([compressSync(once), ...padding]), scratch(t), { limits }), {
    code: 'LIMIT_EXCEEDED',
    message: /compressed twice/,
  });
});
