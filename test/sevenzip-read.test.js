const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { buffer } = require('node:stream/consumers');
const { describe, test } = require('node:test');
const { extract, httpSource, openArchive, readArchive, sevenZip, zipBuffer } = require('..');
const { needsShared, readShared } = require('./support/corpus');
const { noise, prose } = require('./support/data');
const { codesOf } = require('./support/failures');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { inChunks, objectStore, rangesOf } = require('./support/range-server');
const { contentsOf, made, PASSWORD, program } = require('./support/sevenzip');
const { needsTools, run } = require('./support/tools');

const MiB = 1024 * 1024;
const FILES = {
  'a.txt': prose(30_000),
  'bin/tool': program(200_000),
  'empty/': '',
  'naïve 😀/noise.bin': noise(5000),
  nothing: '',
  'z.txt': prose(20_000, 1),
};

function fixture(t, files = FILES) {
  const dir = scratch(t);
  const tree = writeTree(path.join(dir, 'tree'), files);
  let count = 0;
  const fresh = (suffix = '') => path.join(dir, `${count++}${suffix}`);
  return {
    tree,
    fresh,
    expected: readTree(tree),
    make: (...switches) => made(fresh('.7z'), tree, ...switches),
    async extracted(source, options) {
      const out = fresh();
      await extract(source, out, options);
      return readTree(out);
    },
  };
}

const bytesFetched = ({ reads }) => reads.reduce((total, [, length]) => total + length, 0);

describe('the corpus of 7z archives', needsShared, () => {
  for (const { file, password, entries, features } of readShared('corpus-7z/manifest.json')) {
    test(file, async (t) => {
      const archive = path.join(__dirname, '../../shared/corpus-7z', file);
      const reader = await openArchive(archive, { password });
      t.after(() => reader.close());
      const facts = ({ name, type, size }) => `${name} ${type} ${size}`;
      assert.deepEqual(reader.entries.map(facts).sort(), entries.map(facts).sort());
      const out = scratch(t);
      if (features.includes('ppmd'))
        return assert.rejects(reader.extract(out), { code: 'UNSUPPORTED', message: /PPMd/ });
      for (const { name, type, sha256: hash } of entries)
        if (type === 'file') assert.equal(sha256(await reader.read(name)), hash, name);
      await reader.extract(out);
      const tree = readTree(out);
      for (const { name, type, target, sha256: hash } of entries) {
        if (type !== 'symlink') assert.equal(tree[name], hash ?? 'dir', name);
        else if (!needsTools.skip) assert.equal(tree[name], `-> ${target}`);
      }
    });
  }
});

