// `{ entry }`, from every way of reading into every writer.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { test } = require('node:test');
const { gzipSync } = require('node:zlib');
const { openArchive, readArchive, sevenZip, tar, zip, zipBuffer, zipSize } = require('zipwright');
const { noise } = require('./support/data');
const { asRoot, describeTree, EVERYTHING, faithfulTree } = require('./support/faithful-tree');
const { readTree, scratch, writeTree } = require('./support/files');
const { pax, tarOf } = require('./support/tar');
const { outlineOf } = require('./support/tar-reading');
const { needsTools, run } = require('./support/tools');
const { inside } = require('./support/zips');

/** Each hands the archive's entries to `write`, as `{ entry }`. */
const READERS = {
  async openArchive(archive, write) {
    const reader = await openArchive(archive);
    return write(reader.entries.map((entry) => ({ entry }))).finally(() => reader.close());
  },
  readArchive(archive, write) {
    async function* copies() {
      for await (const entry of readArchive(archive)) yield { entry };
    }
    return write(copies());
  },
};

const LINKED = tarOf(
  { name: './', type: '5' },
  { name: './a', data: 'shared' },
  { name: './b', type: '1', link: './a' },
  { name: './c', type: '1', link: './a' },
  { name: './link', type: '2', link: 'a' },
  { name: './twin', type: '1', link: './link' },
  { name: './tty', type: '3' },
);

for (const [how, copy] of Object.entries(READERS)) {
  test(`${how}: a tar copied into a tar loses nothing`, asRoot, async (t) => {
    const at = inside(writeTree(scratch(t), { 'out/': '' }));
    const original = describeTree(faithfulTree(at('tree')));
    run('tar', ['-czf', at('a.tgz'), '--format=pax', '--xattrs', '-C', at('tree'), '.']);
    const { skipped, warnings } = await copy(at('a.tgz'), (entries) => tar(entries, at('b.tar')));
    run('tar', ['-xpf', at('b.tar'), '--xattrs', '-C', at('out')]);
    assert.deepEqual([describeTree(at('out')), skipped, warnings], [original, [], []]);
  });

  test(
    `${how}: every format is copied into every other, with links, modes and times`,
    needsTools,
    async (t) => {
      const at = inside(
        writeTree(scratch(t), {
          'in/d/run': 'run',
          'in/long': noise(1_200_000),
          'in/empty': '',
          'in/e/': '',
        }),
      );
      fs.chmodSync(at('in/d/run'), 0o750);
      fs.utimesSync(at('in/d/run'), 1.5e9, 1.5e9);
      fs.symlinkSync('d/run', at('in/link'));
      const writers = { tar, zip, '7z': sevenZip };
      for (const [from, make] of Object.entries(writers)) {
        // A ZIP that arrives shows no modes or links; the next test covers it.
        if (from === 'zip' && how === 'readArchive') continue;
        await make(at('in'), at(`a.${from}`), { level: from === 'tar' ? undefined : 1 });
        for (const [to, write] of Object.entries(writers)) {
          const out = writeTree(at(`${from}-${to}`), { './': '' });
          await copy(at(`a.${from}`), (entries) =>
            write(entries, at(`b.${to}`), to === '7z' ? { level: 0 } : {}),
          );
          run('bsdtar', ['-xpf', at(`b.${to}`), '-C', out]);
          const { mode, mtimeMs } = fs.statSync(`${out}/d/run`);
          assert.deepEqual(
            [readTree(out), mode & 0o777, mtimeMs],
            [readTree(at('in')), 0o750, 1.5e12],
            `${from} to ${to}`,
          );
        }
      }
    },
  );

  test(
    `${how}: hard links follow a renamed target, and stand in for one that is left out`,
    needsTools,
    async (t) => {
      const at = inside(scratch(t));
      const copied = async (options) => {
        const { skipped } = await copy(gzipSync(LINKED), (entries) => tar(entries, at('a.tar'), options));
        assert.deepEqual(
          skipped.map(({ name }) => name),
          ['tty'],
        );
        return outlineOf(at('a.tar')).slice(1);
      };
      const links = [
        ['link', '-> a'],
        ['twin', '-> a'],
      ];
      const map = ({ name }) => ({ name: name === 'a' ? 'moved' : name });
      assert.deepEqual(await copied({ map }), [
        ['moved', 'shared'],
        ['b', '= moved'],
        ['c', '= moved'],
        ...links,
      ]);
      assert.deepEqual(await copied({ exclude: 'a' }), [['b', 'shared'], ['c', '= b'], ...links]);
      assert.deepEqual(await copied({ hardLinks: false }), [
        ['a', 'shared'],
        ['b', 'shared'],
        ['c', 'shared'],
        ...links,
      ]);
      await copy(LINKED, (entries) => zip(entries, at('a.zip')));
      assert.equal(run('unzip', ['-Z1', at('a.zip')]).toString(), 'a\nb\nc\nlink\ntwin\n');
      assert.equal(run('unzip', ['-p', at('a.zip')]).toString(), 'sharedsharedsharedaa');
    },
  );

  test(`${how}: a damaged source fails the copy, and leaves no file`, async (t) => {
    const at = inside(scratch(t));
    const damaged = gzipSync(tarOf({ name: 'a', data: noise(200_000) })).subarray(0, 150_000);
    await assert.rejects(
      copy(damaged, (entries) => zip(entries, at('a.zip'))),
      { code: 'CORRUPT' },
    );
    const climbing = tarOf({ name: '../a' });
    await assert.rejects(
      copy(climbing, (entries) => tar(entries, at('a.tar'))),
      { code: 'UNSAFE_PATH' },
    );
    assert.deepEqual(fs.readdirSync(at()), []);
  });
}

