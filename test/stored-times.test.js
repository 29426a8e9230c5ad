// Times that archives keep in less usual places, and a tar's untidy end.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { test } = require('node:test');
const { gzipSync } = require('node:zlib');
const { Gzip, openZip, readArchive, untar, unzip, Zip } = require('zipwright');
const { textsIn } = require('./support/extracting');
const { scratch, writeTree } = require('./support/files');
const { rangesOf } = require('./support/range-server');
const { extraField, fields, rawZip } = require('./support/raw-zip');
const { pax, tarOf } = require('./support/tar');
const { needsTools, posixOnly, run } = require('./support/tools');
const { inside } = require('./support/zips');

const SECONDS = 1_234_567_891;
const nanosecondsOf = (file) => fs.lstatSync(file, { bigint: true }).mtimeNs;

/** The directory's copy of each entry's field is given an id that means nothing. */
function withLocalFieldOnly(entries, extra) {
  const archive = rawZip(entries.map((entry) => ({ ...entry, extra })));
  const directory = archive.indexOf('PK\x01\x02');
  for (let at = archive.indexOf(extra, directory); at >= 0; at = archive.indexOf(extra, at))
    archive.writeUInt16LE(0x7777, at);
  return archive;
}

test('a time that is only in the local header of a ZIP is used, as Info-ZIP does', needsTools, async (t) => {
  const entries = [{ name: 'd/' }, { name: 'd/a', data: 'a' }, { name: 'b', data: 'b', descriptor: 'bare' }];
  for (const extra of [
    extraField(0x5455, fields([1, 1], [4, SECONDS])),
    extraField(0x5855, fields([4, 1], [4, SECONDS])),
  ]) {
    const archive = withLocalFieldOnly(entries, extra);
    const at = inside(writeTree(scratch(t), { 'a.zip': archive }));
    run('unzip', ['-q', at('a.zip'), '-d', at('theirs')]);
    await unzip(at('a.zip'), at('file'));
    await unzip(Readable.from([archive]), at('stream'));
    await unzip(rangesOf(archive), at('remote'));
    const zip = new Zip();
    assert.ok(zip.OpenFromMemory(archive) && zip.Unzip(at('class')) > 0);
    for (const way of ['theirs', 'file', 'stream', 'remote', 'class'])
      for (const { name } of entries)
        assert.equal(fs.statSync(at(way, name)).mtimeMs, SECONDS * 1000, `${way} ${name}`);
    const reader = await openZip(archive);
    assert.deepEqual(
      reader.entries.map(({ mtime }) => mtime / 1000),
      [SECONDS, SECONDS, SECONDS],
    );
    await reader.close();
  }
});

test('so is that of a long entry of a remote ZIP', async (t) => {
  const to = scratch(t);
  const extra = extraField(0x5455, fields([1, 1], [4, SECONDS]));
  await unzip(rangesOf(withLocalFieldOnly([{ name: 'a', data: Buffer.alloc(9 << 20) }], extra)), to);
  assert.equal(fs.statSync(`${to}/a`).mtimeMs, SECONDS * 1000);
});

test('a pax time is restored to the nanosecond, as GNU tar does', needsTools, async (t) => {
  const entries = [
    ['1234567891.123456789', { name: 'd/', type: '5', mode: 0o755 }],
    ['1234567891.000000001', { name: 'd/file' }],
    ['5.9999999999', { name: 'link', type: '2', link: 'd' }],
    ['-1.000000250', { name: 'early' }],
    ['-0.5', { name: 'barely' }],
  ];
  const archive = gzipSync(tarOf(...entries.flatMap(([mtime, entry]) => [pax({ mtime }), entry])));
  const at = inside(writeTree(scratch(t), { 'a.tgz': archive, 'theirs/': '' }));
  run('tar', ['-xf', at('a.tgz'), '-C', at('theirs')]);
  await untar(archive, at('ours'));
  assert.ok(new Gzip().UnTarGz(at('a.tgz'), at('class'), true));
  const timesIn = (way) => entries.map(([, { name }]) => nanosecondsOf(at(way, name)));
  assert.equal(timesIn('ours')[0], 1_234_567_891_123_456_789n);
  assert.deepEqual([timesIn('ours'), timesIn('class')], [timesIn('theirs'), timesIn('theirs')]);
  await untar(archive, at('mapped'), { map: () => ({ mtime: 7000 }) });
  assert.equal(nanosecondsOf(at('mapped/d/file')), 7_000_000_000n);
});

test('an empty pax value cancels a global one for its entry alone', posixOnly, async (t) => {
  const to = scratch(t);
  const archive = tarOf(
    pax({ mtime: 5, path: 'global', linkpath: 'far' }, 'g'),
    pax({ mtime: '', path: '', linkpath: '' }),
    { name: 'own', type: '2', link: 'near', mtime: 9 },
    { name: 'next', type: '2', link: 'near', mtime: 9 },
  );
  await untar(archive, to);
  assert.deepEqual(textsIn(to), { own: '-> near', global: '-> far' });
  assert.deepEqual([fs.lstatSync(`${to}/own`).mtimeMs, fs.lstatSync(`${to}/global`).mtimeMs], [9000, 5000]);
});

test("stray bytes in a tar's second end block are a warning", async (t) => {
  const withStray = (at, padding) => {
    const archive = tarOf({ name: 'a', data: 'alpha' });
    archive[archive.length - 512 + at] = 0x2e;
    return Buffer.concat([archive, Buffer.alloc(padding)]);
  };
  for (const archive of [
    withStray(511, 0),
    withStray(511, 8192),
    withStray(0, 0),
    withStray(3, 0).subarray(0, -99),
  ]) {
    const at = inside(writeTree(scratch(t), { 'a.tgz': gzipSync(archive) }));
    const { warnings } = await untar(archive, at('to'));
    assert.deepEqual([textsIn(at('to')), warnings.length], [{ a: 'alpha' }, 1]);
    assert.match(warnings[0].reason, /stray bytes/);
    const entries = readArchive(at('a.tgz'), { concatenated: true });
    for await (const { name } of entries) assert.equal(name, 'a');
    assert.match(entries.warnings[0].reason, /stray bytes/);
    const gzip = new Gzip();
    assert.ok(gzip.UnTarGz(at('a.tgz'), at('class'), true));
    assert.match(gzip.LastErrorText, /stray bytes/);
  }
  const joined = Buffer.concat([withStray(511, 1024), tarOf({ name: 'b' })]);
  assert.equal((await untar(joined, scratch(t), { concatenated: true })).entries, 2);
});

test('a wiped header is still damage, whatever data follows it', async (t) => {
  const nearlyEmpty = Buffer.concat([Buffer.alloc(511), Buffer.from('.')]);
  for (const rest of [[{ name: 'b', data: 'x' }], [{ name: 'b', data: nearlyEmpty }, { name: 'c' }]]) {
    const archive = tarOf({ name: 'a' }, ...rest).fill(0, 512, 1024);
    await assert.rejects(untar(archive, scratch(t)), { code: 'CORRUPT', message: /offset 512 .* all zeros/ });
  }
});
