const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const zlib = require('node:zlib');
const { BinData, StringArray, StringBuilder } = require('zipwright');
const { asPlainUser } = require('./support/children');
const { needsShared, readShared } = require('./support/corpus');
const { prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { readTree, scratch, writeTree } = require('./support/files');
const { needsTools, onWindows, posixOnly, run } = require('./support/tools');
const {
  contentsOf,
  entriesOf,
  inside,
  namesOf,
  newZip,
  ok,
  opened,
  readWithPython,
  writeZip,
} = require('./support/zips');

const TREE = {
  'a.txt': 'a',
  'b.log': 'b',
  '.hidden': 'h',
  'sub/c.TXT': 'c',
  'sub/deep/d.txt': 'd',
  'void/': '',
};
const EVERYTHING = ['.hidden', 'a.txt', 'b.log', 'sub/', 'sub/c.TXT', 'sub/deep/', 'sub/deep/d.txt', 'void/'];

function added(properties, add) {
  const zip = newZip('', {}, properties);
  ok(zip, add(zip));
  return namesOf(zip);
}

const files = (names) => names.filter((name) => !name.endsWith('/'));

function stringArray(...items) {
  const array = new StringArray();
  for (const item of items) array.Append(item);
  return array;
}

test('patterns choose files, in sorted order', (t) => {
  const at = inside(writeTree(scratch(t), TREE));
  const names = (pattern, recurse, properties) =>
    added(properties, (zip) => zip.AppendFiles(at(pattern), recurse));
  for (const pattern of ['*', '*.*', '']) assert.deepEqual(names(pattern, true), EVERYTHING);
  assert.deepEqual(names('*', false), ['.hidden', 'a.txt', 'b.log']);
  assert.deepEqual(files(names('?.txt', true)), ['a.txt', 'sub/c.TXT', 'sub/deep/d.txt']);
  assert.deepEqual(files(names('*.txt', true, { CaseSensitive: true })), ['a.txt', 'sub/deep/d.txt']);
  assert.deepEqual(names('s*/*.txt', false), ['sub/c.TXT']);
  assert.deepEqual(names('s*/*.txt', true), ['sub/', 'sub/c.TXT', 'sub/deep/', 'sub/deep/d.txt']);
  assert.deepEqual(names('sub/c.TXT', true), ['c.TXT']);
  assert.deepEqual(names('*.none', false), []);
  assert.deepEqual(
    added({}, (zip) => zip.AppendMultiple(stringArray(at('*.log'), at('sub/*')), false)),
    ['b.log', 'c.TXT'],
  );
});

test('a directory that is not there fails the call, and nothing is added', (t) => {
  const at = inside(writeTree(scratch(t), TREE));
  const zip = newZip('');
  assert.equal(zip.AppendMultiple(stringArray(at('*'), at('nowhere/*')), true), false);
  assertFailed(zip, 'ENOENT', 'nowhere');
  assert.equal(zip.AddFile(at('gone.txt'), false), false);
  assertFailed(zip, 'ENOENT', 'gone.txt');
  assert.equal(zip.NumEntries, 0);
});

test('stored names follow AppendFromDir, PathPrefix, DiscardPaths and saveExtraPath', (t) => {
  const root = writeTree(scratch(t), TREE);
  const at = inside(root);
  const AppendFromDir = root;
  const fullName = root.replaceAll('\\', '/').replace(/^(.:)?\//, '');
  assert.deepEqual(
    added({ AppendFromDir }, (zip) => zip.AppendFiles('sub/*', false)),
    ['sub/c.TXT'],
  );
  assert.deepEqual(
    added({ AppendFromDir }, (zip) => zip.AppendFiles(at('sub/*'), false)),
    ['sub/c.TXT'],
  );
  assert.deepEqual(
    added({ AppendFromDir: at('sub') }, (zip) => zip.AppendFiles('../*.log', false)),
    ['b.log'],
  );
  assert.deepEqual(
    added({ AppendFromDir }, (zip) => zip.AddFile('./sub/c.TXT', false)),
    ['sub/c.TXT'],
  );
  assert.deepEqual(
    added({ AppendFromDir }, (zip) => zip.AddFile('sub', false)),
    ['sub/'],
  );
  assert.deepEqual(
    added({}, (zip) => zip.AddFile(at('sub/c.TXT'), false)),
    ['c.TXT'],
  );
  assert.deepEqual(
    added({}, (zip) => zip.AppendOneFileOrDir(at('a.txt'), true)),
    [`${fullName}/a.txt`],
  );
  assert.deepEqual(
    added({}, (zip) => zip.AppendFilesEx(at('*.txt'), false, true, false, true, false)),
    [`${fullName}/a.txt`],
  );
  assert.deepEqual(
    added({ DiscardPaths: true }, (zip) => zip.AppendFiles(at('sub/*'), true)),
    ['c.TXT', 'd.txt'],
  );
  const prefixed = added(
    { PathPrefix: 'top\\' },
    (zip) => zip.AddFile(at('a.txt'), false) && zip.AddString('\\x\\y', '', 'utf-8'),
  );
  assert.deepEqual(prefixed, ['top/a.txt', 'x/y']);
});

test('exclusions leave out files and whole directories', (t) => {
  const at = inside(writeTree(scratch(t), TREE));
  const zip = newZip('');
  zip.SetExclusions(stringArray('*.LOG', 'c.txt', '*/void/*'));
  zip.ExcludeDir('DEEP');
  ok(zip, zip.AppendFiles(at('*'), true));
  assert.deepEqual(namesOf(zip), ['.hidden', 'a.txt', 'sub/']);
  assert.equal(zip.GetExclusions().GetString(1), 'c.txt');
});

test('MinDate and MaxDate skip files, and the log lists them', (t) => {
  const at = inside(writeTree(scratch(t), { old: '', mid: '', new: '' }));
  for (const [name, year] of Object.entries({ old: 2001, mid: 2010, new: 2020 }))
    fs.utimesSync(at(name), 0, new Date(year, 5));
  const zip = newZip('', {}, { MinDate: '2005-01-01', MaxDate: '2015-01-01T00:00:00+02:00' });
  ok(zip, zip.AppendFiles(at('*'), false));
  assert.match(zip.LastErrorText, /new: it is newer than MaxDate[\s\S]*old: it is older than MinDate/);
  assert.deepEqual(namesOf(zip), ['mid']);
  zip.MinDate = 'last week';
  assert.equal(zip.AppendFiles(at('*'), false), false);
  assertFailed(zip, 'EINVAL', 'MinDate', 'last week');
});

test('the archive being written is left out of itself', (t) => {
  const at = inside(writeTree(scratch(t), { 'a.txt': 'a', 'self.zip': 'old' }));
  const early = newZip(at('self.zip'));
  const late = newZip('');
  for (const zip of [early, late]) {
    ok(zip, zip.AppendFiles(at('*'), true));
    zip.FileName = at('self.zip');
    ok(zip, zip.WriteZip());
    assert.deepEqual(namesOf(zip), ['a.txt']);
  }
});

test('links are followed with loops cut, or stored; pipes are skipped', posixOnly, (t) => {
  const at = inside(writeTree(scratch(t), { 'real/file': 'data' }));
  fs.symlinkSync('real/file', at('to-file'));
  fs.symlinkSync('..', at('real/up'));
  fs.symlinkSync('nowhere', at('dangling'));
  run('mkfifo', [at('pipe')]);
  const zip = newZip('');
  ok(zip, zip.AppendFiles(at('*'), true));
  assert.match(
    zip.LastErrorText,
    /dangling: the link's target[\s\S]*pipe: it is a pipe[\s\S]*up: the link forms a loop/,
  );
  assert.deepEqual(contentsOf(zip), { 'real/': '', 'real/file': 'data', 'to-file': 'data' });

  fs.rmSync(at('pipe'));
  const storing = newZip(
    path.join(scratch(t), 'links.zip'),
    {},
    { UncommonOptions: 'storesymlinks, ForceZip64' },
  );
  ok(storing, storing.AppendFiles(at('*'), true) && storing.WriteZip());
  const [ours, theirs] = [scratch(t), scratch(t)];
  ok(storing, storing.Unzip(ours));
  run('unzip', [storing.FileName, '-d', theirs]);
  for (const tree of [ours, theirs]) assert.deepEqual(readTree(tree), readTree(at()));
});

test('a file whose name is not UTF-8 is stored under its bytes', {
  skip: process.platform !== 'linux',
}, (t) => {
  const root = scratch(t);
  fs.writeFileSync(Buffer.concat([Buffer.from(`${root}/caf`), Buffer.of(0x82)]), 'x');
  const zip = newZip('');
  ok(zip, zip.AppendFiles(`${root}/*`, true));
  const reopened = opened(zip.WriteToMemory());
  assert.deepEqual(contentsOf(reopened), { café: 'x' });
  assert.equal(reopened.FirstEntry().FileNameHex, '63616682');
});

test('a file is read when the archive is written, wherever the process has moved', (t) => {
  const at = inside(writeTree(scratch(t), { 'a.txt': 'first' }));
  const zip = newZip(at('out.zip'));
  const home = process.cwd();
  process.chdir(at());
  zip.AddFile('a.txt', false);
  process.chdir(home);
  fs.writeFileSync(at('a.txt'), 'second, and longer');
  ok(zip, zip.WriteZip());
  assert.deepEqual(contentsOf(zip), { 'a.txt': 'second, and longer' });
});

test('IgnoreAccessDenied excuses no other failure', (t) => {
  const at = inside(writeTree(scratch(t), { gone: 'a' }));
  const zip = newZip('', {}, { IgnoreAccessDenied: true });
  ok(zip, zip.AddFile(at('gone'), false));
  fs.rmSync(at('gone'));
  assert.equal(zip.WriteToMemory(), null);
  assertFailed(zip, 'ENOENT', 'gone');
});

test(
  'a file that may not be read is left out of the list too, unless IgnoreAccessDenied is off',
  asPlainUser,
  (t) => {
    const at = inside(writeTree(scratch(t), { open: 'a', shut: 'b' }));
    fs.chmodSync(at(), 0o755);
    fs.chmodSync(at('open'), 0o644);
    fs.chmodSync(at('shut'), 0);
    const zip = newZip('', {}, { IgnoreAccessDenied: false });
    ok(zip, zip.AppendFiles(at('*'), false));
    const user = process.geteuid();
    // Nothing is denied to root.
    if (user === 0) process.seteuid(65_534);
    try {
      assert.equal(zip.WriteToMemory(), null);
      assertFailed(zip, 'EACCES', 'shut');
      zip.IgnoreAccessDenied = true;
      ok(zip, zip.WriteToMemory());
    } finally {
      process.seteuid(user);
    }
    assert.match(zip.LastErrorText, /skipped: shut/);
    assert.deepEqual(contentsOf(zip), { open: 'a' });
  },
);

test('ClearArchiveAttribute leaves files alone where there is no such attribute', posixOnly, (t) => {
  const at = inside(writeTree(scratch(t), { a: 'text' }));
  const { mode, ctimeMs } = fs.statSync(at('a'));
  const zip = newZip('', {}, { ClearArchiveAttribute: true });
  ok(zip, zip.AddFile(at('a'), false) && zip.WriteToMemory());
  const after = fs.statSync(at('a'));
  assert.deepEqual([contentsOf(zip), after.mode, after.ctimeMs], [{ a: 'text' }, mode, ctimeMs]);
});

test('every way of adding from memory takes a copy', () => {
  const bytes = Buffer.from('é');
  const data = new BinData();
  data.AppendBinary(bytes);
  const builder = new StringBuilder();
  builder.Append('é');
  const deflated = zlib.deflateRawSync('é');
  const zip = newZip('');
  const statuses = [
    zip.AddData('1', bytes),
    zip.AddBd('2', data),
    zip.AddSb('3', builder, 'utf-8'),
    zip.AppendSb('4', builder, 'utf-8'),
    zip.AddString('5', 'é', 'utf-8'),
    zip.AddEncoded('6', 'hex', 'c3a9'),
  ];
  const entries = [
    zip.AppendData('7', bytes),
    zip.AppendBd('8', data),
    zip.AppendString('9', 'é'),
    zip.AppendString2('10', 'é', 'utf-8'),
    zip.AppendDataEncoded('11', 'base64', 'w6k='),
    zip.AppendCompressed('12', deflated),
    zip.AppendBase64('13', deflated.toString('base64')),
    zip.AppendHex('14', deflated.toString('hex')),
  ];
  assert.deepEqual(statuses, Array(6).fill(true));
  assert.deepEqual(
    entries.map((entry) => entry.EntryType),
    Array(8).fill(2),
  );
  bytes.fill(0);
  deflated.fill(0);
  data.Clear();
  builder.Clear();
  const contents = contentsOf(opened(zip.WriteToMemory()));
  if (onWindows) contents[9] = 'é';
  assert.deepEqual(Object.values(contents), Array(14).fill('é'));
});

test('what cannot be added is refused, with the cause', () => {
  const zip = newZip('');
  assert.equal(zip.AddString('a', '日本', 'windows-1252'), false);
  assertFailed(zip, 'EILSEQ', '日');
  assert.equal(zip.AppendCompressed('a', Buffer.from('not deflate at all')), null);
  assertFailed(zip, 'CORRUPT', 'raw deflate');
  for (const name of ['', '/', 'a\0b', 'file/']) {
    assert.equal(zip.AddString(name, 'x', 'utf-8'), false);
    assertFailed(zip, 'EINVAL');
  }
  assert.equal(zip.NumEntries, 0);
  zip.AddEmpty(false, 'n'.repeat(70_000));
  assert.equal(zip.WriteToMemory(), null);
  assertFailed(zip, 'LIMIT_EXCEEDED', '65535');
});

test('the no-compress list and the levels decide the method', () => {
  const text = prose(50_000);
  const zip = newZip('', {
    'a.PNG': text,
    'b.jpg': text,
    'c.raw': text,
    'd.txt': text,
    'e.txt': text,
    'f.txt': text,
    'g.txt': text,
  });
  zip.AddNoCompressExtension('raw');
  zip.RemoveNoCompressExtension('.jpg');
  assert.deepEqual(
    ['.RAW', 'jpg'].map((extension) => zip.IsNoCompressExtension(extension)),
    [true, false],
  );
  zip.SetCompressionLevel(9);
  zip.GetEntryByName('e.txt').CompressionLevel = 1;
  zip.GetEntryByName('f.txt').CompressionLevel = 0;
  zip.GetEntryByName('g.txt').CompressionMethod = 0;
  const entries = entriesOf(opened(zip.WriteToMemory()));
  assert.deepEqual(
    entries.map((entry) => entry.CompressionMethod),
    [0, 8, 0, 8, 8, 0, 0],
  );
  assert.deepEqual(
    entries.map((entry) => entry.CompressionLevel),
    [0, 9, 0, 9, 1, 0, 0],
  );
  assert.ok(entries[3].CompressedLength < entries[4].CompressedLength);
  zip.SetCompressionLevel(10);
  assertFailed(zip, 'EINVAL', '0 to 9');
  Object.assign(zip, { Zipx: true, ZipxDefaultAlg: 'rar' }).AddString('h', 'x', 'utf-8');
  assert.equal(zip.WriteToMemory(), null);
  assertFailed(zip, 'UNSUPPORTED', 'rar');
});

test('names are UTF-8 with the flag, or in OemCodePage', needsTools, (t) => {
  const at = inside(scratch(t));
  assert.equal(readWithPython(writeZip(at('utf8.zip'), { Привет: '' }))[0].flags & 0x800, 0x800);
  const zip = opened(writeZip(at('866.zip'), { Привет: '' }, { OemCodePage: 866 }));
  assert.equal(zip.FirstEntry().FileNameHex, '8FE0A8A2A5E2');
  assert.notDeepEqual(namesOf(zip), ['Привет']);
  zip.OemCodePage = 866;
  assert.equal(zip.GetEntryByName('Привет').EntryType, 0);
  zip.AddEmpty(false, '日本');
  assert.equal(zip.WriteZip(), false);
  assertFailed(zip, 'EILSEQ', '日本');
});

test('the published Zip vectors hold', needsShared, (t) => {
  const vectors = Object.fromEntries(
    readShared('reference/vectors.json').map((vector) => [vector.id, vector]),
  );
  const root = scratch(t);
  const onDisk = (given) => given.replace(/^c:/i, root);
  const prefix = `${root.replaceAll('\\', '/').replace(/^(.:)?\//, '')}/`;
  const stored = ({ expected }) => expected.names.map((name) => prefix + name.replace('./', ''));
  writeTree(root, {
    'abc/123/myAppDir/a': '',
    'temp/abc/xyz.txt': '',
    'temp/xyz/test.txt': '',
    'temp/files_to_zip/hamlet.xml': '',
    'temp/files_to_zip/hello.pdf': '',
  });

  const fromDir = vectors['path-append-from-dir'];
  assert.deepEqual(
    added({ AppendFromDir: onDisk(fromDir.setup.AppendFromDir) }, (zip) =>
      zip.AppendFiles(fromDir.input.filePattern, true),
    ),
    [`${fromDir.expected.namesStartWith}a`],
  );
  const extra = vectors['path-save-extra'];
  assert.deepEqual(
    added({}, (zip) => zip.AppendFilesEx(onDisk(extra.input.filePattern), false, true, false, true, true)),
    stored(extra),
  );
  const one = vectors['path-one-file'];
  assert.deepEqual(
    added({}, (zip) => zip.AppendOneFileOrDir(onDisk(one.input.fileOrDirPath), true)),
    stored(one),
  );

  const bare = vectors['path-bare-directory'];
  const text = vectors['entry-type-string'];
  const zip = newZip(path.join(root, 'out.zip'));
  const [pattern, ...flags] = Object.values(bare.input);
  zip.AppendFilesEx(onDisk(pattern), ...flags);
  zip.AddString(...Object.values(text.input));
  const types = (key) => [bare, bare, text].map(({ expected }) => expected[key]);
  assert.deepEqual(namesOf(zip), [...bare.expected.namesInclude, text.expected.FileName]);
  assert.deepEqual(
    entriesOf(zip).map((entry) => entry.EntryType),
    types('EntryType'),
  );
  zip.WriteZip();
  assert.deepEqual(
    entriesOf(zip).map((entry) => entry.EntryType),
    types('EntryTypeAfterWriteZip'),
  );

  for (const extension of vectors['no-compress-defaults'].input.each)
    assert.equal(zip.IsNoCompressExtension(extension), true);

  const { input, expected } = vectors['directory-xml'];
  const xml = ({ dir, file, children }) =>
    file ? `<file>${file}</file>` : `<dir name="${dir}">${children.map(xml).join('')}</dir>`;
  const listing = newZip(
    '',
    Object.fromEntries(
      input.names
        .toReversed()
        .sort()
        .map((name) => [name, '']),
    ),
  ).GetDirectoryAsXML();
  assert.equal(
    listing.replace(/^<\?.*\?>|\n */g, ''),
    `<${expected.root}>${expected.children.map(xml).join('')}</${expected.root}>`,
  );
});
