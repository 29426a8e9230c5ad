// start and end of zipStream and tarStream, tarSize, and an entry's crc32.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { crc32, openZip, tarSize, tarStream, zip, zipBuffer, zipSize, zipStream } = require('zipwright');
const { linuxOnly } = require('./support/children');
const { noise, pieces, prose } = require('./support/data');
const { scratch, sha256, writeTree } = require('./support/files');
const { needsTools, posixOnly, run } = require('./support/tools');
const { inside } = require('./support/zips');

const MIB = 1 << 20;
const mtime = new Date('2024-07-31T12:00:00Z');
const FORMATS = {
  zip: { stream: zipStream, size: zipSize, options: { method: 'store', mtime } },
  tar: { stream: tarStream, size: tarSize, options: { mtime } },
};

/** A list with an entry of every kind, short and long. It can be used again and again. */
async function everyKind(t, withCrcs) {
  const files = {
    'in/a': noise(700),
    'in/empty': '',
    'in/long': noise(2 * MIB, 1),
    [`in/${'é'.repeat(90)}`]: 'x',
  };
  const at = inside(writeTree(scratch(t), files));
  fs.linkSync(at('in/a'), at('in/again'));
  const copies = [
    { name: 'copied', data: prose(5000) },
    { name: 'copied-long', data: noise(MIB + 5000, 2) },
  ];
  const reader = await openZip(await zipBuffer(copies, { level: 0 }));
  t.after(() => reader.close());
  const long = noise(MIB + 77, 3);
  const crc = (bytes) => (withCrcs ? { crc32: crc32(bytes) } : {});
  return [
    { name: 'text', data: 'hello', ...crc('hello') },
    { name: 'in', path: at('in') },
    { name: 'file', path: at('in/long'), ...crc(files['in/long']) },
    { name: 'link', linkTarget: 'text' },
    { name: 'buffer', data: long, ...crc(long) },
    { name: 'stream', data: () => Readable.from(pieces(long, 100_000)), size: long.length, ...crc(long) },
    { name: 'short-stream', data: () => Readable.from(['abc']), size: 3, ...crc('abc') },
    ...reader.entries.map((entry) => ({ entry })),
    { name: 'last/', data: '' },
  ];
}

for (const [title, format, withCrcs] of [
  ['a ZIP', 'zip', false],
  ['a ZIP whose entries bring their CRCs', 'zip', true],
  ['a tar', 'tar', false],
]) {
  test(`any range of ${title} is that part of the whole`, needsTools, async (t) => {
    const { stream, size, options } = FORMATS[format];
    const source = await everyKind(t, withCrcs);
    const whole = await buffer(stream(source, options));
    assert.equal(await size(source, options), whole.length);
    run('bsdtar', ['-xOf', '-'], { input: whole });

    const names = ['in/long', 'file', 'stream', 'short-stream', 'copied-long'];
    const places = [
      0,
      1,
      15,
      ...names.flatMap((name) => [-20, 40, 600].map((by) => whole.indexOf(name) + by)),
    ];
    for (let at = 500_000; at < whole.length; at += 1_300_000) places.push(at);
    places.push(whole.length - 1000, whole.length - 300, whole.length - 1);
    for (const [index, start] of places.entries()) {
      for (const end of [start + [0, 700, MIB + 9][index % 3], ...(index % 3 === 0 ? [undefined] : [])]) {
        const part = stream(source, { ...options, start, end });
        let summary;
        part.on('summary', (given) => {
          summary = given;
        });
        const expected = whole.subarray(start, end === undefined ? end : end + 1);
        assert.equal(sha256(await buffer(part)), sha256(expected), `${start} to ${end}`);
        assert.deepEqual([summary.bytesOut, summary.warnings], [expected.length, []]);
      }
    }
    assert.deepEqual(await buffer(stream(source, { ...options, end: 99 })), whole.subarray(0, 100));
  });
}

async function megabytesRead(stream) {
  const total = () => Number(/rchar: (\d+)/.exec(fs.readFileSync('/proc/self/io', 'utf8'))[1]);
  const before = total();
  await buffer(stream);
  return Math.round((total() - before) / MIB);
}

