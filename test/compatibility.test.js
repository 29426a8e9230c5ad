// Where docs/compatibility.md says that the classes differ from a plain reading of the reference.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { StringArray } = require('zipwright');
const { assertFailed } = require('./support/failures');
const { scratch, writeTree } = require('./support/files');
const { namesOf, newZip, ok, opened, zipBytes } = require('./support/zips');

function zipOver(t) {
  const AppendFromDir = writeTree(scratch(t), { '.dot': '', 'a.txt': '', bare: '', 'sub/b.log': '' });
  return newZip('', {}, { AppendFromDir });
}

test('indexes shift at once after DeleteEntry', () => {
  const zip = newZip('', { a: '', b: '' });
  zip.DeleteEntry(zip.FirstEntry());
  assert.deepEqual([zip.NumEntries, zip.GetEntryByIndex(0).FileName], [1, 'b']);
});

test('*.* matches a name with no dot, and a leading dot hides nothing', (t) => {
  const zip = zipOver(t);
  ok(zip, zip.AppendFilesEx('*.*', false, false, false, false, false));
  assert.deepEqual(namesOf(zip), ['.dot', 'a.txt', 'bare']);
  assert.equal(newZip('', { bare: '' }).FirstMatchingEntry('*.*').FileName, 'bare');
});

test('a recursive pattern adds a directory with no match, and AddFile ignores the exclusions', (t) => {
  const [zip, patterns] = [zipOver(t), new StringArray()];
  patterns.Append('*.txt');
  zip.SetExclusions(patterns);
  ok(zip, zip.AppendFiles('*.txt', true) && zip.AddFile('a.txt', false));
  assert.deepEqual(namesOf(zip), ['sub/', 'a.txt']);
});

test('a character that the charset lacks fails the call', () => {
  const zip = newZip('');
  assert.equal(zip.AddString('a', '€', 'iso-8859-1'), false);
  assertFailed(zip, 'EILSEQ');
});

test('Zipx by itself writes deflate', () => {
  assert.equal(opened(zipBytes({ a: 'a'.repeat(999) }, { Zipx: true })).FirstEntry().CompressionMethod, 8);
});
