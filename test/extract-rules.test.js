const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { untar, unzip } = require('zipwright');
const { asPlainUser, inChild } = require('./support/children');
const { EXTRACTORS, textsIn } = require('./support/extracting');
const { scratch } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const { tarOf } = require('./support/tar');
const { posixOnly } = require('./support/tools');
const { inside, ok, opened } = require('./support/zips');
const { codesOf } = require('./support/failures');

const named = (...names) => names.map((name) => ({ name, data: name.endsWith('/') ? '' : name }));
const namesIn = (remarks) => remarks.map(({ name }) => name);

for (const [format, extract] of Object.entries(EXTRACTORS)) {
  test(
    `${format}: nothing is world-writable unless umask allows it, and folders can be entered`,
    posixOnly,
    async (t) => {
      const before = process.umask(0);
      t.after(() => process.umask(before));
      const entries = [
        { name: 'open/', mode: 0o40777 },
        { name: 'shut/', mode: 0o40666 },
        { name: 'shut/a', mode: 0o100666 },
        { name: 'implied/b', mode: 0o100777 },
      ];
      for (const [umask, expected] of [
        [undefined, [0o775, 0o764, 0o664, 0o775, 0o775]],
        [0, [0o777, 0o766, 0o666, 0o777, 0o777]],
        [0o077, [0o700, 0o700, 0o600, 0o700, 0o700]],
      ]) {
        const at = inside(scratch(t));
        await extract(entries, at(), { umask });
        const modes = ['open', 'shut', 'shut/a', 'implied', 'implied/b'].map(
          (name) => fs.statSync(at(name)).mode & 0o777,
        );
        assert.deepEqual(modes, expected);
      }
      await assert.rejects(extract(entries, scratch(t), { umask: 0o1000 }), RangeError);
    },
  );

  test(
    `${format}: keepGoing does the rest and lists each failure, but a limit still stops it`,
    posixOnly,
    async (t) => {
      const long = 'x'.repeat(300);
      const entries = named('a', '../up', long, `${long}/below`, 'folder/b', 'folder', '.', 'z');
      await assert.rejects(extract(entries, scratch(t)), { code: 'UNSAFE_PATH' });
      const to = scratch(t);
      const summary = await extract(entries, to, { keepGoing: true });
      assert.deepEqual(codesOf(summary), [
        ['../up', 'UNSAFE_PATH'],
        [long, 'ENAMETOOLONG'],
        [`${long}/below`, 'ENAMETOOLONG'],
        ['folder', 'EISDIR'],
        ['.', 'UNSAFE_PATH'],
      ]);
      assert.deepEqual([summary.entries, textsIn(to)], [3, { a: 'a', 'folder/b': 'folder/b', z: 'z' }]);
      const limited = extract(entries, scratch(t), { keepGoing: true, limits: { maxEntrySize: 100 } });
      await assert.rejects(limited, { code: 'LIMIT_EXCEEDED' });
      await assert.rejects(extract(named('a', 'b'), `${to}/a/below`, { keepGoing: true }), {
        code: 'ENOTDIR',
      });
    },
  );

  test(`${format}: a dropped root and two names for one file are warned of`, async (t) => {
    const to = scratch(t);
    const { warnings } = await extract(named('a/b', '/root', 'a//./b', 'plain'), to);
    assert.deepEqual(namesIn(warnings), ['/root', 'a/b']);
    assert.match(warnings[1].reason, /same name/);
    assert.deepEqual(textsIn(to), { 'a/b': 'a//./b', root: '/root', plain: 'plain' });
    assert.deepEqual((await extract(named('a/b', 'plain'), to)).warnings, []);
  });

  test(`${format}: include, exclude, strip and map work together`, async (t) => {
    const at = inside(scratch(t));
    const entries = named('top/', 'top/a.js', 'top/b.txt', 'top/lib/c.js', 'top/test/d.js', 'loose.js');
    const summary = await extract(entries, at(), {
      include: '**/*.js',
      exclude: 'top/test',
      strip: 1,
      map: ({ name }) => (name === 'a.js' ? { name: 'new/A.js', mtime: 1e12, mode: 0o600 } : undefined),
    });
    assert.deepEqual(textsIn(at()), { 'new/A.js': 'top/a.js', 'lib/c.js': 'top/lib/c.js' });
    assert.deepEqual(summary.skipped, [{ name: 'loose.js', reason: 'a strip of 1 leaves it no name' }]);
    const { mtimeMs, mode } = fs.statSync(at('new/A.js'));
    assert.equal(mtimeMs, 1e12);
    if (!posixOnly.skip) assert.equal(mode & 0o777, 0o600);
  });

  test(`${format}: globs are not tried on a name that is too deep`, async (t) => {
    const deep = extract([{ name: `${'a/'.repeat(30_000)}b` }], scratch(t), { include: 'c' });
    await assert.rejects(deep, { code: 'LIMIT_EXCEEDED', message: /512 levels/ });
  });

  test(`${format}: renamed entries and links are confined`, posixOnly, async (t) => {
    const at = inside(scratch(t));
    for (const name of ['../out', 'a/../../out', '..\\out', ''])
      await assert.rejects(extract(named('a'), at('to'), { map: () => ({ name }) }), { code: 'UNSAFE_PATH' });
    const links = [{ name: 'top/up', link: '../top' }, { name: 'top/in', link: 'a' }, ...named('top/a')];
    assert.deepEqual(namesIn((await extract(links, at('to'), { strip: 1 })).skipped), ['up']);
    assert.deepEqual(textsIn(at()), { 'to/a': 'top/a', 'to/in': '-> a' });
  });
}

