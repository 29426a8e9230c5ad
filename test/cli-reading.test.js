// The commands that read, on every format.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { gzipSync } = require('node:zlib');
const { ARCHIVERS } = require('./support/archives');
const { readTree, scratch, writeTree } = require('./support/files');
const { tarOf } = require('./support/tar');
const { inside } = require('./support/zips');

const CLI = path.join(__dirname, '..', require('../package.json').bin.zipwright);
const command = (cwd, args, input) =>
  spawnSync(process.execPath, [CLI, ...args], { cwd, input, encoding: 'utf8' });
const filesIn = (folder) => Object.keys(readTree(folder)).filter((name) => !name.endsWith('/'));

test('extract, list and test take a lone compressed file, and a ZIP behind a script whatever its name', (t) => {
  const scripted = Buffer.concat([Buffer.from('#!/bin/sh\n'), ARCHIVERS['stored ZIP']({ notes: 'hello' })]);
  const at = inside(writeTree(scratch(t), { 'notes.gz': gzipSync('hello'), 'app.tar': scripted }));
  for (const file of ['notes.gz', 'app.tar']) {
    assert.match(command(at(), ['list', file]).stdout, /^ +5 .* notes\n$/);
    assert.match(command(at(), ['test', file]).stdout, /^Verified 1 entry.* 5 B out/);
    assert.equal(command(at(), ['extract', file, '-d', `${file}-out`]).status, 0);
    assert.equal(fs.readFileSync(at(`${file}-out/notes`), 'utf8'), 'hello');
  }
  assert.equal(command(at(), ['untar', '-O', '-'], scripted).stdout, 'hello');
});

test('a format that is not read is named', (t) => {
  const iso = Buffer.concat([Buffer.alloc(32_768), Buffer.from('\x01CD001'), Buffer.alloc(4090)]);
  const at = inside(writeTree(scratch(t), { disc: iso }));
  for (const [name, code] of [
    ['extract', 'UNSUPPORTED'],
    ['list', 'UNSUPPORTED'],
    ['untar', 'NOT_AN_ARCHIVE'],
  ]) {
    const { status, stderr } = command(at(), [name, 'disc']);
    assert.equal(status, 3);
    assert.match(stderr, new RegExp(`ISO image.*${code}`));
  }
});

for (const kind of ['deflated ZIP', 'tar.gz']) {
  test(`${kind}: a name that is in the archive is no pattern`, (t) => {
    const bytes = ARCHIVERS[kind]({ 'app/i/page.js': '1', 'app/[id]/page.js': '2' });
    const at = inside(writeTree(scratch(t), { archive: bytes }));
    const cases = [
      [['archive', 'app/[id]/page.js'], 'app/[id]/page.js'],
      [['-', 'app/[id]'], 'app/[id]/page.js'],
      [['archive', '-x', 'app/[id]/page.js'], 'app/i/page.js'],
      [['archive', 'app/[ij]/page.js'], 'app/i/page.js'],
    ];
    for (const [index, [words, expected]] of cases.entries()) {
      assert.equal(command(at(), ['extract', '-d', `out${index}`, ...words], bytes).status, 0);
      assert.deepEqual(filesIn(at(`out${index}`)), [expected]);
    }
  });
}

test('a hard link without its first name is extracted from a file, and fails the command from a pipe', (t) => {
  const bytes = tarOf({ name: 'a', data: 'shared' }, { name: 'b', type: '1', link: 'a' });
  const at = inside(writeTree(scratch(t), { 'in.tar': bytes }));
  assert.equal(command(at(), ['untar', 'in.tar', 'b']).status, 0);
  assert.equal(fs.readFileSync(at('b'), 'utf8'), 'shared');
  const { status, stderr } = command(at(), ['untar', '-', 'b', '-C', 'piped'], bytes);
  assert.deepEqual([status, /skipped b: .*target was left out/.test(stderr)], [1, true]);
});
