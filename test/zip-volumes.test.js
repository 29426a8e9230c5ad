const assert = require('node:assert/strict');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { test } = require('node:test');
const { openZip, unzip, zip } = require('zipwright');
const { inChild, killsChildren, spawnChild } = require('./support/children');
const { noise, prose } = require('./support/data');
const { withFaults } = require('./support/faults');
const { readTree, scratch, writeTree } = require('./support/files');
const { needsTools, run } = require('./support/tools');
const { inside } = require('./support/zips');

const volumeSize = 65_536;

function manyFiles() {
  const files = { 'long.bin': noise(1_200_000), 'text.txt': prose(300_000), 'empty/': '' };
  for (let index = 0; index < 700; index++) files[`many/${'n'.repeat(150)}${index}`] = noise(index, index);
  return files;
}

test('7-Zip, Info-ZIP and we read a split archive', needsTools, async (t) => {
  const at = inside(scratch(t));
  const expected = readTree(writeTree(at('in'), manyFiles()));
  fs.mkdirSync(at('set'));
  const { bytesOut } = await zip(at('in'), at('set/a.zip'), { volumeSize, comment: 'note' });
  const names = fs.readdirSync(at('set')).sort();
  const sizes = names.map((name) => fs.statSync(at('set', name)).size);
  assert.deepEqual([names[0], names.at(-1), Math.max(...sizes)], ['a.z01', 'a.zip', volumeSize]);
  assert.equal(
    sizes.reduce((sum, size) => sum + size),
    bytesOut,
  );

  assert.doesNotMatch(String(run('7zz', ['x', at('set/a.zip'), `-o${at('7zz')}`])), /warning|error/i);
  run('zip', ['-q', '-s', '0', at('set/a.zip'), '--out', at('joined.zip')]);
  run('unzip', ['-q', at('joined.zip'), '-d', at('info-zip')]);
  await unzip(at('set/a.zip'), at('ours'));
  for (const reader of ['7zz', 'info-zip', 'ours']) assert.deepEqual(readTree(at(reader)), expected, reader);
});

test('no header is cut, wherever a volume ends', needsTools, async (t) => {
  const at = inside(scratch(t));
  const source = ['a', 'b', 'c'].map((name) => ({ name, data: noise(100), method: 'store' }));
  for (let size = 100; size < 400; size += 13) {
    await zip(source, at('a.zip'), { volumeSize: size });
    const volumes = fs.readdirSync(at()).map((name) => fs.readFileSync(at(name), 'latin1'));
    const count = (pattern) => volumes.flatMap((volume) => volume.match(pattern) ?? []).length;
    // biome-ignore lint/suspicious/noControlCharactersInRegex: signatures
    assert.deepEqual([count(/PK\x03\x04.{26}[abc]UT.{7}/gs), count(/PK\x01\x02.{42}[abc]UT.{7}/gs)], [3, 3]);
    assert.doesNotMatch(String(run('7zz', ['t', at('a.zip')])), /warning|error/i);
  }
});

test('an archive that fits in one volume replaces a whole earlier set', needsTools, async (t) => {
  const at = inside(writeTree(scratch(t), { big: noise(200_000) }));
  await zip(at(), at('a.zip'), { volumeSize });
  fs.chmodSync(at('a.zip'), 0o640);
  await assert.rejects(zip(at(), at('a.zip'), { volumeSize, overwrite: false }), { code: 'EEXIST' });
  await zip(at(), at('a.zip'), { volumeSize: 1e6 });
  assert.deepEqual(fs.readdirSync(at()).sort(), ['a.zip', 'big']);
  assert.equal(fs.statSync(at('a.zip')).mode & 0o777, 0o640);
  assert.equal(String(run('unzip', ['-Z1', at('a.zip')])), 'big\n');
  run('unzip', ['-tq', at('a.zip')]);
  assert.doesNotMatch(String(run('7zz', ['t', at('a.zip')])), /warning|error/i);
});

test('encrypted entries span volumes, and one that fails is taken back', needsTools, async (t) => {
  const at = inside(scratch(t));
  async function* failing() {
    yield noise(4 << 20);
    throw new Error('gone');
  }
  for (const encryption of ['aes-256', 'zipcrypto']) {
    const source = [
      { name: 'bad', data: Readable.from(failing()) },
      { name: 'good', data: noise(1_500_000) },
    ];
    const options = { volumeSize: 1e6, level: 0, password: 'p', encryption, keepGoing: true };
    assert.equal((await zip(source, at('a.zip'), options)).skipped.length, 1);
    assert.deepEqual(fs.readdirSync(at()).sort(), ['a.z01', 'a.zip']);
    assert.deepEqual(run('7zz', ['x', '-so', '-pp', at('a.zip')]), source[1].data);
  }
});

test('a volume that is too small for a header changes nothing', async (t) => {
  const at = inside(writeTree(scratch(t), { 'a.zip': 'old', 'a.z01': 'older' }));
  const before = readTree(at());
  const source = [
    { name: 'first', data: noise(2000) },
    { name: 'n'.repeat(600), data: '' },
  ];
  for (const size of [1, 20, 500]) {
    await assert.rejects(zip(source, at('a.zip'), { volumeSize: size }), {
      code: 'EINVAL',
      message: new RegExp(`volume of ${size} bytes is too small`),
    });
  }
  await assert.rejects(zip(source, at('a.zip'), { volumeSize: 0 }), RangeError);
  assert.deepEqual(readTree(at()), before);
});

const writeSet = (file, seed, size) =>
  zip([{ name: 'a', data: noise(size, seed) }], file, { volumeSize: 1000, mtime: 0 });

async function failEveryCall(root) {
  const { zip } = require('zipwright');
  const { clearFault, setFault } = require('./support/faults');
  const { readTree } = require('./support/files');
  const write = (size) =>
    zip([{ name: 'a', data: Buffer.alloc(size) }], `${root}/a.zip`, { volumeSize: 1000, level: 0 });
  let failures = 0;
  for (const kind of ['open', 'write', 'commit']) {
    for (let nth = 1, didStrike = true; didStrike; nth++) {
      await write(3500);
      const before = readTree(root);
      setFault(kind, nth);
      const error = await write(2500).then(
        () => {},
        (thrown) => thrown,
      );
      didStrike = clearFault();
      if (error) failures++;
      if (error) require('node:assert').deepStrictEqual(readTree(root), before, `${kind} ${nth}`);
    }
  }
  return failures;
}

test('a failure of any system call leaves the earlier volumes as they were', killsChildren, (t) => {
  assert.ok(inChild(failEveryCall, [scratch(t)], withFaults(t)) > 10);
});

function dieWhileWriting(file, nth) {
  const { crc32, zip } = require('zipwright');
  crc32('the addon must be loaded');
  require('./support/faults').setFault('kill', nth);
  return zip([{ name: 'a', data: Buffer.alloc(1500) }], file, { volumeSize: 1000, level: 0 });
}

test('a kill never leaves a last volume beside those of another set', killsChildren, async (t) => {
  const options = withFaults(t);
  const file = inside(scratch(t))('a.zip');
  const seen = new Set();
  for (let nth = 1, isKilled = true; isKilled; nth++) {
    await writeSet(file, 1, 1400);
    isKilled = spawnChild(dieWhileWriting, [file, nth], options).signal === 'SIGKILL';
    if (!fs.existsSync(file)) continue;
    const reader = await openZip(file);
    seen.add((await reader.read('a')).length);
    await reader.close();
  }
  assert.deepEqual([...seen], [1400, 1500]);
});