test('a hard link follows its target to a new name, and never finds another file there', async (t) => {
  const archive = tarOf(
    { name: 'p/x', data: 'p' },
    { name: 'q/x', data: 'q' },
    { name: 'q/toP', type: '1', link: 'p/x' },
    { name: 'q/toQ', type: '1', link: './q/x' },
  );
  const at = inside(scratch(t));
  const map = ({ name }) => ({ name: `new/${name}` });
  const { skipped } = await untar(archive, at(), { exclude: 'p', strip: 1, map });
  assert.deepEqual([namesIn(skipped), textsIn(at())], [[], { 'new/x': 'q', 'new/toQ': 'q', 'new/toP': 'p' }]);
  assert.equal(fs.statSync(at('new/x')).ino, fs.statSync(at('new/toQ')).ino);
});

test('keepGoing passes over damaged, locked and nameless ZIP entries', async (t) => {
  const to = scratch(t);
  const archive = rawZip([
    { name: '' },
    { name: 'bad', data: 'x', crc: 1 },
    { name: 'large', data: Buffer.alloc(3 << 20), method: 8, crc: 1 },
    { name: 'link', link: 'a', crc: 1 },
    { name: 'odd', method: 77 },
    { name: 'locked', data: 'x'.repeat(20), flags: 1 },
    ...named('a'),
  ]);
  assert.deepEqual(codesOf(await unzip(archive, to, { keepGoing: true })), [
    ['', 'UNSAFE_PATH'],
    ['bad', 'CORRUPT'],
    ['large', 'CORRUPT'],
    ['link', 'CORRUPT'],
    ['odd', 'UNSUPPORTED'],
    ['locked', 'PASSWORD_REQUIRED'],
  ]);
  assert.deepEqual(textsIn(to), { a: 'a' });
});

test('an empty entry with others inside it is a folder, wherever it stands', async (t) => {
  const archive = rawZip([
    { name: 'd' },
    ...named('d/e/a'),
    { name: 'd/e', mode: 0o100644 },
    { name: 'empty' },
  ]);
  const [first, second] = [scratch(t), scratch(t)];
  assert.deepEqual(namesIn((await unzip(archive, first)).warnings), ['d', 'd/e']);
  const zip = opened(archive);
  assert.equal(ok(zip, zip.Unzip(second)), 2);
  assert.match(zip.LastErrorText, /warning: d: .*folder/);
  for (const to of [first, second]) assert.deepEqual(textsIn(to), { 'd/e/a': 'd/e/a', empty: '' });
});

test('what the ZIP reader tolerated is a warning', async (t) => {
  const { warnings } = await unzip(Buffer.concat([rawZip(named('a')), Buffer.from('junk')]), scratch(t));
  assert.match(warnings[0].reason, /4 bytes follow/);
});

test('a long list of entries is extracted whole and in order', async (t) => {
  const to = scratch(t);
  const entries = Array.from({ length: 5000 }, (_, i) => ({ name: `${i % 3}`, data: `${i}` }));
  const summary = await EXTRACTORS.untar(entries, to, { overwrite: false });
  assert.deepEqual([summary.skipped.length, summary.warnings.length], [4997, 1001]);
  assert.match(summary.warnings.at(-1).reason, /3997 more/);
  let seen = 0;
  await EXTRACTORS.unzip(entries, to, { filter: () => ++seen % 1000 === 0 });
  assert.deepEqual(textsIn(to), { 0: '3999', 1: '4999', 2: '2999' });
});

async function untarAsUser(to) {
  const { untar } = require('zipwright');
  const archive = require('./support/tar').tarOf({ name: 'a', data: 'a' });
  // Loads the addon while the project's folder can still be read.
  await untar(archive, to, { filter: () => false });
  if (process.getuid() === 0) process.setuid(65534);
  return untar(archive, to);
}

test('untar writes into a folder that it may not list', asPlainUser, (t) => {
  const to = scratch(t);
  fs.chmodSync(to, 0o333);
  const { entries } = inChild(untarAsUser, [to]);
  fs.chmodSync(to, 0o700);
  assert.deepEqual([entries, textsIn(to)], [1, { a: 'a' }]);
});
