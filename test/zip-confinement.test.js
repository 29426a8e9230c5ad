const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { assertFailed } = require('./support/failures');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const { posixOnly } = require('./support/tools');
const { inside, opened, zipBytes } = require('./support/zips');

function destination(t) {
  const at = inside(writeTree(scratch(t), { 'outside/victim': 'untouched', 'dest/': '' }));
  const assertNothingEscaped = () => {
    const beyond = Object.entries(readTree(at())).filter(([name]) => !name.startsWith('dest/'));
    assert.deepEqual(Object.fromEntries(beyond), {
      'outside/': 'dir',
      'outside/victim': sha256('untouched'),
    });
  };
  return { at, assertNothingEscaped };
}

test('a name that climbs out fails before anything is written', (t) => {
  const { at, assertNothingEscaped } = destination(t);
  for (const name of [
    '../outside/victim',
    'a/../../x',
    '..\\x',
    '/../x',
    'C:\\..\\x',
    '..',
    '../dest/x',
    'nul\0byte',
    '',
    '.',
  ]) {
    const zip = opened(
      rawZip([
        { name: 'fine', data: 'x' },
        { name, data: 'evil' },
      ]),
    );
    assert.equal(zip.Unzip(at('dest')), -1, name);
    assertFailed(zip, 'UNSAFE_PATH');
    assert.equal(zip.GetEntryByIndex(1).Extract(at('dest')), false);
  }
  assert.deepEqual(fs.readdirSync(at('dest')), []);
  assertNothingEscaped();
});

test('absolute, drive and UNC names land inside', (t) => {
  const to = scratch(t);
  const names = ['/abs/a', 'C:\\drive\\b', '\\\\host\\share\\c', '\\\\?\\D:\\long\\d', 'x/../e', '..dots/f'];
  assert.equal(opened(rawZip(names.map((name) => ({ name })))).Unzip(to), 6);
  assert.deepEqual(
    Object.keys(readTree(to))
      .filter((name) => !name.endsWith('/'))
      .sort(),
    ['..dots/f', 'abs/a', 'drive/b', 'e', 'host/share/c', 'long/d'],
  );
});

test('a name that is too deep is refused', (t) => {
  const zip = opened(rawZip([{ name: `${'d/'.repeat(30_000)}x` }]));
  assert.equal(zip.Unzip(scratch(t)), -1);
  assertFailed(zip, 'LIMIT_EXCEEDED', '512');
  assert.ok(zip.GetDirectoryAsXML().includes('<file>x</file>'));
});

test('links that stay inside are made, and the others are skipped and reported', posixOnly, (t) => {
  const { at, assertNothingEscaped } = destination(t);
  fs.symlinkSync('../outside', at('dest/existing'));
  const inward = {
    self: '.',
    'sub/up': '..',
    'sub/side': '../sub/../file',
    dangling: 'no/such',
    chain: 'sub/up/file',
  };
  const outward = {
    abs: at('outside'),
    parent: '..',
    'sub/far': '../../outside',
    viaSelf: 'self/..',
    viaUp: 'sub/up/../outside',
    viaExisting: 'existing/victim',
    viaBoth: 'self/existing',
    viaMissing: 'later/../..',
    long: 'x/'.repeat(3000),
    nul: '.\0/..',
  };
  const links = Object.entries({ ...outward, ...inward }).map(([name, link]) => ({ name, link }));
  const zip = opened(rawZip([...links, { name: 'file', data: 'x' }]));
  assert.equal(zip.Unzip(at('dest')), 6);
  for (const name of Object.keys(outward))
    assert.ok(zip.LastErrorText.includes(`skipped: ${name}: the link does not stay inside`), name);
  const made = Object.entries(readTree(at('dest'))).filter(([, what]) => what.startsWith('->'));
  assert.deepEqual(Object.fromEntries(made.map(([name, what]) => [name, what.slice(3)])), {
    ...inward,
    existing: '../outside',
  });
  assertNothingEscaped();
});

test('nothing is written through a link in the archive', posixOnly, (t) => {
  const { at, assertNothingEscaped } = destination(t);
  const entries = [
    { name: 'dir', link: '../outside' },
    { name: 'dir/victim', data: 'evil' },
    { name: 'file', link: '../outside/victim' },
    { name: 'file', data: 'evil' },
  ];
  assert.equal(opened(rawZip(entries)).Unzip(at('dest')), 2);
  assert.deepEqual(readTree(at('dest')), {
    'dir/': 'dir',
    'dir/victim': sha256('evil'),
    file: sha256('evil'),
  });
  assertNothingEscaped();
});

test('nothing is written through a link that was in the destination', posixOnly, (t) => {
  const { at, assertNothingEscaped } = destination(t);
  fs.symlinkSync('../outside', at('dest/dir'));
  fs.symlinkSync('../outside/victim', at('dest/soft'));
  fs.linkSync(at('outside/victim'), at('dest/hard'));
  assert.equal(opened(zipBytes({ soft: 'new', hard: 'new' })).Unzip(at('dest')), 2);
  const zip = opened(zipBytes({ 'dir/victim': 'evil' }));
  assert.equal(zip.Unzip(at('dest')), -1);
  assertFailed(zip, 'UNSAFE_PATH', 'symbolic link');
  assert.equal(opened(zipBytes({ 'dir/': '' })).Unzip(at('dest')), 0);
  assert.ok(fs.lstatSync(at('dest/dir')).isDirectory());
  assertNothingEscaped();
});

test('a directory swapped for a link during extraction is not followed', posixOnly, (t) => {
  const { at, assertNothingEscaped } = destination(t);
  const zip = opened(rawZip(Array.from({ length: 400 }, (_, i) => ({ name: `dir/${i}`, data: 'x' }))));
  zip.OnFileUnzipped = () => {
    if (fs.existsSync(at('dest/moved'))) return;
    fs.renameSync(at('dest/dir'), at('dest/moved'));
    fs.symlinkSync('../outside', at('dest/dir'));
  };
  assert.equal(zip.Unzip(at('dest')), -1);
  assertFailed(zip, 'UNSAFE_PATH');
  assertNothingEscaped();
});
