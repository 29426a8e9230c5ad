const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { openZip, unzip } = require('zipwright');
const { corpus, needsShared } = require('./support/corpus');
const { noise, prose } = require('./support/data');
const { readTree, scratch, sha256 } = require('./support/files');
const { inChunks, isOneFile, listen, rangesOf } = require('./support/range-server');
const { rawZip } = require('./support/raw-zip');
const { posixOnly } = require('./support/tools');
const { aes, inside, zipBytes } = require('./support/zips');

const SMALL = rawZip([
  { name: 'd/', mode: 0o40755 },
  { name: 'd/a', data: 'first', mode: 0o100750 },
  { name: 'twice', data: 'old' },
  { name: 'b', data: prose(70_000), method: 8, descriptor: 'signed' },
  { name: 'link', link: 'd/a' },
  { name: 'twice', data: 'new' },
]);
const LONG = noise(9 << 20);
const post = (body) => new Request('http://127.0.0.1/', { method: 'POST', body, duplex: 'half' });

test('every kind of source extracts as the file does', posixOnly, async (t) => {
  const at = inside(scratch(t));
  fs.writeFileSync(at('a.zip'), SMALL);
  const handle = await fs.promises.open(at('a.zip'));
  t.after(() => handle.close());
  const giving = (wrap) => ({
    size: SMALL.length,
    read: (from, length) => wrap(SMALL.subarray(from, from + length)),
  });
  const sources = {
    blob: new Blob([SMALL]),
    handle,
    ranges: rangesOf(SMALL),
    rangesAsStreams: giving((bytes) => Readable.from(inChunks(bytes, 999))),
    rangesAsResponses: giving(async (bytes) => new Response(bytes)),
    node: fs.createReadStream(at('a.zip')),
    web: new Blob([SMALL]).stream(),
    request: post(SMALL),
    response: new Response(SMALL),
    iterable: inChunks(SMALL, 1000),
  };
  const expected = await unzip(at('a.zip'), at('file'));
  for (const [kind, source] of Object.entries(sources)) {
    assert.deepEqual(await unzip(source, at(kind)), expected, kind);
    assert.deepEqual(readTree(at(kind)), readTree(at('file')), kind);
    assert.equal(fs.statSync(at(kind, 'd/a')).mode, fs.statSync(at('file/d/a')).mode);
  }
  assert.equal((await handle.stat()).size, SMALL.length);
});

test('neighbours are merged, several ranges are in flight, and what is left out is not brought', async (t) => {
  const at = inside(scratch(t));
  const entries = Array.from({ length: 100 }, (_, i) => ({ name: `f${i}`, data: noise(100_000, i) }));
  const archive = zipBytes(Object.fromEntries(entries.map(({ name, data }) => [name, data])));
  const all = rangesOf(archive);
  assert.equal((await unzip(all, at('all'))).entries, 100);
  assert.equal(sha256(fs.readFileSync(at('all/f77'))), sha256(entries[77].data));
  assert.ok(all.reads.length <= 6 && all.mostAtOnce > 1, String(all.reads));

  const share = rangesOf(archive);
  await unzip(share, at('share'), { filter: ({ name }) => name.endsWith('7') });
  assert.equal(fs.readdirSync(at('share')).length, 10);
  assert.ok(share.reads.reduce((total, [, length]) => total + length, 0) < 1_020_000);
});

test('a long entry comes in parts, on every path, and is verified', async (t) => {
  const at = inside(scratch(t));
  for (const settings of [{}, aes(256)]) {
    const archive = zipBytes({ a: 'x', 'long.bin': LONG, z: 'y' }, settings);
    const options = { password: 'secret' };
    const source = rangesOf(archive);
    const reader = await openZip(source, options);
    assert.ok(LONG.equals(await reader.read('long.bin')));
    assert.ok(LONG.equals(await buffer(reader.stream('long.bin'))));
    assert.equal((await reader.test()).bytesOut, LONG.length + 2);
    for (const from of [source, inChunks(archive, 65_536)]) {
      fs.rmSync(at('out'), { recursive: true, force: true });
      await unzip(from, at('out'), options);
      assert.deepEqual(readTree(at('out')), { a: sha256('x'), 'long.bin': sha256(LONG), z: sha256('y') });
    }
    assert.ok(source.reads.every(([, length]) => length <= 2 << 20));

    archive[5 << 20] ^= 1;
    const damage = { code: 'CORRUPT', entry: 'long.bin' };
    await assert.rejects(reader.test(), damage);
    await assert.rejects(unzip(source, at('bad'), options), damage);
    assert.ok(!fs.readdirSync(at('bad')).some((name) => name.length > 1));
    await reader.close();
  }
});