test('what a copy cannot keep is reported', needsTools, async (t) => {
  const at = inside(scratch(t));
  const reasons = ({ warnings }) => warnings.map(({ reason }) => reason).join('\n');
  const rich = tarOf(pax({ uid: 5, 'SCHILY.xattr.user.a': 'x' }), { name: '/a', data: 'a' });
  assert.match(
    reasons(await READERS.openArchive(rich, (all) => zip(all, at('a.zip')))),
    /^a ZIP .* attributes[^\n]*$/,
  );
  assert.match(
    reasons(await READERS.openArchive(rich, (all) => sevenZip(all, at('a.7z')))),
    /attributes.*\n.*owner/,
  );
  assert.match(
    reasons(await READERS.readArchive(at('a.zip'), (all) => tar(all, at('a.tar')))),
    /modes .* openArchive/,
  );
  assert.deepEqual(outlineOf(at('a.tar')), [['a', 'a']]);
  const once = READERS.readArchive(Readable.from([LINKED]), (all) => zip(all, at('b.zip')));
  await assert.rejects(once, { code: 'UNSUPPORTED', entry: 'b', message: /openArchive/ });
});

test("a ZIP's owners go into a tar only with preserve", async (t) => {
  const at = inside(scratch(t));
  const archive = await zipBuffer([{ name: 'a', data: 'a', uid: 5, gid: 6 }]);
  for (const [write, options, expected] of [
    [tar, {}, [0, 0]],
    [tar, { preserve: EVERYTHING }, [5, 6]],
    [zip, {}, [5, 6]],
    [zip, { map: () => ({ gid: 7 }) }, [5, 7]],
  ]) {
    await READERS.openArchive(archive, (entries) => write(entries, at('out'), options));
    const owners = await READERS.openArchive(at('out'), async ([{ entry }]) => [entry.uid, entry.gid]);
    assert.deepEqual(owners, expected);
  }
});

test('an entry that can no longer be read is refused, and zipSize needs no reading', async (t) => {
  const at = inside(scratch(t));
  const archive = tarOf({ name: 'a', data: 'alpha' }, { name: 'b', data: 'beta' });
  const passed = [];
  for await (const entry of readArchive(archive)) passed.push({ entry });
  await assert.rejects(tar(passed, at('a.tar')), { code: 'EINVAL', message: /moved past/ });
  const closed = await READERS.openArchive(archive, async (entries) => {
    assert.ok((await zipSize(entries, { level: 0 })) > 9);
    return entries;
  });
  await assert.rejects(tar(closed, at('a.tar')), { code: 'EBADF' });
  await assert.rejects(tar([{ entry: { ...closed[0].entry } }], at('a.tar')), TypeError);
});
