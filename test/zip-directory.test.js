const assert = require('node:assert/strict');
const crypto = require('node:crypto');
const fs = require('node:fs');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { crc32, openZip, readArchive, unzip, Zip } = require('zipwright');
const { prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { scratch } = require('./support/files');
const { rangesOf } = require('./support/range-server');
const { extraField, fields, rawZip } = require('./support/raw-zip');
const { contentsOf, inside, opened } = require('./support/zips');

const TWO = [
  { name: 'a', data: 'first' },
  { name: 'b', data: 'second', method: 8 },
];
const SCRIPT = Buffer.from('#!/bin/sh\nexec java -jar "$0"\n');

test('a cut archive with a script in front is never taken for one stored inside it', async () => {
  const launcher = Buffer.concat([SCRIPT, rawZip(TWO)]);
  const inners = [
    { data: rawZip(TWO) },
    { data: rawZip([]) },
    { data: launcher },
    { data: rawZip(TWO), descriptor: 'signed' },
  ];
  for (const inner of inners) {
    const whole = Buffer.concat([
      SCRIPT,
      rawZip([{ name: 'x', data: prose(99_000) }, { name: 'in.jar', ...inner }, ...TWO]),
    ]);
    assert.deepEqual(Object.keys(contentsOf(opened(whole))), ['x', 'in.jar', 'a', 'b']);
    const innerEnd = whole.indexOf(inner.data) + inner.data.length;
    for (const cut of [500, innerEnd, innerEnd + 2, innerEnd + 50, whole.length - 30]) {
      const bytes = whole.subarray(0, cut);
      for (const source of [bytes, rangesOf(bytes)])
        await assert.rejects(openZip(source), { code: 'CORRUPT', message: /truncated/ });
      assert.equal(new Zip().OpenFromMemory(bytes), false);
    }
  }
});

test('a record that is repeated is read once, with a warning', async (t) => {
  const sound = rawZip(TWO);
  const [start, end] = [sound.indexOf('PK\x01\x02'), sound.length - 22];
  const record = sound.subarray(start, start + 47);
  const tail = fields([4, 0x06054b50], [4, 0], [2, 3], [2, 3], [4, end - start + 47], [4, start], [2, 0]);
  for (const at of [start, end]) {
    const archive = Buffer.concat([sound.subarray(0, at), record, sound.subarray(at, end), tail]);
    const reader = await openZip(archive);
    assert.deepEqual(
      reader.entries.map(({ name }) => name),
      ['a', 'b'],
    );
    assert.match(reader.warnings[0].reason, /repeats the record of "a"/);
    assert.deepEqual((await reader.test()).warnings, reader.warnings);
    assert.equal((await unzip(archive, scratch(t))).entries, 2);
    const zip = opened(archive);
    assert.match(zip.LastErrorText, /repeats/);
    assert.deepEqual(contentsOf(zip), { a: 'first', b: 'second' });
  }
  assert.deepEqual((await openZip(sound)).warnings, []);
});

test('an AES password is also tried in the code page', async () => {
  const salt = Buffer.alloc(8, 7);
  const keys = crypto.pbkdf2Sync(Buffer.from('grün', 'latin1'), salt, 1000, 34, 'sha1');
  const mask = crypto
    .createCipheriv('aes-128-ecb', keys.subarray(0, 16), null)
    .update(fields([8, 1], [8, 0]));
  const secret = Buffer.from('alpha').map((byte, i) => byte ^ mask[i]);
  const code = crypto.createHmac('sha1', keys.subarray(16, 32)).update(secret).digest().subarray(0, 10);
  const extra = extraField(0x9901, fields([2, 1], Buffer.from('AE'), [1, 1], [2, 0]));
  const stored = Buffer.concat([salt, keys.subarray(32), secret, code]);
  const archive = rawZip([{ name: 'a', data: 'alpha', method: 99, flags: 1, extra, stored }]);

  const options = { password: 'grün', codePage: 1252 };
  assert.equal(String(await (await openZip(archive, options)).read('a')), 'alpha');
  assert.equal(String(await (await readArchive(archive, options).next()).value.read()), 'alpha');
  await assert.rejects((await openZip(archive, { ...options, password: 'grun' })).read('a'), {
    code: 'WRONG_PASSWORD',
  });
  for (const charset of [{ OemCodePage: 1252 }, { PwdProtCharset: 'windows-1252' }])
    assert.deepEqual(contentsOf(opened(archive, { DecryptPassword: 'grün', ...charset })), { a: 'alpha' });
});

/** As the Finder writes: no ZIP64, and numbers kept modulo 2^32. An entry with `zeros` is a hole of that size, not to be read. */
function wrappedZip(entries) {
  const pieces = [];
  const records = [];
  let size = 0;
  for (const { name, data = '', zeros = 0 } of entries) {
    const length = zeros + data.length;
    const common = fields(
      [2, 20],
      [4, 0],
      [4, 0x50210000],
      [4, zeros ? 1 : crc32(data)],
      [4, length],
      [4, length],
      [4, name.length],
    );
    pieces.push([size, fields([4, 0x04034b50], common, Buffer.from(name + data))]);
    records.push(fields([4, 0x02014b50], [2, 20], common, [6, 0], [4, 0], [4, size], Buffer.from(name)));
    size += 30 + name.length + length;
  }
  const directory = Buffer.concat(records);
  const counts = fields([2, entries.length], [2, entries.length]);
  pieces.push([
    size,
    fields(directory, [4, 0x06054b50], [4, 0], counts, [4, directory.length], [4, size], [2, 0]),
  ]);
  function read(offset, length) {
    const bytes = Buffer.alloc(length);
    for (const [at, piece] of pieces)
      if (at < offset + length && at + piece.length > offset)
        piece.copy(bytes, Math.max(0, at - offset), Math.max(0, offset - at));
    return bytes;
  }
  return { size: size + directory.length + 22, read };
}

test('offsets and sizes that wrapped at 4 GiB are restored', async () => {
  const GiB = 2 ** 30;
  for (const holes of [[3 * GiB, 3 * GiB, 3 * GiB], [5 * GiB], [GiB, 9 * GiB, 4 * GiB]]) {
    const entries = holes.flatMap((zeros, i) => [
      { name: `hole${i}`, zeros },
      { name: `text${i}`, data: `after ${i}` },
    ]);
    const reader = await openZip(wrappedZip(entries));
    assert.match(reader.warnings[0].reason, /no ZIP64/);
    for (const [i, zeros] of holes.entries()) {
      assert.equal(reader.get(`hole${i}`).size, zeros);
      assert.equal(String(await reader.read(`text${i}`)), `after ${i}`);
    }
  }
});

test('OpenZip checks the local headers, where openZip waits for a read', async (t) => {
  const at = inside(scratch(t));
  const sound = rawZip([...TWO, { name: 'far', data: prose(9000) }, { name: 'last', data: 'x' }]);
  for (const name of ['b', 'last']) {
    const header = sound.indexOf(`\0\0${name}`, 30) - 28;
    fs.writeFileSync(at('a.zip'), Buffer.from(sound).fill(0, header, header + 30));
    const zip = new Zip();
    assert.equal(zip.OpenZip(at('a.zip')), false);
    assertFailed(zip, 'CORRUPT', 'expected a local header', `entry: ${name}`);
    const reader = await openZip(at('a.zip'));
    assert.equal(String(await reader.read('a')), 'first');
    await assert.rejects(reader.read(name), { code: 'CORRUPT' });
    await reader.close();
  }
});

test('a name is found in a long directory, however it is stored', async () => {
  const many = Array.from({ length: 100 }, (_, i) => ({ name: `f${i}` }));
  const odd = [
    { name: 'f7', data: 'later' },
    { name: 'win\\dows' },
    { name: 'bare', attributes: 0x10 },
    { name: 'grün' },
    { name: Buffer.of(0x95, 0x5c) },
  ];
  for (const codePage of [0, 932]) {
    const reader = await openZip(rawZip([...many, ...odd]), { codePage });
    for (const entry of reader.entries.slice(8)) assert.equal(reader.get(entry.name), entry);
    assert.equal(reader.get('f7').size, 5);
    for (const name of ['f100', 'bare', 'f1/', 'grön']) assert.equal(reader.get(name), undefined);
    assert.equal(
      reader.warnings.some(({ reason }) => reason.includes('codePage')),
      codePage === 0,
    );
  }
});

test('test can keep going, and lists each fault', async () => {
  const archive = rawZip([
    { name: 'bad', data: 'x', crc: 1 },
    ...TWO,
    { name: 'odd', data: 'x', method: 77 },
  ]);
  for (const source of [archive, rangesOf(archive)]) {
    const { entries, skipped } = await (await openZip(source)).test({ keepGoing: true });
    assert.deepEqual(
      [entries, ...skipped.map(({ name, code }) => `${name} ${code}`)],
      [2, 'bad CORRUPT', 'odd UNSUPPORTED'],
    );
  }
});

test('thousands of streams may be open at once, and outlive the reader', async () => {
  const zip = new Zip();
  for (let i = 0; i < 2000; i++) zip.AddData(`f${i}`, Buffer.from(`n${i}`));
  const archive = zip.WriteToMemory();
  for (const source of [archive, rangesOf(archive)]) {
    const reader = await openZip(source);
    const streams = reader.entries.map((entry) => reader.stream(entry));
    await reader.close();
    const contents = await Promise.all(streams.map(buffer));
    assert.ok(contents.every((bytes, i) => String(bytes) === `n${i}`));
    assert.ok(!(source.mostAtOnce > 32));
  }
});
