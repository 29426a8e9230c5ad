// Extracting a new version over an old one, in which a path was of another type.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { untar } = require('zipwright');
const { command, EVERY_EXTRACTOR } = require('./support/every-extractor');
const { EXTRACTORS, plainTar, textsIn } = require('./support/extracting');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const { tarOf } = require('./support/tar');
const { posixOnly } = require('./support/tools');
const { inside } = require('./support/zips');

const OTHER = [{ name: 'other/kept', data: 'kept' }];
const OTHER_TREE = { 'other/': 'dir', 'other/kept': sha256('kept') };
/** The entries that make `x` of each type, and the tree that they give. */
const FORMS = {
  file: [[{ name: 'x', data: 'file' }], { x: sha256('file') }],
  'long file': [[{ name: 'x', data: 'x'.repeat(2_200_000) }], { x: sha256('x'.repeat(2_200_000)) }],
  link: [[{ name: 'x', link: 'other' }], { x: '-> other' }],
  'empty folder': [[{ name: 'x/' }], { 'x/': 'dir' }],
  folder: [[{ name: 'x/' }, { name: 'x/in', data: 'in' }], { 'x/': 'dir', 'x/in': sha256('in') }],
  'implied folder': [
    [{ name: 'x/y/in', data: 'in' }],
    { 'x/': 'dir', 'x/y/': 'dir', 'x/y/in': sha256('in') },
  ],
};

for (const [name, extract] of Object.entries(EVERY_EXTRACTOR)) {
  test(`${name} replaces a file, a link or an empty folder by anything`, posixOnly, async (t) => {
    for (const old of ['file', 'link', 'empty folder']) {
      for (const [form, [entries, tree]] of Object.entries(FORMS)) {
        const to = inside(scratch(t))('to');
        await extract([...OTHER, ...FORMS[old][0]], to);
        await extract(entries, to);
        assert.deepEqual(readTree(to), { ...OTHER_TREE, ...tree }, `${old} to ${form}`);
      }
    }
  });

  test(`${name} never removes a folder with contents`, posixOnly, async (t) => {
    const to = inside(writeTree(scratch(t), { 'to/x/mine': 'mine' }))('to');
    await assert.rejects(extract(FORMS.file[0], to), { code: 'EISDIR' });
    await extract([{ name: 'x', link: '.' }], to);
    assert.deepEqual(readTree(to), { 'x/': 'dir', 'x/mine': sha256('mine') });
  });

  test(`${name} replaces a link that leads outside, and does not follow it`, posixOnly, async (t) => {
    const at = inside(writeTree(scratch(t), { 'outside/in': 'mine', 'to/': '' }));
    fs.symlinkSync(at('outside'), at('to/x'));
    await assert.rejects(extract([{ name: 'x/in', data: 'theirs' }], at('to')), { code: 'UNSAFE_PATH' });
    await extract(FORMS.folder[0], at('to'));
    assert.deepEqual([readTree(at('to')), textsIn(at('outside'))], [FORMS.folder[1], { in: 'mine' }]);
  });
}

for (const [name, extract] of Object.entries(EXTRACTORS)) {
  test(
    `${name}: of two types for one path in an archive, the later wins, with a warning`,
    posixOnly,
    async (t) => {
      for (const first of ['file', 'link', 'empty folder']) {
        for (const second of ['file', 'link', 'empty folder', 'folder']) {
          if (first === second || (first === 'empty folder' && second === 'folder')) continue;
          const to = scratch(t);
          const { skipped, warnings } = await extract(
            [...OTHER, ...FORMS[first][0], ...FORMS[second][0]],
            to,
          );
          assert.deepEqual(readTree(to), { ...OTHER_TREE, ...FORMS[second][1] }, `${first}, ${second}`);
          assert.deepEqual(
            [skipped, warnings.map((warning) => warning.name)],
            [[], ['x']],
            `${first}, ${second}`,
          );
        }
      }
    },
  );

  test(`${name}: without overwrite, nothing is replaced by another type`, posixOnly, async (t) => {
    const to = writeTree(scratch(t), { x: 'mine', 'y/': '' });
    const entries = [{ name: 'x/' }, { name: 'y', data: 'theirs' }];
    const { skipped } = await extract(entries, to, { overwrite: false, keepGoing: true });
    assert.deepEqual([skipped.length, readTree(to)], [2, { x: sha256('mine'), 'y/': 'dir' }]);
  });

  test(`${name}: replacing an empty folder cannot turn an earlier link outwards`, posixOnly, async (t) => {
    const at = inside(writeTree(scratch(t), { secret: 'mine' }));
    const first = [{ name: 'a/b/' }, { name: 'trap', link: 'a/b/../secret' }];
    const second = [{ name: 'a/b', link: '..' }];
    for (const [to, archives] of [
      ['in turn', [first, second]],
      ['at once', [[...first, ...second]]],
    ]) {
      for (const entries of archives) await extract(entries, at(to));
      assert.deepEqual(textsIn(at(to)), { 'a/b': '-> ..' });
    }
  });
}

test('a hard link replaces an empty folder', posixOnly, async (t) => {
  const to = writeTree(scratch(t), { 'x/': '' });
  await untar(tarOf({ name: 'a', data: 'a' }, { name: 'x', type: '1', link: 'a' }), to);
  assert.deepEqual([textsIn(to), fs.statSync(`${to}/x`).nlink], [{ a: 'a', x: 'a' }, 2]);
});

test('the command extracts over paths of other types', posixOnly, (t) => {
  const entries = [{ name: 'was-file/' }, { name: 'was-folder', data: 'new' }];
  for (const [verb, bytes, flag] of [
    ['unzip', rawZip(entries), '-d'],
    ['untar', plainTar(entries), '-C'],
  ]) {
    const at = inside(writeTree(scratch(t), { archive: bytes, 'to/was-file': 'old', 'to/was-folder/': '' }));
    const { status, stderr } = command([
      verb,
      at('archive'),
      flag,
      at('to'),
      ...(verb === 'unzip' ? ['-o'] : []),
    ]);
    assert.equal(status, 0, stderr);
    assert.deepEqual(readTree(at('to')), { 'was-file/': 'dir', 'was-folder': sha256('new') });
  }
});
