const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { openZip, sevenZip, zipBuffer } = require('..');
const { noise, prose } = require('./support/data');
const { codesOf } = require('./support/failures');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { inChunks } = require('./support/range-server');
const { listing, PASSWORD, program, treeBy } = require('./support/sevenzip');
const { needsTools, run } = require('./support/tools');

const MiB = 1024 * 1024;

function fixture(t) {
  const dir = scratch(t);
  const tree = writeTree(path.join(dir, 'tree'), {
    'a.txt': prose(30_000),
    'bin/tool': program(60_000),
    'empty/': '',
    'naïve 😀/noise.bin': noise(5000),
    nothing: '',
    'z.txt': prose(20_000, 1),
  });
  fs.symlinkSync('a.txt', path.join(tree, 'link'));
  return { dir, tree, archive: path.join(dir, 'out.7z') };
}

describe('sevenZip', needsTools, () => {
  test('7-Zip and bsdtar extract a tree, with its modes and times', async (t) => {
    const { tree, archive } = fixture(t);
    fs.chmodSync(path.join(tree, 'bin/tool'), 0o750);
    fs.utimesSync(path.join(tree, 'a.txt'), 1, new Date('2020-06-15T12:34:56.500Z'));
    const summary = await sevenZip(tree, archive);
    const bytesOut = fs.statSync(archive).size;
    assert.deepEqual(summary, { entries: 9, bytesIn: 115_005, bytesOut, skipped: [] });
    for (const tool of ['7zz', 'bsdtar']) assert.deepEqual(treeBy(tool, archive), readTree(tree), tool);
    const { Solid, entries } = listing(archive);
    assert.equal(Solid, '+');
    assert.match(entries['a.txt'].Modified, /^2020-06-1\d \d\d:\d\d:56\.5/);
    assert.match(entries['a.txt'].Method, /^LZMA2:\w+$/);
    assert.match(entries['bin/tool'].Method, /^BCJ LZMA2/);
    assert.match(entries['bin/tool'].Attributes, /-rwxr-x---$/);
  });

  test('every method and level is read by others', async (t) => {
    const { tree, archive } = fixture(t);
    const cases = [
      ...[1, 3, 4, 9].map((level) => [{ level }, /^LZMA2/, '7zz', 'bsdtar']),
      [{ level: 0 }, /^Copy/, '7zz', 'bsdtar'],
      [{ method: 'deflate' }, /^Deflate$/, '7zz', 'bsdtar'],
      [{ method: 'deflate64' }, /^Deflate64$/, '7zz'],
      [{ method: 'bzip2' }, /^BZip2/, '7zz', 'bsdtar'],
    ];
    for (const [options, method, ...tools] of cases) {
      await sevenZip(tree, archive, options);
      assert.match(listing(archive).entries['a.txt'].Method, method);
      for (const tool of tools) assert.deepEqual(treeBy(tool, archive), readTree(tree), `${tool} ${method}`);
    }
  });

  test('an entry may have its own method, and the later of two with one name still wins', async (t) => {
    const { archive } = fixture(t);
    const { warnings } = await sevenZip(
      [
        { name: 'twice', data: 'first', method: 'store' },
        { name: 'photo', data: noise(100), level: 0 },
        { name: 'twice', data: 'second' },
        { name: 'text', data: prose(100) },
      ],
      archive,
    );
    assert.deepEqual(
      warnings.map(({ name }) => name),
      ['twice'],
    );
    const { entries } = listing(archive);
    assert.deepEqual([entries.photo.Method, entries.text.Method], ['Copy', 'LZMA2:12']);
    assert.equal(treeBy('bsdtar', archive).twice, sha256('second'));
  });

  test('archives without contents, or without entries', async (t) => {
    const { archive } = fixture(t);
    for (const [source, expected] of [
      [[], {}],
      [[{ name: 'folder/', data: '' }], { 'folder/': 'dir' }],
      [[{ name: 'file', data: '' }], { file: sha256('') }],
    ]) {
      await sevenZip(source, archive);
      for (const tool of ['7zz', 'bsdtar']) assert.deepEqual(treeBy(tool, archive), expected, tool);
    }
  });

  test('long input is cut the same way on any number of threads, inside entries and between them', async (t) => {
    const { dir, archive } = fixture(t);
    const repeated = (size, part) => Buffer.alloc(size, part);
    const files = {
      long: repeated(9 * MiB + 1, prose(50_000)),
      program: repeated(9 * MiB + 3, program(40_001)),
      ...Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`part${i}`, repeated(400_000, `${i} `)])),
    };
    const source = (data) => Object.entries(files).map(([name, bytes]) => ({ name, data: data(bytes) }));
    const options = { level: 1, mtime: 0 };
    await sevenZip(
      source((bytes) => bytes),
      archive,
      { ...options, threads: 1 },
    );
    await sevenZip(
      source((bytes) => inChunks(bytes, 100_003)),
      path.join(dir, 'again.7z'),
      options,
    );
    assert.ok(fs.readFileSync(archive).equals(fs.readFileSync(path.join(dir, 'again.7z'))));
    assert.ok(listing(archive).Blocks > 2);
    const expected = Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, sha256(bytes)]));
    for (const tool of ['7zz', 'bsdtar']) assert.deepEqual(treeBy(tool, archive), expected, tool);
  });

  test('a password hides the contents and the names', async (t) => {
    const { tree, archive } = fixture(t);
    for (const options of [{ password: 'pässwörd 😀' }, { password: PASSWORD, level: 0 }]) {
      await sevenZip(tree, archive, options);
      assert.deepEqual(treeBy('7zz', archive, options.password), readTree(tree));
      assert.throws(() => listing(archive, 'other'), /Wrong password/);
      assert.ok(!fs.readFileSync(archive).includes(prose(30)));
    }
  });

  test('volumes are of the size given, and replace a longer set', async (t) => {
    const { dir, tree, archive } = fixture(t);
    await sevenZip(tree, archive, { level: 0, volumeSize: 65_536 });
    assert.equal(fs.statSync(`${archive}.001`).size, 65_536);
    assert.deepEqual(treeBy('7zz', `${archive}.001`), readTree(tree));
    await sevenZip(tree, archive, { volumeSize: 65_536 });
    assert.deepEqual(fs.readdirSync(dir), ['out.7z.001', 'tree']);
    assert.deepEqual(treeBy('7zz', `${archive}.001`), readTree(tree));
  });

  test('entries of a ZIP are decoded into it', async (t) => {
    const { tree, archive } = fixture(t);
    const reader = await openZip(await zipBuffer(tree, { password: PASSWORD }), { password: PASSWORD });
    await sevenZip(
      reader.entries.map((entry) => ({ entry })),
      archive,
    );
    assert.deepEqual(treeBy('7zz', archive), readTree(tree));
  });

  test('a name that is not UTF-8 comes back from 7-Zip, with a warning', async (t) => {
    const { dir, archive } = fixture(t);
    const name = Buffer.from('caf\xe9', 'latin1');
    fs.mkdirSync(path.join(dir, 'raw'));
    fs.writeFileSync(Buffer.concat([Buffer.from(`${dir}/raw/`), name]), 'x');
    const { warnings } = await sevenZip(path.join(dir, 'raw'), archive);
    assert.match(warnings[0].reason, /not UTF-8/);
    run('7zz', ['x', `-o${dir}/back`, archive]);
    assert.deepEqual(fs.readdirSync(`${dir}/back`, 'buffer'), [name]);
  });

  test('a source that fails halfway leaves no file, or with keepGoing only itself out', async (t) => {
    const { dir, archive } = fixture(t);
    async function* failing() {
      yield prose(600_000);
      throw Object.assign(new Error('the line dropped'), { code: 'ECONNRESET' });
    }
    const source = () => [
      { name: 'before', data: inChunks(prose(300_000), 70_000) },
      { name: 'bad', data: failing() },
      { name: 'after', data: 'after' },
    ];
    await assert.rejects(sevenZip(source(), archive, { level: 1 }), /the line dropped/);
    assert.deepEqual(fs.readdirSync(dir), ['tree']);
    const summary = await sevenZip(source(), archive, { level: 1, keepGoing: true });
    assert.deepEqual(codesOf(summary), [['bad', 'ECONNRESET']]);
    assert.deepEqual(treeBy('7zz', archive), { before: sha256(prose(300_000)), after: sha256('after') });
  });

  test('an abort while it compresses leaves the earlier file', async (t) => {
    const { dir, archive } = fixture(t);
    fs.writeFileSync(archive, 'earlier');
    const stopper = new AbortController();
    const onProgress = ({ bytesDone }) => bytesDone > 0 && stopper.abort();
    const source = [{ name: 'long', data: noise(40 * MiB) }];
    await assert.rejects(sevenZip(source, archive, { signal: stopper.signal, onProgress }), {
      code: 'ABORTED',
    });
    assert.deepEqual(fs.readdirSync(dir), ['out.7z', 'tree']);
    assert.equal(fs.readFileSync(archive, 'utf8'), 'earlier');
  });

  test('the command writes it for the suffix .7z, and reads it', async (t) => {
    const { dir, tree, archive } = fixture(t);
    const command = (...args) =>
      run(process.execPath, [path.join(__dirname, '../dist/cli/main.js'), ...args], {
        cwd: tree,
        env: { ZIPWRIGHT_PASSWORD: PASSWORD },
      });
    command('zip', archive, '.');
    assert.equal(listing(archive, PASSWORD).Type, '7z');
    assert.deepEqual(treeBy('7zz', archive, PASSWORD), readTree(tree));
    assert.match(`${command('list', archive)}`, /bin\/tool/);
    command('extract', archive, '-d', `${dir}/back`);
    assert.deepEqual(readTree(`${dir}/back`), readTree(tree));
    assert.throws(() => command('zip', '--update', archive, '.'), /does not apply/);
  });

  test('what a 7z archive cannot hold is refused', async (t) => {
    const { tree, archive } = fixture(t);
    for (const options of [
      { comment: 'c' },
      { codePage: 437 },
      { method: 'ppmd' },
      { encryption: 'zipcrypto' },
    ])
      await assert.rejects(sevenZip(tree, archive, options), TypeError);
    await assert.rejects(sevenZip([{ name: 'a', data: 'a', comment: 'c' }], archive), TypeError);
    for (const options of [{ password: '' }, { encryption: 'aes-256' }])
      await assert.rejects(sevenZip(tree, archive, options), { code: 'PASSWORD_REQUIRED' });
    await sevenZip(tree, archive);
    await assert.rejects(sevenZip(tree, archive, { overwrite: false }), { code: 'EEXIST' });
  });
});