test('a long entry that is kept is not downloaded, and one that fails does not stop the rest', async (t) => {
  const at = inside(scratch(t));
  const archive = zipBytes({ 'long.zip': Buffer.concat([LONG, LONG, LONG, LONG]), z: 'y' });
  fs.writeFileSync(at('long.zip'), 'old');
  const source = rangesOf(archive);
  assert.equal((await unzip(source, at(), { overwrite: false })).skipped[0].name, 'long.zip');
  assert.deepEqual(readTree(at()), { 'long.zip': sha256('old'), z: sha256('y') });
  assert.ok(source.reads.reduce((total, [, length]) => total + length, 0) < 20 << 20);

  archive[0] = 0;
  const { skipped } = await unzip(source, at('rest'), { keepGoing: true });
  assert.deepEqual([skipped[0].name, skipped[0].code], ['long.zip', 'CORRUPT']);
  assert.deepEqual(readTree(at('rest')), { z: sha256('y') });
});

test('a wrong password is found before anything is written', async (t) => {
  const at = inside(scratch(t));
  const archive = zipBytes({ 'd/a': 'x' }, aes(256));
  await assert.rejects(unzip(rangesOf(archive), at('out'), { password: 'other' }), {
    code: /WRONG_PASSWORD|CORRUPT/,
  });
  await assert.rejects(unzip(rangesOf(archive), at('none')), { code: 'PASSWORD_REQUIRED', entry: 'd/a' });
  assert.equal(fs.existsSync(at('none')), false);
});

test('a source that misbehaves fails by its cause', async (t) => {
  const at = inside(scratch(t));
  const reading = (read) => openZip({ size: SMALL.length, read });
  await assert.rejects(
    reading((_, length) => Buffer.alloc(length - 1)),
    { code: 'EIO', message: /expected 98 bytes.*found 97/ },
  );
  await assert.rejects(
    reading(() => inChunks(SMALL, 50)),
    { code: 'EIO', message: /found more/ },
  );
  await assert.rejects(
    reading(() => 'text'),
    TypeError,
  );
  await assert.rejects(
    reading(() => Promise.reject(new Error('gone'))),
    { code: 'EIO', message: /gone/ },
  );
  await assert.rejects(openZip({ size: -1, read() {} }), RangeError);
  await assert.rejects(openZip(inChunks(SMALL, 9)), { name: 'TypeError', message: /readArchive/ });

  const stopper = new AbortController();
  const never = { size: 1000, read: () => new Promise(() => stopper.abort()) };
  await assert.rejects(openZip(never, { signal: stopper.signal }), { code: 'ABORTED' });

  const used = new Response(SMALL);
  await used.arrayBuffer();
  await assert.rejects(unzip(used, at('out')), { code: 'EINVAL' });
  await assert.rejects(unzip(new Response('no', { status: 404 }), at('out')), {
    code: 'ENOENT',
    message: /404/,
  });
  await assert.rejects(unzip(inChunks(SMALL.subarray(0, -9), 999), at('out')), { code: 'CORRUPT' });
  assert.deepEqual(fs.readdirSync(at()), []);
});

test('what is no archive is not downloaded whole to find that out', async () => {
  let brought = 0;
  const read = (_, length) => {
    brought += length;
    return Buffer.alloc(length, 1);
  };
  await assert.rejects(openZip({ size: 2 ** 40, read }), { code: 'NOT_AN_ARCHIVE' });
  assert.ok(brought < 10 << 20);
});

test(
  'an upload that goes over a limit is stopped, leaves nothing, and can be answered',
  posixOnly,
  async (t) => {
    const at = inside(scratch(t));
    const { TMPDIR } = process.env;
    process.env.TMPDIR = at();
    t.after(() =>
      TMPDIR === undefined ? delete process.env.TMPDIR : Object.assign(process.env, { TMPDIR }),
    );
    const origin = await listen(t, (request, response) =>
      unzip(request, at('out'), { limits: { maxTotalSize: 5 << 20 } }).catch(({ code }) =>
        response.writeHead(413).end(code),
      ),
    );
    const upload = http.request(origin, { method: 'POST' }).end(Buffer.concat([LONG, LONG]));
    const [[answer]] = await Promise.all([once(upload, 'response'), once(upload, 'finish')]);
    assert.deepEqual([answer.statusCode, String(await buffer(answer))], [413, 'LIMIT_EXCEEDED']);
    assert.deepEqual(fs.readdirSync(at()), []);
  },
);

test('the corpus reads by range as it does from its files', needsShared, async () => {
  const outcome = async (source, { password, codePage }) => {
    const reader = await openZip(source, { password, codePage });
    const tested = await reader.test().then(
      ({ bytesOut }) => bytesOut,
      ({ code }) => code,
    );
    await reader.close();
    return [reader.entries, reader.comment, reader.warnings.map(({ reason }) => reason), tested];
  };
  for (const item of corpus('zip').filter(isOneFile))
    assert.deepEqual(
      await outcome(rangesOf(fs.readFileSync(item.path)), item),
      await outcome(item.path, item),
      item.file,
    );
});
