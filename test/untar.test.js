const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { gzipSync } = require('node:zlib');
const { Gzip } = require('zipwright');
const { corpus, needsShared } = require('./support/corpus');
const { noise, prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { pax, tarOf } = require('./support/tar');
const { needsTools, posixOnly, run, onWindows } = require('./support/tools');

/** Extracts into `<dir>/out`, and gives what is there afterwards. */
function extract(dir, archive) {
  const [file, out] = ['in.tgz', 'out'].map((name) => path.join(dir, name));
  fs.writeFileSync(file, archive);
  const gzip = new Gzip();
  const ok = gzip.UnTarGz(file, out, false);
  return { ok, gzip, out, tree: fs.existsSync(out) ? readTree(out) : undefined };
}

const extractEntries = (dir, ...entries) => extract(dir, gzipSync(tarOf(...entries)));

test('every tar.gz in the corpus matches the manifest', needsShared, (t) => {
  for (const item of corpus('targz')) {
    const { ok, gzip, tree } = extract(scratch(t), fs.readFileSync(item.path));
    assert.ok(ok, gzip.LastErrorText);
    for (const { name, type, sha256: hash } of item.entries) {
      if (onWindows && type === 'symlink' && gzip.LastErrorText.includes(`skipped: ${name}`)) continue;
      const expected = { dir: /^dir$/, symlink: /^-> /, hardlink: /^\w{64}$/ }[type] ?? new RegExp(hash);
      assert.match(tree[name], expected, `${item.file}: ${name}`);
    }
  }
});

for (const [program, format, long] of [
  ['tar', 'v7', 8],
  ['tar', 'ustar', 45],
  ['tar', 'gnu', 120],
  ['tar', 'pax', 120],
  ['bsdtar', 'pax', 120],
]) {
  test(`${program} --format=${format} comes back with its links, modes and times`, needsTools, (t) => {
    const dir = scratch(t);
    const deep = `${'d'.repeat(long)}/${'é'.repeat(long / 2)}`;
    const source = writeTree(path.join(dir, 'source'), {
      [deep]: 'deep',
      'a/big': noise(1_500_000),
      'a/empty': '',
      'none/': '',
      run: 'x',
    });
    fs.symlinkSync(deep, path.join(source, 'soft'));
    fs.linkSync(path.join(source, deep), path.join(source, 'a/hard'));
    fs.chmodSync(path.join(source, 'run'), 0o750);
    for (const name of ['a/big', 'a']) fs.utimesSync(path.join(source, name), 1e9, 1e9);
    for (const flag of ['-cz', '-cj', '-c']) {
      const { ok, gzip, out, tree } = extract(
        dir,
        run(program, [flag, `--format=${format}`, '-f', '-', '-C', source, '.']),
      );
      assert.ok(ok, gzip.LastErrorText);
      assert.deepEqual(tree, readTree(source));
      const stat = (name) => fs.statSync(path.join(out, name));
      assert.deepEqual(
        [stat('run').mode & 0o777, stat('a/big').mtimeMs, stat('a').mtimeMs],
        [0o750, 1e12, 1e12],
      );
      assert.equal(stat('a/hard').ino, stat(deep).ino);
    }
  });
}

test('base-256 sizes, pax sizes and global headers are followed', (t) => {
  const { ok, out, tree } = extractEntries(
    scratch(t),
    pax({ mtime: '1234567890.5' }, 'g'),
    { name: 'binary', data: 'abc', size: Buffer.from('800000000000000000000003', 'hex') },
    pax({ size: 5, path: 'renamed', mtime: '1500000000' }),
    { name: 'short', data: 'hello', size: 0 },
    { name: 'BZh91AY', data: 'old' },
    { name: 'BZh91AY', data: 'new' },
  );
  assert.ok(ok);
  assert.deepEqual(tree, { binary: sha256('abc'), renamed: sha256('hello'), BZh91AY: sha256('new') });
  const times = ['binary', 'renamed', 'BZh91AY'].map((name) => fs.statSync(path.join(out, name)).mtimeMs);
  assert.deepEqual(times, [1234567890500, 15e11, 1234567890500]);
});

test('an empty archive makes the folder, and a plain one is not taken for what its first name suggests', (t) => {
  assert.deepEqual(extractEntries(scratch(t)).tree, {});
  assert.deepEqual(extract(scratch(t), tarOf({ name: 'BZh9', data: 'x' })).tree, { BZh9: sha256('x') });
});

test('devices and FIFOs are skipped and reported', (t) => {
  const { ok, gzip, tree } = extractEntries(
    scratch(t),
    { name: 'tty', type: '3' },
    { name: 'queue', type: '6' },
    { name: 'a' },
  );
  assert.ok(ok);
  assert.deepEqual(Object.keys(tree), ['a']);
  assert.match(gzip.LastErrorText, /skipped: tty: it is a device\n.*skipped: queue: it is a FIFO/);
});

test('a sparse file is extracted', needsTools, (t) => {
  const source = writeTree(scratch(t), { holes: 'start' });
  fs.truncateSync(path.join(source, 'holes'), 1 << 20);
  for (const format of ['gnu', 'pax']) {
    const { tree } = extract(scratch(t), run('tar', ['-czS', `--format=${format}`, '-C', source, 'holes']));
    assert.deepEqual(tree, readTree(source));
  }
});

test('an archive cut anywhere but between entries fails, and leaves only whole files', (t) => {
  const files = { small: prose(700), large: prose(300_000) };
  const archive = tarOf({ name: 'small', data: files.small }, pax({ path: 'large' }), {
    name: 'l',
    data: files.large,
  });
  for (const length of [512, 600, 1300, 2048, 2100, 2560, 3072, 200_000, archive.length - 600]) {
    const { gzip, tree = {} } = extract(scratch(t), gzipSync(archive.subarray(0, length)));
    assertFailed(gzip, 'CORRUPT', 'truncated', 'in.tgz');
    for (const [name, hash] of Object.entries(tree)) assert.equal(hash, sha256(files[name]));
  }
});

test('damaged headers and other formats fail with the cause', (t) => {
  const two = () => tarOf({ name: 'a' }, { name: 'b' }, { name: 'c' });
  for (const [archive, code, fact] of [
    [two().fill(1, 520, 521), 'CORRUPT', 'checksum'],
    [two().fill(0, 512, 1024), 'CORRUPT', 'all zeros'],
    [tarOf({ name: 'a', size: Buffer.alloc(12, 0xff) }), 'CORRUPT', 'size'],
    [tarOf({ name: 'a', size: Buffer.from('00000000x12\0') }), 'CORRUPT', 'size'],
    [tarOf({ name: 'p', type: 'x', data: '99 path=a\n' }, { name: 'a' }), 'CORRUPT', 'pax record'],
    [tarOf(pax({ path: 'a' })), 'CORRUPT', 'truncated'],
    [tarOf({ name: 'p', type: 'L', size: 2 ** 32 }), 'LIMIT_EXCEEDED', 'extension header'],
    [tarOf(...Array(40).fill(pax({ path: 'a' })), { name: 'a' }), 'LIMIT_EXCEEDED', 'extension headers'],
    [prose(2000), 'NOT_AN_ARCHIVE', 'not a tar archive'],
    [Buffer.alloc(0), 'NOT_AN_ARCHIVE', 'not a tar archive'],
  ]) {
    assertFailed(extract(scratch(t), gzipSync(archive)).gzip, code, fact);
  }
});

test('a wrong gzip CRC is found after the end marker, and replaces nothing', (t) => {
  const archive = gzipSync(Buffer.concat([tarOf({ name: 'a', data: 'new' }), Buffer.alloc(3 << 20)]));
  archive[archive.length - 6] ^= 1;
  assertFailed(extract(scratch(t), archive).gzip, 'CORRUPT', 'CRC-32');
  const { gzip, tree } = extract(writeTree(scratch(t), { 'out/a': 'old' }), archive);
  assertFailed(gzip, 'CORRUPT', 'CRC-32');
  assert.deepEqual(tree, { a: sha256('old') });
});

test('names that climb out are refused, and roots are dropped', (t) => {
  const dir = writeTree(scratch(t), { secret: 'mine' });
  for (const entries of [
    [{ name: '../escaped' }],
    [{ name: 'a/../../escaped' }],
    [{ name: '..\\escaped' }],
    [pax({ path: '../escaped' }), { name: 'fine' }],
    [pax({ path: 'a\0b' }), { name: 'fine' }],
    [{ name: 'long', type: 'L', data: '../escaped' }, { name: 'fine' }],
    [{ name: 'hard', type: '1', link: '../secret' }],
  ]) {
    assertFailed(extractEntries(dir, ...entries).gzip, 'UNSAFE_PATH');
  }
  assert.deepEqual(
    Object.keys(readTree(dir)).filter((name) => !/^(in.tgz|out\/)$/.test(name)),
    ['secret'],
  );
  const { tree } = extractEntries(dir, { name: '/a' }, { name: 'C:/b' }, { name: '//host/c' });
  assert.deepEqual(Object.keys(tree).sort(), ['a', 'b', 'host/', 'host/c']);
});

test('links never lead out, and nothing is written through one', posixOnly, (t) => {
  const dir = writeTree(scratch(t), { 'outside/secret': 'mine', 'out/': '' });
  const outside = path.join(dir, 'outside');
  fs.symlinkSync(path.join(outside, 'secret'), path.join(dir, 'out/planted'));
  const { ok, gzip, out, tree } = extractEntries(
    dir,
    { name: 'up', type: '2', link: '../outside' },
    { name: 'up/secret', data: 'theirs' },
    { name: 'absolute', type: '2', link: outside },
    { name: 'here', type: '2', link: '.' },
    { name: 'chain', type: '2', link: 'here/..' },
    { name: 'hard', type: '1', link: path.join(outside, 'secret') },
    { name: 'planted', data: 'theirs', mode: 0o6755 },
    { name: 'early', type: '1', link: 'late' },
    { name: 'late', data: 'late' },
  );
  assert.ok(ok, gzip.LastErrorText);
  const [theirs, late] = ['theirs', 'late'].map(sha256);
  assert.deepEqual(tree, {
    'up/': 'dir',
    'up/secret': theirs,
    here: '-> .',
    planted: theirs,
    early: late,
    late,
  });
  for (const name of ['up', 'absolute', 'chain', 'hard'])
    assert.ok(gzip.LastErrorText.includes(`skipped: ${name}: `));
  assert.equal(fs.statSync(path.join(out, 'planted')).mode & 0o7777, 0o755);

  fs.symlinkSync(outside, path.join(out, 'door'));
  for (const entry of [
    { name: 'door/secret', data: 'theirs' },
    { name: 'copy', type: '1', link: 'door/secret' },
  ]) {
    assertFailed(extractEntries(dir, entry).gzip, 'UNSAFE_PATH');
  }
  assert.deepEqual(readTree(outside), { secret: sha256('mine') });
});

test('a task extracts, reports progress and can be aborted', async (t) => {
  const dir = writeTree(scratch(t), {
    'in.tgz': gzipSync(tarOf({ name: 'a', data: noise(4 << 20) }), { level: 0 }),
  });
  const gzip = new Gzip();
  const start = () => gzip.UnTarGzAsync(path.join(dir, 'in.tgz'), path.join(dir, 'out'), true).toPromise();
  gzip.OnPercentDone = (percent) => percent > 40;
  await assert.rejects(start(), { code: 'ABORTED' });
  assert.deepEqual(readTree(path.join(dir, 'out')), {});
  gzip.OnPercentDone = null;
  assert.equal(await start(), true);
  assert.deepEqual(readTree(path.join(dir, 'out')), { a: sha256(noise(4 << 20)) });
});
