// Damaged archives, and headers that claim too much.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { crc32, extract, openArchive, sevenZip, ZipwrightError } = require('..');
const { noise, prose } = require('./support/data');
const { codesOf } = require('./support/failures');
const { readTree, scratch, writeTree } = require('./support/files');
const { contentsOf, made } = require('./support/sevenzip');
const { needsTools, posixOnly } = require('./support/tools');

const u32 = (value) => Buffer.from(Uint32Array.of(value).buffer);
const u64 = (value) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer);
/** A header's number, in its longest form. */
const number = (value) => [0xff, ...u64(value)];

function archiveOf(packed, header) {
  const location = Buffer.concat([u64(packed.length), u64(header.length), u32(crc32(Buffer.from(header)))]);
  return Buffer.concat([
    Buffer.from('377abcaf271c0004', 'hex'),
    u32(crc32(location)),
    location,
    packed,
    Buffer.from(header),
  ]);
}

const DATA = Buffer.from('sixteen bytes...');
const COPY = [1, 0x01, 0x00];

/** "Streams Info" for DATA as one block. `coders` is its "Folder" record. */
function streamsOf({ coders = COPY, sizes = [DATA.length], packedCrc, blockCrc }) {
  const crcOf = (crc) => (crc === undefined ? [] : [0x0a, 1, ...u32(crc)]);
  return [
    ...[0x06, 0, 1, 0x09, DATA.length, ...crcOf(packedCrc), 0],
    ...[0x07, 0x0b, 1, 0, ...coders, 0x0c, ...sizes.flatMap(number), ...crcOf(blockCrc), 0, 0],
  ];
}

function oneEntry({ name = 'a', ...block } = {}) {
  const names = [0, ...Buffer.from(`${name}\0`, 'utf16le')];
  return archiveOf(DATA, [0x01, 0x04, ...streamsOf(block), 0x05, 1, 0x11, names.length, ...names, 0, 0]);
}

const readOne = async (archive, options) => (await openArchive(archive, options)).read('a');

test('every bit flip and every cut gives the right bytes or an error', needsTools, async (t) => {
  const dir = scratch(t);
  const tree = writeTree(path.join(dir, 'tree'), { a: prose(60), 'b/c': 'short', d: '' });
  const expected = readTree(tree);
  const bytes = fs.readFileSync(made(path.join(dir, 'a.7z'), tree));
  const damaged = [];
  for (let at = 0; at < bytes.length; at++) {
    damaged.push(bytes.subarray(0, at));
    for (let bit = 0; bit < 8; bit++)
      damaged.push(Buffer.from(bytes).fill(bytes[at] ^ (1 << bit), at, at + 1));
  }
  for (const each of damaged) {
    const found = await openArchive(each)
      .then(contentsOf)
      .catch((error) => error);
    if (found instanceof ZipwrightError) assert.match(found.code, /^(CORRUPT|NOT_AN_ARCHIVE|UNSUPPORTED)$/);
    else assert.deepEqual(found, expected);
  }
});

test('the CRCs of a block and of a packed stream are checked', async () => {
  for (const key of ['blockCrc', 'packedCrc']) {
    assert.deepEqual(await readOne(oneEntry({ [key]: crc32(DATA) })), DATA);
    await assert.rejects(readOne(oneEntry({ [key]: 1 })), { code: 'CORRUPT', entry: 'a', message: /CRC/ });
  }
  await assert.rejects(readOne(oneEntry({ sizes: [17] })), { code: 'CORRUPT', message: /truncated/ });
});

test('a header is held to its bounds', async () => {
  const refused = (work, message) => assert.rejects(work, { code: 'LIMIT_EXCEEDED', message });
  await refused(openArchive(archiveOf(DATA, [0x17, ...streamsOf({ sizes: [2 ** 31] })])), /header is larger/);
  await refused(openArchive(archiveOf(DATA, [0x01, 0x05, ...number(2 ** 40), 0, 0])), /more entries/);
  await refused(openArchive(oneEntry({ coders: [33] })), /more coders/);
  const lzma2 = (property) => oneEntry({ coders: [1, 0x21, 0x21, 1, property], sizes: [2 ** 32] });
  const limits = { maxDictionarySize: 2 ** 20 };
  for (const [property, options] of [[40], [18, { limits }]])
    await refused((await openArchive(lzma2(property), options)).test(), /dictionary/);
  const aes = oneEntry({ coders: [1, 0x24, 0x06, 0xf1, 0x07, 0x01, 1, 25] });
  await refused(readOne(aes, { password: 'any' }), /rounds of hashing/);
  const ring = [3, 0x01, 0, 0x01, 0, 0x01, 0, ...[1, 2], ...[2, 1]];
  await assert.rejects(openArchive(oneEntry({ coders: ring, sizes: [16, 16, 16] })), { code: 'CORRUPT' });
});

test('limits and confinement hold before anything is written', async (t) => {
  const out = path.join(scratch(t), 'out');
  for (const limits of [{ maxEntrySize: 15 }, { maxTotalSize: 15 }, { maxEntries: 0 }])
    await assert.rejects(extract(oneEntry(), out, { limits }), { code: 'LIMIT_EXCEEDED' });
  for (const name of ['../a', 'b\\..\\..\\a'])
    await assert.rejects(extract(oneEntry({ name }), out), { code: 'UNSAFE_PATH' });
  assert.deepEqual(fs.readdirSync(path.dirname(out)), []);
});

test('a link that leads outside is not made', posixOnly, async (t) => {
  const dir = scratch(t);
  await sevenZip([{ name: 'link', linkTarget: '../outside' }], `${dir}/a.7z`);
  const { skipped } = await extract(`${dir}/a.7z`, `${dir}/out`, { keepGoing: true });
  assert.deepEqual([skipped.map(({ name }) => name), readTree(`${dir}/out`)], [['link'], {}]);
});

test('with keepGoing, damage costs only the entries that it reaches', async (t) => {
  const dir = scratch(t);
  const entries = ['a', 'b', 'c'].map((name) => ({ name, data: noise(1_500_000, name) }));
  await sevenZip([...entries, { name: 'apart', data: 'apart', level: 0 }], `${dir}/a.7z`, {
    method: 'deflate',
  });
  const bytes = fs.readFileSync(`${dir}/a.7z`);
  const damaged = (length) => Buffer.from(bytes).fill(0xff, 2_000_000, 2_000_000 + length);
  await assert.rejects(extract(damaged(4), `${dir}/stops`), { code: 'CORRUPT', entry: 'b' });
  for (const [length, lost] of [
    [4, ['b']],
    [200_000, ['b', 'c']],
  ]) {
    const out = `${dir}/${length}`;
    const summary = await extract(damaged(length), out, { keepGoing: true });
    assert.deepEqual(
      codesOf(summary),
      lost.map((name) => [name, 'CORRUPT']),
    );
    assert.deepEqual([...fs.readdirSync(out), ...lost].sort(), ['a', 'apart', 'b', 'c']);
  }
});
