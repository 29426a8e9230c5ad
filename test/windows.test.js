// What only Windows has. scripts/windows.sh runs these under Wine.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { features, Zip } = require('zipwright');
const { assertFailed } = require('./support/failures');
const { readTree, scratch, writeTree } = require('./support/files');
const { notUnderWine, onWindows, run } = require('./support/tools');

const DOS = { readOnly: 0x01, hidden: 0x02, system: 0x04 };

function zipOf(files) {
  const zip = new Zip();
  for (const [name, text] of Object.entries(files)) assert.ok(zip.AddString(name, text, 'utf-8'));
  return zip;
}

/** An archive of one entry, with these external attributes, opened. */
function withAttributes(name, text, attributes) {
  const bytes = zipOf({ [name]: text }).WriteToMemory();
  const record = bytes.lastIndexOf('PK\x01\x02');
  bytes[record + 5] = attributes > 0xffff ? 3 : 0;
  bytes.writeUInt32LE(attributes, record + 38);
  const zip = new Zip();
  assert.ok(zip.OpenFromMemory(bytes));
  return zip;
}

function namesTaken(dir, ...flags) {
  const zip = new Zip();
  assert.ok(zip.AppendFilesEx(path.join(dir, '*'), true, false, ...flags), zip.LastErrorText);
  return zip.GetDirectoryAsXML().match(/\w+\.txt/g) ?? [];
}

