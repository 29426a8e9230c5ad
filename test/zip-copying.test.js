// Editing and merging, with the entries of open readers.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { openZip, zip, zipBuffer, zipSize, zipStream } = require('zipwright');
const { noise, prose } = require('./support/data');
const { scratch, sha256, writeTree } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const { needsTools, run } = require('./support/tools');
const { inside, readWithPython } = require('./support/zips');

const MIB = 1 << 20;
const TEXT = prose(20_000);
const copiesOf = (reader, changes) => reader.entries.map((entry) => ({ entry, ...changes }));
const readerOf = async (entries, options, reading = options) =>
  openZip(await zipBuffer(entries, options), { password: reading?.password });

test("another program's archive comes through byte for byte", needsTools, async (t) => {
  const at = inside(writeTree(scratch(t), { 'in/a': TEXT, 'in/sub/long': noise(2 * MIB), 'in/é': '' }));
  run('zip', ['-r1', 'a.zip', 'in'], { cwd: at() });
  const original = fs.readFileSync(at('a.zip'));
  const entries = copiesOf(await openZip(original));
  assert.ok((await zipBuffer(entries)).equals(original));
  assert.ok((await buffer(zipStream(entries))).equals(original));
  assert.equal(await zipSize(entries), original.length);
});

test('an archive is edited in place, and keeps its comment and the bytes in front', needsTools, async (t) => {
  const file = inside(scratch(t))('a.jar');
  const old = await zipBuffer(
    ['keep', 'drop', 'move'].map((name) => ({ name, data: name })),
    { comment: 'note' },
  );
  fs.writeFileSync(file, Buffer.concat([Buffer.from('#!/bin/sh\n'), old]));
  const reader = await openZip(file);
  const other = await readerOf([{ name: 'merged', data: 'merged' }]);
  await zip([{ name: 'new', data: 'new' }, ...copiesOf(reader), ...copiesOf(other)], file, {
    exclude: 'drop',
    map: ({ name }) => (name === 'move' ? { name: 'sub/moved' } : undefined),
  });
  assert.equal(String(await reader.read('drop')), 'drop');
  await reader.close();
  assert.deepEqual(
    readWithPython(file).map(({ name, text }) => `${name}=${text}`),
    ['new=new', 'keep=keep', 'sub/moved=move', 'merged=merged'],
  );
  assert.match(fs.readFileSync(file, 'latin1'), /^#!\/bin\/sh\nPK.*note$/s);
  await assert.rejects(zipBuffer(copiesOf(reader)), { code: 'EBADF' });
});

test('a name, time, mode or comment changes only the headers, and a method or level recompresses', async (t) => {
  const reader = await readerOf([{ name: 'a', data: TEXT, comment: 'old', mode: 0o600 }], { level: 1 });
  const [original] = reader.entries;
  const copy = async (changes, options) => {
    const made = await readerOf(copiesOf(reader, changes), options);
    assert.ok((await made.read(made.entries[0])).equals(TEXT));
    return made.entries[0];
  };
  const changes = { name: 'b', mtime: new Date(1e12), mode: 0o755, comment: 'new' };
  assert.deepEqual(await copy(changes), { ...original, ...changes });
  assert.deepEqual(await copy({ name: 'b' }, { mtime: 2e12 }), {
    ...original,
    name: 'b',
    mtime: new Date(2e12),
  });
  assert.deepEqual(await copy({ method: 'deflate' }), original);
  assert.equal((await copy({}, { map: () => ({ method: 'store' }) })).compressedSize, TEXT.length);
  assert.ok((await copy({ level: 9 })).compressedSize < original.compressedSize);
  const { warnings, bytesOut } = await zip(copiesOf(reader), inside(scratch(t))('a.zip'), {
    method: 'store',
  });
  assert.ok(bytesOut < TEXT.length);
  assert.match(warnings[0].reason, /keep their compression/);
});

test('a password encrypts copies too, and without one they stay as they are', async () => {
  const one = (name) => [{ name, data: TEXT }];
  const plain = await readerOf(one('plain'));
  const first = await readerOf(one('first'), { password: 'first' });
  const second = await readerOf(one('second'), { password: 'second', encryption: 'zipcrypto' });
  const locked = await readerOf(one('locked'), { password: 'new' }, {});
  const merged = await readerOf(
    [plain, first, second, locked].flatMap((reader) => copiesOf(reader)),
    { password: 'new' },
  );
  for (const entry of merged.entries) assert.ok(entry.encrypted && (await merged.read(entry)).equals(TEXT));

  const kept = await readerOf(copiesOf(locked, { name: 'renamed' }), {}, { password: 'new' });
  assert.ok(kept.entries[0].encrypted && (await kept.read('renamed')).equals(TEXT));
  await assert.rejects(zipBuffer(copiesOf(locked), { password: 'other' }), {
    code: 'WRONG_PASSWORD',
    entry: 'locked',
  });
  await assert.rejects(zipBuffer(copiesOf(first, { level: 0 })), {
    code: 'PASSWORD_REQUIRED',
    entry: 'first',
  });
});

test('names from a code page are stored anew, and one that climbs is refused unless renamed', async () => {
  const legacy = await openZip(await zipBuffer([{ name: 'Привет', data: '' }], { codePage: 866 }), {
    codePage: 866,
  });
  assert.equal((await readerOf(copiesOf(legacy))).entries[0].name, 'Привет');
  const hostile = await openZip(rawZip([{ name: '../up', data: 'x' }]));
  await assert.rejects(zipBuffer(copiesOf(hostile)), { code: 'UNSAFE_PATH' });
  assert.equal((await readerOf(copiesOf(hostile, { name: 'up' }))).entries[0].name, 'up');
});

test('entries are copied from an archive that is read by range', async () => {
  const long = noise(9 * MIB);
  const small = Array.from({ length: 300 }, (_, i) => ({ name: `${i}`, data: prose(500, i) }));
  const original = await zipBuffer([...small, { name: 'long', data: long }, { name: 'last', data: TEXT }], {
    level: 1,
  });
  let requests = 0;
  const read = (offset, length) => ++requests && original.subarray(offset, offset + length);
  const reader = await openZip({ size: original.length, read });
  assert.ok((await zipBuffer(copiesOf(reader))).equals(original));
  assert.ok(requests < 20, `${requests} requests`);
  assert.ok((await buffer(zipStream(copiesOf(reader)))).equals(original));
  assert.equal(await zipSize(copiesOf(reader)), original.length);
  const mixed = [
    { entry: reader.get('long'), name: 'renamed' },
    { name: 'new', data: 'new' },
    { entry: reader.get('last') },
  ];
  const encrypted = await readerOf(mixed, { password: 'secret' });
  const contents = await Promise.all(['renamed', 'new', 'last'].map((name) => encrypted.read(name)));
  assert.deepEqual(contents.map(sha256), [long, 'new', TEXT].map(sha256));
});
