const assert = require('node:assert/strict');
const fs = require('node:fs');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { openZip, unzip, zip } = require('zipwright');
const { noise, prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { scratch } = require('./support/files');
const { implode, packBits, shrink } = require('./support/legacy-methods');
const { rawZip } = require('./support/raw-zip');
const { needsTools, run } = require('./support/tools');
const { aes, inside, ok, opened } = require('./support/zips');

const block = noise(4096, 1);
const MIXED = Buffer.concat([
  Buffer.alloc(700),
  prose(60_000),
  block,
  block,
  noise(30_000),
  Buffer.alloc(9000, 'ab'),
]);

const imploded = (data, flags) => ({ name: 'old', data, method: 6, flags, stored: implode(data, flags) });
const shrunk = (data, capacity) => ({ name: 'old', data, method: 1, stored: shrink(data, capacity) });
const WRITERS = {
  shrink: shrunk,
  'implode, 4 KiB and two trees': (data) => imploded(data, 0),
  'implode, 8 KiB and two trees': (data) => imploded(data, 2),
  'implode, 4 KiB and three trees': (data) => imploded(data, 4),
  'implode, 8 KiB and three trees': (data) => imploded(data, 6),
};

const onlyEntry = (entry) => opened(rawZip([entry])).GetEntryByIndex(0);

for (const [name, write] of Object.entries(WRITERS)) {
  test(`${name}: every face reads it`, async (t) => {
    const at = inside(scratch(t));
    for (const data of [Buffer.from('a'), MIXED]) {
      const archive = rawZip([write(data)]);
      await unzip(archive, at());
      const reader = await openZip(archive);
      const streamed = await buffer(reader.stream('old'));
      await reader.close();
      const inflated = opened(archive).GetEntryByIndex(0).Inflate();
      assert.deepEqual([fs.readFileSync(at('old')), streamed, inflated], [data, data, data]);
    }
  });

  test(`${name}: Info-ZIP and 7-Zip read the same bytes`, needsTools, (t) => {
    const file = inside(scratch(t))('a.zip');
    fs.writeFileSync(file, rawZip([write(MIXED)]));
    assert.deepEqual([run('unzip', ['-p', file]), run('7zz', ['x', '-so', file])], [MIXED, MIXED]);
  });

  test(`${name}: damage gives the right bytes or CORRUPT`, () => {
    const good = write(prose(400));
    assert.deepEqual(onlyEntry(good).Inflate(), good.data);
    const cases = [{ stored: good.stored.subarray(0, -2) }, { size: 399 }, { size: 450 }];
    for (let at = 0; at < good.stored.length; at++) {
      cases.push({ stored: good.stored.map((byte, i) => (i === at ? byte ^ (1 << (at % 8)) : byte)) });
    }
    for (const damage of cases) {
      const entry = onlyEntry({ ...good, ...damage });
      const data = entry.Inflate();
      if (data) assert.deepEqual(data, good.data);
      else assertFailed(entry, 'CORRUPT', 'old');
    }
  });
}

test('an entry longer than one read of the archive is decoded across the cut', () => {
  const data = noise(270_000);
  for (const entry of [shrunk(data), imploded(data, 6)]) assert.deepEqual(onlyEntry(entry).Inflate(), data);
});

test('shrink reuses freed codes, also one whose child was made after it was freed', () => {
  const data = prose(50_000);
  for (const capacity of [300, 1000]) assert.deepEqual(onlyEntry(shrunk(data, capacity)).Inflate(), data);
});

test('shrink refuses codes and commands that mean nothing', () => {
  const widened = [9, 10, 11, 12, 13].flatMap((width) => [
    [width, 256],
    [width, 1],
  ]);
  for (const [pairs, fact] of [
    [[300].map((code) => [9, code]), 'stands for nothing'],
    // 257 is freed and then made its own parent.
    [[97, 98, 257, 256, 2, 257].map((code) => [9, code]), 'stands for nothing'],
    [[97, 256, 3].map((code) => [9, code]), 'invalid command'],
    [widened, 'invalid command'],
  ]) {
    const entry = onlyEntry({ name: 'old', method: 1, data: prose(100), stored: packBits(pairs) });
    assert.equal(entry.Inflate(), null);
    assertFailed(entry, 'CORRUPT', fact);
  }
});

test('they are copied as they are, or recompressed, but never written', async (t) => {
  const data = prose(2000);
  for (const original of [shrunk(data), imploded(data, 6)]) {
    const name = original.method === 1 ? 'shrink' : 'implode';
    const source = opened(rawZip([original]));
    source.GetEntryByIndex(0).FileName = 'renamed';
    const copy = ok(source, source.WriteToMemory());
    assert.ok(copy.includes(original.stored));
    assert.deepEqual(opened(copy).GetEntryByName('renamed').Inflate(), data);

    const encrypting = Object.assign(opened(copy), aes(256));
    const encrypted = opened(ok(encrypting, encrypting.WriteToMemory()), { DecryptPassword: 'secret' });
    assert.deepEqual([encrypted.FirstEntry().CompressionMethod, encrypted.FirstEntry().Inflate()], [8, data]);

    await assert.rejects(zip([], inside(scratch(t))('a.zip'), { method: name }), /must be one of/);
  }
});
