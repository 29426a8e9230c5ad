const assert = require('node:assert/strict');
const { getEventListeners, once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const zipwright = require('zipwright');
const { prose } = require('./support/data');
const { openDescriptors, scratch } = require('./support/files');
const { crc32, extraField, fields, rawZip } = require('./support/raw-zip');
const { writeZip, zipBytes } = require('./support/zips');

const { openZip } = zipwright;

test('a reader lists, finds and reads, many at once', async (t) => {
  const contents = Object.fromEntries(Array.from({ length: 50 }, (_, i) => [`f${i}`, prose(i * 20_000, i)]));
  const file = writeZip(path.join(scratch(t), 'a.zip'), { 'dir/': '', ...contents }, { Comment: 'hi' });
  const reader = await openZip(file);
  const { mtime, compressedSize, ...entry } = reader.get('f1');
  assert.deepEqual(entry, {
    name: 'f1',
    type: 'file',
    size: 20_000,
    mode: 0o644,
    crc32: crc32(contents.f1),
    method: 'deflate',
    encrypted: false,
    comment: '',
  });
  assert.ok(Math.abs(mtime - Date.now()) < 600_000 && compressedSize < 20_000);
  assert.deepEqual(
    [reader.comment, reader.entries[0].type, reader.entries[2], reader.get('F1')],
    ['hi', 'directory', reader.get('f1'), undefined],
  );
  const names = Object.keys(contents);
  assert.deepEqual(
    await Promise.all(names.map((name, i) => (i % 2 ? reader.read(name) : buffer(reader.stream(name))))),
    Object.values(contents),
  );
  assert.deepEqual(await reader.test(), {
    entries: 51,
    bytesIn: fs.statSync(file).size,
    bytesOut: 24_500_000,
    skipped: [],
  });
  await assert.rejects(reader.read('nothing'), { code: 'ENOENT', entry: 'nothing', path: file });
  await assert.rejects(buffer(reader.stream('nothing')), { code: 'ENOENT' });
  await reader.close();
});

test('names are found as they are decoded, before and after the index is built', async () => {
  const unicode = extraField(0x7075, fields([1, 1], [4, crc32('?')], Buffer.from('名')));
  const reader = await openZip(
    rawZip([
      { name: '?', extra: unicode },
      { name: 'a\\b' },
      { name: Buffer.of(0x61, 0x81) },
      { name: 'dir', attributes: 0x10 },
    ]),
  );
  for (let round = 0; round < 5; round++) {
    assert.deepEqual(
      ['名', 'a/b', 'aü', 'dir/', '?', 'a'].map((name) => reader.get(name)),
      [...reader.entries, undefined, undefined],
    );
  }
});

test('many reads share one signal without a leak warning', async () => {
  const { signal } = new AbortController();
  const reader = await openZip(zipBytes({ a: 'a' }), { signal });
  const reads = Array.from({ length: 50 }, () => reader.read('a'));
  assert.equal(getEventListeners(signal, 'abort').length, 1);
  await Promise.all(reads);
  assert.equal(getEventListeners(signal, 'abort').length, 0);
});

test('an entry object reaches an earlier entry of the same name', async () => {
  const reader = await openZip(
    rawZip([
      { name: 'a', data: 'first' },
      { name: 'a', data: 'last' },
    ]),
  );
  assert.deepEqual(
    (await Promise.all(['a', ...reader.entries].map((entry) => reader.read(entry)))).map(String),
    ['last', 'first', 'last'],
  );
});

test('damage fails a read, a test and a stream, which never gives all the bytes', async () => {
  const reader = await openZip(rawZip([{ name: 'bad', data: prose(1 << 20), method: 8, crc: 1 }]));
  const expected = { code: 'CORRUPT', entry: 'bad' };
  await assert.rejects(reader.read('bad'), expected);
  await assert.rejects(reader.test(), expected);
  let received = 0;
  await assert.rejects(async () => {
    for await (const chunk of reader.stream('bad')) received += chunk.length;
  }, expected);
  assert.ok(received < 1 << 20);
});

test('closing lets work in progress finish, refuses more, and releases the file', {
  skip: process.platform !== 'linux',
}, async (t) => {
  const file = writeZip(path.join(scratch(t), 'a.zip'), { a: prose(2 << 20) });
  const descriptors = openDescriptors();
  const reader = await openZip(file);
  const [read, stream, unread] = [reader.read('a'), reader.stream('a'), reader.stream('a')];
  await reader[Symbol.asyncDispose]();
  await reader.close();
  await assert.rejects(reader.read('a'), { code: 'EBADF' });
  assert.deepEqual([await read, await buffer(stream)], [prose(2 << 20), prose(2 << 20)]);
  await once(unread.destroy(), 'close');
  assert.equal(openDescriptors(), descriptors);
});