test('a range reads only what it needs', linuxOnly, async (t) => {
  const contents = noise(4 * MIB);
  const at = inside(writeTree(scratch(t), { a: contents, b: contents, c: contents }));
  const plain = ['a', 'b', 'c'].map((name) => ({ name, path: at(name) }));
  const withCrcs = plain.map((entry) => ({ ...entry, crc32: crc32(contents) }));
  const costs = async ({ stream, size, options }, source) => {
    const length = await size(source, options);
    const ranges = [{ start: length - 1000 }, { start: 11 * MIB }, { start: 5 * MIB, end: 5 * MIB + 99 }];
    const found = [];
    for (const range of ranges) found.push(await megabytesRead(stream(source, { ...options, ...range })));
    return found;
  };
  // A ZIP reads a little ahead of what it has written.
  const atMost = (found, most) =>
    assert.ok(
      found.every((each, i) => each <= most[i]),
      `${found} > ${most}`,
    );
  atMost(await costs(FORMATS.tar, plain), [0, 1, 0]);
  atMost(await costs(FORMATS.zip, withCrcs), [0, 1, 2]);
  atMost(await costs(FORMATS.zip, plain), [12, 13, 2]);
});

for (const [format, { stream, size, options }] of Object.entries(FORMATS)) {
  test(`${format}: data outside the range is not asked for`, async () => {
    const bytes = noise(5000);
    const asked = [];
    const source = ['a', 'b', 'c', 'd'].map((name) => ({
      name,
      size: bytes.length,
      ...(format === 'zip' && { crc32: crc32(bytes) }),
      data: () => asked.push(name) && bytes,
    }));
    await size(source, options);
    await buffer(stream(source, { ...options, start: 7000, end: 8000 }));
    assert.deepEqual(asked, ['b']);

    const unread = Readable.from([bytes]);
    await buffer(stream([{ ...source[0], data: unread }, source[1]], { ...options, start: 7000 }));
    assert.ok(unread.destroyed);
  });

  test(`${format}: a range that cannot be given fails before any byte`, async () => {
    const source = [{ name: 'a', data: 'alpha' }];
    const start = await size(source, options);
    const past = stream(source, { ...options, start }).on('data', () => assert.fail('it gave bytes'));
    await assert.rejects(buffer(past), { code: 'EINVAL', message: /starts at byte \d+, past the end/ });
    const compressed = format === 'zip' ? { start: 1 } : { start: 1, format: 'gzip' };
    await assert.rejects(buffer(stream(source, compressed)), { code: 'EINVAL', message: /compress/ });
    for (const range of [{ start: -1 }, { start: 1.5 }, { start: 5, end: 4 }])
      assert.throws(() => stream(source, { ...options, ...range }), RangeError);
  });

  test(`${format}: a range of an entry that has no time is warned of`, async () => {
    const part = stream([{ name: 'a', data: 'alpha' }], { ...options, mtime: undefined, start: 1 }).resume();
    const { warnings } = await new Promise((resolve) => part.on('summary', resolve));
    assert.deepEqual(
      warnings.map(({ name, reason }) => [name, /mtime/.test(reason)]),
      [['a', true]],
    );
  });
}

test('an encrypted ZIP has no ranges', async () => {
  const part = zipStream([{ name: 'a', data: 'alpha' }], { method: 'store', password: 'p', start: 1 });
  await assert.rejects(buffer(part), { code: 'EINVAL', message: /encrypted/ });
});

test('tarSize fails when the length cannot be known', posixOnly, async () => {
  await assert.rejects(tarSize([{ name: 'a', data: 'a' }], { format: 'gzip' }), { code: 'EINVAL' });
  await assert.rejects(tarSize([{ name: 'a', data: () => 'a' }]), { code: 'EINVAL', entry: 'a' });
});

test('a crc32 that proves wrong fails the call', async (t) => {
  const at = inside(scratch(t));
  for (const bytes of [noise(100), noise(2 * MIB)]) {
    fs.writeFileSync(at('file'), bytes);
    const sources = [{ path: at('file') }, { data: bytes }, { data: () => bytes, size: bytes.length }];
    for (const source of sources.map((each) => [{ name: 'a', crc32: 1, ...each }])) {
      const wrong = { code: 'EINVAL', entry: 'a', message: /CRC-32 was given as 00000001/ };
      await assert.rejects(buffer(zipStream(source, { method: 'store' })), wrong);
      await assert.rejects(buffer(zipStream(source, { method: 'store', start: 10 })), wrong);
      await assert.rejects(zip(source, at('out.zip'), { level: 1, password: 'p' }), wrong);
    }
  }
  assert.deepEqual(fs.readdirSync(at()), ['file']);
});
