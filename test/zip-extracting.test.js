const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { BinData, StringArray, StringBuilder } = require('zipwright');
const { prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { extraField, fields, rawZip } = require('./support/raw-zip');
const { posixOnly } = require('./support/tools');
const { entriesOf, inside, newZip, ok, opened, writeZip, zipBytes } = require('./support/zips');

const ENTRIES = { 'a.txt': 'a', 'dir/': '', 'dir/b.txt': 'b', 'dir/c.log': 'c', 'void/': '' };
const namesIn = (folder) => Object.keys(readTree(folder)).sort();

test('the Unzip family counts files, and the Extract family gives a status', (t) => {
  const zip = opened(zipBytes(ENTRIES));
  const entry = zip.GetEntryByName('dir/b.txt');
  const everything = Object.keys(ENTRIES);
  const cases = [
    [(to) => zip.Unzip(to), 3, everything],
    [(to) => zip.Extract(to), true, everything],
    [(to) => zip.UnzipNewer(to), 3, everything],
    [(to) => zip.ExtractNewer(to), true, everything],
    [(to) => zip.UnzipInto(to), 3, ['a.txt', 'b.txt', 'c.log']],
    [(to) => zip.ExtractInto(to), true, ['a.txt', 'b.txt', 'c.log']],
    [(to) => zip.UnzipMatching(to, '*.TXT', false), 2, ['a.txt', 'dir/', 'dir/b.txt']],
    [(to) => zip.UnzipMatching(to, 'b.txt', true), 0, []],
    [(to) => zip.ExtractMatching(to, 'dir/c.log'), true, ['dir/', 'dir/c.log']],
    [(to) => zip.UnzipMatchingInto(to, 'dir/*', false), 2, ['b.txt', 'c.log']],
    [(to) => zip.ExtractOne(entry, to), true, ['dir/', 'dir/b.txt']],
    [(to) => entry.Extract(to), true, ['dir/', 'dir/b.txt']],
    [(to) => entry.ExtractInto(to), true, ['b.txt']],
  ];
  for (const [extract, result, names] of cases) {
    const to = path.join(scratch(t), 'made/on/demand');
    assert.deepEqual([extract(to), namesIn(to)], [result, names], String(extract));
  }
});

test('every Async twin gives what its method does', async (t) => {
  const at = inside(writeTree(scratch(t), { 'in/a.txt': 'a' }));
  const patterns = new StringArray();
  patterns.Append(at('in/*'));
  const zip = newZip(at('a.zip'));
  const [data, builder] = [new BinData(), new StringBuilder()];
  const results = async (object, calls) => {
    const seen = [];
    for (const [name, ...args] of calls) seen.push(await object[`${name}Async`](...args).toPromise());
    return seen;
  };
  const building = [
    ['AppendFiles', at('in/*'), true],
    ['AppendFilesEx', at('in/*'), true, false, false, true, true],
    ['AppendMultiple', patterns, false],
    ['AppendOneFileOrDir', at('in/a.txt'), false],
    ['WriteBd', data],
    ['WriteZip'],
    ['QuickAppend', writeZip(at('b.zip'), {})],
    ['WriteZipAndClose'],
    ['OpenZip', at('b.zip')],
  ];
  assert.deepEqual(await results(zip, building), Array(9).fill(true));
  assert.deepEqual(await zip.WriteToMemoryAsync().toPromise(), data.GetBinary());
  const to = at('out');
  const entry = zip.FirstEntry();
  const extracting = [
    ['UnzipNewer', to],
    ['Unzip', to],
    ['UnzipInto', to],
    ['UnzipMatching', to, 'a*', false],
    ['UnzipMatchingInto', to, 'b*', false],
    ['Extract', to],
    ['ExtractInto', to],
    ['ExtractNewer', to],
    ['ExtractMatching', to, '*'],
    ['ExtractOne', entry, to],
  ];
  assert.deepEqual(await results(zip, extracting), [1, 4, 4, 4, 0, true, true, true, true, true]);
  data.Clear();
  const reading = [
    ['AppendString', 'b', 'utf-8'],
    ['AppendData', Buffer.from('c')],
    ['Extract', to],
    ['ExtractInto', to],
    ['UnzipToBd', data],
    ['UnzipToSb', 0, 'utf-8', builder],
    ['UnzipToString', 0, 'utf-8'],
    ['Inflate'],
  ];
  assert.deepEqual(await results(entry, reading), [...Array(6).fill(true), 'abc', Buffer.from('abc')]);
  assert.deepEqual(
    [data.GetString('utf-8'), builder.GetAsString(), fs.readFileSync(at('out/a.txt'), 'utf8')],
    ['abc', 'abc', 'abc'],
  );
});

test('existing files are replaced, kept, or replaced when older', (t) => {
  const source = newZip('', { older: 'zip', newer: 'zip', absent: 'zip' });
  for (const entry of entriesOf(source)) entry.FileDateTimeStr = '2010-01-01T00:00:00Z';
  const bytes = source.WriteToMemory();
  const extract = (method, properties) => {
    const at = inside(writeTree(scratch(t), { older: 'disk', newer: 'disk' }));
    fs.utimesSync(at('older'), 0, 0);
    const zip = opened(bytes, properties);
    const count = zip[method](at());
    return [
      count,
      zip.LastErrorText.includes('skipped: newer'),
      ...['older', 'newer', 'absent'].map((name) => fs.readFileSync(at(name), 'utf8')),
    ];
  };
  assert.deepEqual(extract('Unzip'), [3, false, 'zip', 'zip', 'zip']);
  assert.deepEqual(extract('Unzip', { OverwriteExisting: false }), [1, true, 'disk', 'disk', 'zip']);
  assert.deepEqual(extract('UnzipNewer'), [2, true, 'zip', 'disk', 'zip']);
});

test('size and date limits skip entries, and the log lists them', (t) => {
  const source = newZip('', { small: 'x', large: 'x'.repeat(101), old: 'x' });
  source.GetEntryByName('old').FileDateTimeStr = '1990-01-01T00:00:00Z';
  const zip = opened(source.WriteToMemory(), { MaxUncompressSize: 100, MinDate: '2000-01-01' });
  const to = scratch(t);
  assert.deepEqual([zip.Unzip(to), namesIn(to)], [1, ['small']]);
  assert.match(zip.LastErrorText, /large: .*MaxUncompressSize[\s\S]*old: .*MinDate/);
  const large = zip.GetEntryByName('large');
  assert.equal(large.Inflate(), null);
  assertFailed(large, 'LIMIT_EXCEEDED', 'large');
});

test('modes and times are restored, without setuid bits', posixOnly, (t) => {
  const extra = extraField(0x5455, fields([1, 1], [4, 1_000_000_001]));
  const bytes = rawZip([
    { name: 'dir/', mode: 0o40750, extra },
    { name: 'dir/tool', mode: 0o106777, extra },
    { name: 'dir/link', link: 'tool', extra },
    { name: 'private', mode: 0o100400, extra },
    { name: 'dos-read-only', attributes: 1, extra },
  ]);
  for (const ClearReadOnlyAttr of [false, true]) {
    const at = inside(scratch(t));
    assert.equal(opened(bytes, { ClearReadOnlyAttr }).Unzip(at()), 4);
    const stats = ['dir', 'dir/tool', 'private', 'dos-read-only', 'dir/link'].map((name) =>
      fs.lstatSync(at(name)),
    );
    const writable = ClearReadOnlyAttr ? 0o200 : 0;
    assert.deepEqual(
      stats.slice(0, 3).map(({ mode }) => mode & 0o7777),
      [0o750, 0o775, 0o400 | writable],
    );
    assert.equal(stats[3].mode & 0o222, writable);
    assert.deepEqual(
      stats.map(({ mtimeMs }) => mtimeMs),
      Array(5).fill(1_000_000_001_000),
    );
  }
});

test('of entries with one name the last wins, every time', (t) => {
  const copies = (name) => [
    { name, data: prose(3 << 20) },
    ...Array.from({ length: 100 }, (_, i) => ({ name: `./${name}`, data: `${i}` })),
  ];
  const zip = opened(rawZip([...copies('a'), ...copies('b')]));
  for (let round = 0; round < 3; round++) {
    const to = scratch(t);
    ok(zip, zip.Unzip(to));
    assert.deepEqual(readTree(to), { a: sha256('99'), b: sha256('99') });
  }
});

test('a file and a directory with one name fail the same way in either order', (t) => {
  const clash = [
    { name: 'x', data: 'file' },
    { name: 'x/y', data: 'below' },
  ];
  for (const entries of [clash, clash.toReversed()]) {
    const zip = opened(rawZip(entries));
    assert.equal(zip.Unzip(scratch(t)), -1);
    assertFailed(zip, 'EISDIR', 'entry: x\n');
  }
});