describe('reading what 7-Zip writes', needsTools, () => {
  const FILTERS = ['BCJ', 'BCJ2', 'PPC', 'IA64', 'ARM', 'ARMT', 'SPARC', 'Delta:4'];
  const KINDS = [
    ...['LZMA2', 'LZMA', 'Copy', 'Deflate', 'Deflate64', 'BZip2'].map((method) => [`-m0=${method}`]),
    ...FILTERS.map((filter) => [`-mf=${filter}`]),
    ['-m0=BCJ', '-m1=Deflate'],
    ['-m0=Delta:2', '-m1=BCJ', '-m2=Copy'],
    ['-ms=off', '-mhc=on'],
    ['-mf=BCJ2', `-p${PASSWORD}`],
    ['-ms=off', '-mhe', `-p${PASSWORD}`],
  ];
  for (const switches of KINDS) {
    test(switches.join(' '), async (t) => {
      // Short and with a plain header, so that they also serve to seed the fuzzer.
      const { make, extracted, expected } = fixture(t, { a: prose(1500), 'b/': '', tool: program(6000) });
      const archive = make('-mhc=off', ...switches);
      const options = { password: PASSWORD };
      assert.deepEqual(await extracted(archive, options), expected);
      const reader = await openArchive(rangesOf(fs.readFileSync(archive)), options);
      assert.deepEqual(await contentsOf(reader), expected);
    });
  }

  test('PPMd, and a filter that liblzma may lack, fail by name and only for their entries', async (t) => {
    const { make, fresh, extracted, expected } = fixture(t);
    for (const [filter, name] of [
      ['ARM64', /ARM64/],
      ['RISCV', /RISC-V/],
    ]) {
      await extracted(make(`-mf=${filter}`)).then(
        (tree) => assert.deepEqual(tree, expected),
        (error) => assert.ok(error.code === 'UNSUPPORTED' && name.test(error.message), error),
      );
    }
    const archive = make();
    made(archive, writeTree(fresh(), { ppmd: prose(100) }), '-m0=PPMd');
    const out = fresh();
    await assert.rejects(extract(archive, out), { code: 'UNSUPPORTED', entry: 'ppmd', message: /PPMd/ });
    assert.ok(!fs.existsSync(out));
    assert.deepEqual(codesOf(await extract(archive, out, { keepGoing: true })), [['ppmd', 'UNSUPPORTED']]);
    assert.deepEqual(readTree(out), expected);
  });

  test('every kind of source, by every function', async (t) => {
    const { make, extracted, expected } = fixture(t);
    const archive = make();
    const bytes = fs.readFileSync(archive);
    const { url } = await objectStore(t, bytes);
    const sources = [
      () => archive,
      () => bytes,
      () => inChunks(bytes, 1000),
      () => new Blob([bytes]),
      () => httpSource(url),
    ];
    for (const source of sources) {
      assert.deepEqual(await extracted(await source()), expected);
      const reader = await openArchive(await source());
      assert.equal(reader.format, '7z');
      assert.deepEqual(await contentsOf(reader), expected);
      assert.equal((await reader.test()).bytesOut, 255_000);
      await reader.close();
      const arrived = {};
      for await (const entry of readArchive(await source()))
        arrived[entry.name] = entry.type === 'directory' ? 'dir' : sha256(await buffer(entry.stream()));
      assert.deepEqual(arrived, expected);
    }
  });

  test('links, modes and times', async (t) => {
    const { tree, make, fresh } = fixture(t);
    fs.symlinkSync('../a.txt', path.join(tree, 'bin/link'));
    fs.chmodSync(path.join(tree, 'bin/tool'), 0o750);
    for (const name of ['a.txt', 'bin']) fs.utimesSync(path.join(tree, name), 1, 1_000_000_000.5);
    const out = fresh();
    await extract(make(), out);
    assert.deepEqual(readTree(out), readTree(tree));
    assert.equal(fs.statSync(path.join(out, 'bin/tool')).mode & 0o777, 0o750);
    for (const name of ['a.txt', 'bin'])
      assert.equal(fs.statSync(path.join(out, name)).mtimeMs, 1_000_000_000_500);
  });

  test('volumes, of which a missing one is named as such', async (t) => {
    const { make, extracted, expected } = fixture(t);
    const archive = make('-v20k');
    assert.deepEqual(await extracted(`${archive}.001`), expected);
    fs.rmSync(`${archive}.002`);
    await assert.rejects(openArchive(`${archive}.001`), { code: 'CORRUPT', message: /a volume is missing/ });
  });

  test('a program in front, and one archive inside another behind it', async (t) => {
    const inner = await zipBuffer([{ name: 'inner', data: 'inner' }]);
    const { make, extracted, expected } = fixture(t, { 'a.zip': inner });
    const bytes = fs.readFileSync(make('-m0=Copy'));
    const stub = Buffer.concat([Buffer.from('MZ'), bytes.subarray(0, 6), prose(300_000)]);
    const installer = Buffer.concat([stub, bytes, noise(100)]);
    for (const source of [installer, rangesOf(installer)])
      assert.deepEqual(await extracted(source), expected);
    const outer = await zipBuffer([{ name: 'a.7z', data: bytes }], { level: 0 });
    assert.deepEqual(await extracted(Buffer.concat([stub, outer])), { 'a.7z': sha256(bytes) });
  });

  test('an entry without a name takes that of the archive', async (t) => {
    const archive = path.join(scratch(t), 'dump.sql.7z');
    run('7zz', ['a', '-si', archive], { input: 'select' });
    for await (const entry of readArchive(archive))
      assert.deepEqual([entry.name, `${await entry.read()}`], ['dump.sql', 'select']);
  });

  test("LZMA2's pieces give the same on one thread and on several", async (t) => {
    const files = {
      a: Buffer.alloc(3 * MiB, prose(9999)),
      b: noise(200_000),
      c: Buffer.alloc(3 * MiB, program(99_999)),
    };
    const { make, extracted, expected } = fixture(t, files);
    for (const more of [[], [`-p${PASSWORD}`, '-mf=BCJ'], ['-mf=BCJ2']]) {
      const archive = make('-mx=1', '-ms=on', '-m0=LZMA2:c=700k', ...more);
      for (const threads of [1, 4])
        assert.deepEqual(await extracted(archive, { threads, password: PASSWORD }), expected);
      assert.deepEqual(await extracted(rangesOf(fs.readFileSync(archive)), { password: PASSWORD }), expected);
    }
  });

  test('a remote archive is fetched only where it is needed, and a solid block only once', async (t) => {
    const files = Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`${100 + i}`, noise(60_000, i)]));
    const { make, extracted, expected } = fixture(t, files);
    const solid = fs.readFileSync(make('-mx=1', '-ms=on'));
    const readers = [
      contentsOf,
      (reader) => Promise.all(reader.entries.map((entry) => reader.read(entry))),
      (reader) => Promise.all(reader.entries.map((entry) => buffer(reader.stream(entry)))),
      (reader) => reader.test(),
    ];
    for (const readAll of readers) {
      const source = rangesOf(solid);
      const reader = await openArchive(source);
      assert.ok(bytesFetched(source) < 40_000);
      await readAll(reader);
      assert.ok(bytesFetched(source) < solid.length + 40_000);
    }
    const source = rangesOf(fs.readFileSync(make('-mx=1', '-ms=off')));
    assert.deepEqual(await extracted(source, { entries: ['115'] }), { 115: expected[115] });
    assert.ok(bytesFetched(source) < 110_000);
  });

  test('entries in any order, and parts of them', async (t) => {
    const { make } = fixture(t);
    for (const method of ['LZMA2', 'Copy']) {
      const reader = await openArchive(make(`-m0=${method}`, '-mf=off'));
      for (const name of ['z.txt', 'a.txt', 'z.txt', 'bin/tool']) {
        assert.deepEqual(await reader.read(name, { start: 100, end: 199 }), FILES[name].subarray(100, 200));
        assert.deepEqual(await reader.read(name), FILES[name]);
      }
      await reader.close();
    }
  });

  test('a wrong or missing password writes nothing', async (t) => {
    const { make, fresh } = fixture(t);
    for (const switches of [[], ['-mhe'], ['-m0=Copy'], ['-m0=Deflate'], ['-m0=BZip2'], ['-m0=LZMA']]) {
      const archive = make(`-p${PASSWORD}`, ...switches);
      const out = fresh();
      await assert.rejects(extract(archive, out), { code: 'PASSWORD_REQUIRED' });
      await assert.rejects(extract(archive, out, { password: 'wrong' }), { code: 'WRONG_PASSWORD' });
      assert.ok(!fs.existsSync(out));
    }
  });

  test('a function is asked for the password of the names, and of blocks that differ', async (t) => {
    const { make, fresh, extracted, expected } = fixture(t);
    const asked = [];
    const inTurn = (question) => ['wrong', PASSWORD][asked.push(question) - 1];
    assert.deepEqual(await extracted(make('-mhe', `-p${PASSWORD}`), { password: inTurn }), expected);
    assert.deepEqual(
      asked,
      [1, 2].map((attempt) => ({ name: undefined, attempt })),
    );
    const mixed = made(make(`-p${PASSWORD}`), writeTree(fresh(), { later: 'later' }), '-pother');
    const password = ({ name }) => (name === 'later' ? 'other' : PASSWORD);
    assert.deepEqual(await extracted(mixed, { password }), { ...expected, later: sha256('later') });
  });

  test('a long stored entry gives no byte under a wrong password', async (t) => {
    const { make } = fixture(t, { long: noise(2 * MiB) });
    const reader = await openArchive(make('-m0=Copy', `-p${PASSWORD}`), { password: 'wrong' });
    await assert.rejects(reader.stream('long')[Symbol.asyncIterator]().next(), { code: 'WRONG_PASSWORD' });
    assert.deepEqual(await reader.read('long', { password: PASSWORD }), noise(2 * MiB));
    await reader.close();
  });

  test('progress reaches its totals, and an abort leaves no part of a file', async (t) => {
    const { make, fresh } = fixture(t, { long: Buffer.alloc(8 * MiB, noise(MiB)), short: 'short' });
    const bytes = fs.readFileSync(make('-m0=Copy'));
    const reports = [];
    await extract(rangesOf(bytes), fresh(), { onProgress: (progress) => reports.push(progress.bytesDone) });
    assert.deepEqual(
      reports,
      reports.toSorted((left, right) => left - right),
    );
    assert.ok(reports.length > 3 && reports.at(-1) === 8 * MiB + 5);
    const [stopper, out] = [new AbortController(), fresh()];
    const onProgress = ({ bytesDone }) => bytesDone > MiB && stopper.abort();
    await assert.rejects(extract(rangesOf(bytes), out, { signal: stopper.signal, onProgress }), {
      code: 'ABORTED',
    });
    assert.deepEqual(fs.readdirSync(out), []);
  });
});

test('what sevenZip writes is read back, with zstd and with repeated names too', async (t) => {
  const { tree, fresh, extracted, expected } = fixture(t);
  for (const options of [{}, { method: 'zstd' }, { level: 0, password: PASSWORD }]) {
    const archive = fresh('.7z');
    await sevenZip(tree, archive, options);
    assert.deepEqual(await extracted(archive, { password: PASSWORD }), expected);
  }
  const archive = fresh('.7z');
  const versions = Array.from({ length: 200 }, (_, i) => ({ name: `${i % 2}`, data: `${i}` }));
  await sevenZip(versions, archive, { level: 0 });
  assert.deepEqual(await extracted(archive), { 0: sha256('198'), 1: sha256('199') });
});