describe('on Windows', { skip: !onWindows && 'needs Windows' }, () => {
  test('devices, streams, and names that Windows would alter are refused before anything is written', (t) => {
    const dir = scratch(t);
    const names = [
      'NUL',
      'a/con.txt',
      'aux .tar.gz',
      'COM1',
      'lpt²',
      'CONOUT$',
      'a.txt:stream',
      'C:relative',
      'dot.',
      'space /a',
      '.. /a',
      'a*',
      'a\x01',
    ];
    for (const name of names) {
      const zip = zipOf({ 'first.txt': 'a', [name]: 'b' });
      assert.equal(zip.Unzip(dir), -1, name);
      assertFailed(zip, 'UNSAFE_PATH');
    }
    assert.deepEqual(fs.readdirSync(dir), []);
    assert.equal(zipOf({ 'null.txt': '', com10: '', '.con': '', ' a': '' }).Unzip(dir), 4);
  });

  test('long paths, in any script, go in and out', (t) => {
    const name = `${`${'ü文😀'.repeat(10)}/`.repeat(12)}a.txt`;
    const source = writeTree(scratch(t), { [name]: 'deep' });
    const deep = path.join(scratch(t), 'd'.repeat(200), 'e'.repeat(200));
    fs.mkdirSync(deep, { recursive: true });
    const zip = Object.assign(new Zip(), { FileName: path.join(deep, 'a.zip') });
    assert.ok(zip.AppendFiles(path.join(source, '*'), true) && zip.WriteZip(), zip.LastErrorText);
    assert.equal(zip.Unzip(path.join(deep, 'new', 'out')), 1, zip.LastErrorText);
    zip.CloseZip();
    assert.deepEqual(readTree(path.join(deep, 'new', 'out')), readTree(source));
  });

  test('of names that differ only in case, the last wins', (t) => {
    const dir = scratch(t);
    zipOf({ 'Dir/É.txt': 'first', 'dir/é.TXT': 'last' }).Unzip(dir);
    assert.equal(Object.keys(readTree(dir)).length, 2);
    assert.equal(fs.readFileSync(path.join(dir, 'dir/é.txt'), 'utf8'), 'last');
  });

  test('an archive is replaced while a reader has it open, and the reader keeps the old one', (t) => {
    const dir = scratch(t);
    const FileName = path.join(dir, 'a.zip');
    assert.ok(Object.assign(zipOf({ 'old.txt': 'old' }), { FileName }).WriteZipAndClose());
    const reader = new Zip();
    assert.ok(reader.OpenZip(FileName));
    const writer = Object.assign(zipOf({ 'new.txt': 'new' }), { FileName });
    assert.ok(writer.WriteZipAndClose(), writer.LastErrorText);
    assert.equal(reader.Unzip(path.join(dir, 'out')), 1);
    assert.ok(reader.OpenZip(FileName));
    assert.equal(reader.Unzip(path.join(dir, 'out')), 1);
    reader.CloseZip();
    assert.deepEqual(Object.keys(readTree(dir)).sort(), ['a.zip', 'out/', 'out/new.txt', 'out/old.txt']);
  });

  test('a read-only entry stays so unless ClearReadOnlyAttr is set, and can be replaced', (t) => {
    const dir = scratch(t);
    const zip = withAttributes('a.txt', 'a', DOS.readOnly);
    for (const clear of [false, false, true]) {
      zip.ClearReadOnlyAttr = clear;
      assert.equal(zip.Unzip(dir), 1, zip.LastErrorText);
      assert.equal((fs.statSync(path.join(dir, 'a.txt')).mode & 0o200) !== 0, clear);
    }
    assert.deepEqual(fs.readdirSync(dir), ['a.txt']);
  });

  test('hidden and system files get their attributes, and AppendFilesEx can leave them out', (t) => {
    const dir = writeTree(scratch(t), { 'plain.txt': 'a' });
    withAttributes('hidden.txt', 'b', DOS.hidden).Unzip(dir);
    withAttributes('system.txt', 'c', DOS.system).Unzip(dir);
    assert.deepEqual(namesTaken(dir, false, false, false), ['plain.txt']);
    assert.deepEqual(namesTaken(dir, false, true, false), ['hidden.txt', 'plain.txt']);
    assert.deepEqual(namesTaken(dir, false, false, true), ['plain.txt', 'system.txt']);
  });

  test('ClearArchiveAttribute keeps a file out of the next archiveOnly run', notUnderWine, (t) => {
    const dir = writeTree(scratch(t), { 'saved.txt': 'a' });
    const zip = Object.assign(new Zip(), { ClearArchiveAttribute: true });
    assert.ok(zip.AppendFiles(path.join(dir, '*'), false) && zip.WriteToMemory());
    writeTree(dir, { 'changed.txt': 'b' });
    assert.deepEqual(namesTaken(dir, true, true, true), ['changed.txt']);
    assert.doesNotMatch(run('attrib', [path.join(dir, 'saved.txt')]).toString(), /^A /);
  });

  test('a symbolic link is made, or else skipped and reported', (t) => {
    const dir = writeTree(scratch(t), { 'a.txt': 'a' });
    const zip = withAttributes('link', 'a.txt', 0o120777 * 0x10000);
    if (zip.Unzip(dir) === 1) return assert.equal(fs.readlinkSync(path.join(dir, 'link')), 'a.txt');
    assert.match(zip.LastErrorText, /skipped: link: .*cannot create symbolic links.*Success/s);
    assert.deepEqual(fs.readdirSync(dir), ['a.txt']);
  });

  test('nothing is written through a junction', notUnderWine, (t) => {
    const dir = writeTree(scratch(t), { 'out/': '', 'outside/': '' });
    fs.symlinkSync(path.join(dir, 'outside'), path.join(dir, 'out/door'), 'junction');
    const zip = zipOf({ 'door/a.txt': 'a' });
    assert.equal(zip.Unzip(path.join(dir, 'out')), -1);
    assertFailed(zip, 'UNSAFE_PATH', 'junction');
    assert.deepEqual(fs.readdirSync(path.join(dir, 'outside')), []);
  });

  test('a method that the build leaves out fails by name', {
    skip: features.zstd && 'the build has it',
  }, () => {
    const zip = Object.assign(zipOf({ 'a.txt': 'a' }), { Zipx: true, ZipxDefaultAlg: 'zstd' });
    assert.equal(zip.WriteToMemory(), null);
    assertFailed(zip, 'UNSUPPORTED', 'zstd');
  });
});
