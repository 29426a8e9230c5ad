// Command lines that could lose or repeat data without a word.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { openZip, tar, zip, zipBuffer } = require('..');
const { scratch, writeTree } = require('./support/files');

const CLI = path.join(__dirname, '..', require('../package.json').bin.zipwright);
const zipwright = (cwd, ...args) => spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: 'utf8' });

test('untar -xzf leaves nothing out, and an empty pattern is refused', async (t) => {
  const folder = scratch(t);
  await tar([{ name: 'zf', data: 'kept' }], path.join(folder, 'a.tgz'));
  assert.equal(zipwright(folder, 'untar', '-xzf', 'a.tgz').status, 0);
  assert.equal(fs.readFileSync(path.join(folder, 'zf'), 'utf8'), 'kept');
  assert.equal(zipwright(folder, 'zip', 'a.zip', 'zf', '-x', '').status, 2);
});

test('unzip -p wants the password before it prints anything', async (t) => {
  const folder = scratch(t);
  const reader = await openZip(await zipBuffer([{ name: 'b', data: 'secret' }], { password: 'p' }));
  await zip([{ name: 'a', data: 'open' }, { entry: reader.get('b') }], path.join(folder, 'a.zip'));
  await reader.close();
  const { status, stdout } = zipwright(folder, 'unzip', '-p', 'a.zip');
  assert.deepEqual([status, stdout], [4, '']);
  assert.equal(zipwright(folder, 'unzip', '-p', 'a.zip', 'a').stdout, 'open');
});

test('two folders that come to one name both go in', async (t) => {
  const folder = writeTree(scratch(t), { 'd/outer': '1', 'in/d/inner': '2' });
  assert.equal(zipwright(path.join(folder, 'in'), 'zip', '../a.zip', 'd', './d', '../d').status, 0);
  const reader = await openZip(path.join(folder, 'a.zip'));
  const files = reader.entries.filter(({ type }) => type === 'file').map(({ name }) => name);
  await reader.close();
  assert.deepEqual(files, ['d/inner', 'd/outer']);
});
