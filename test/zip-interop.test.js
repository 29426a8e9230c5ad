const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { Global, Zip } = require('zipwright');
const { noise, prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { readTree, scratch, writeTree } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const { needsTools, python, run } = require('./support/tools');
const {
  ENCRYPTIONS,
  entriesOf,
  inside,
  METHODS,
  newZip,
  ok,
  opened,
  readWithPython,
  writeZip,
} = require('./support/zips');

const MIB = 1 << 20;
const TIME = new Date('2021-03-04T05:06:07Z');

function sampleTree(root) {
  writeTree(root, {
    'empty.txt': '',
    'hollow/': '',
    'bin/run.sh': '#!/bin/sh\n',
    'docs/prose.txt': prose(300_000),
    'docs/größe 日本語 🎉.txt': 'names',
    'exactly one piece': prose(MIB, 1),
    'exactly two pieces': prose(2 * MIB, 2),
    'long/mixed.bin': Buffer.concat([prose(2 * MIB + 17), noise(MIB)]),
    'picture.png': noise(5000),
  });
  fs.chmodSync(path.join(root, 'bin/run.sh'), 0o775);
  fs.utimesSync(path.join(root, 'bin/run.sh'), TIME, TIME);
  return root;
}

function zipFolder(folder, file, properties) {
  const zip = newZip(file, {}, properties);
  ok(zip, zip.AppendFiles(path.join(folder, '*'), true));
  ok(zip, zip.WriteZipAndClose());
  return file;
}

function assertSameTree(actual, expected, { metadata }) {
  assert.deepEqual(readTree(actual), readTree(expected));
  if (!metadata) return;
  const script = fs.statSync(path.join(actual, 'bin/run.sh'));
  assert.equal(script.mode & 0o111, 0o111);
  assert.equal(script.mtimeMs, TIME.getTime());
}

const EXTRACTORS = {
  'Info-ZIP': (file, to) => run('unzip', ['-q', file, '-d', to]),
  '7-Zip': (file, to) => run('7zz', ['x', `-o${to}`, file]),
  bsdtar: (file, to) => run('bsdtar', ['xf', file, '-C', to]),
  Python: (file, to) => run('python3', ['-m', 'zipfile', '-e', file, to]),
};

const ARCHIVERS = {
  'Info-ZIP': (file, cwd) => run('zip', ['-qr', file, '.'], { cwd }),
  'Info-ZIP, forced to ZIP64': (file, cwd) => run('zip', ['-qr', '-fz', file, '.'], { cwd }),
  'Info-ZIP, split': (file, cwd) => run('zip', ['-qr', '-s', '256k', file, '.'], { cwd }),
  '7-Zip': (file, cwd) => run('7zz', ['a', '-tzip', '-mx1', file, '.'], { cwd }),
  'bsdtar, to a pipe': (file, cwd) =>
    fs.writeFileSync(file, run('bsdtar', ['cf', '-', '--format', 'zip', '.'], { cwd })),
  Python: (file, cwd) => run('python3', ['-m', 'zipfile', '-c', file, ...fs.readdirSync(cwd)], { cwd }),
};

for (const options of ['', 'ForceZip64']) {
  test(`other programs extract what we write ${options}`, needsTools, (t) => {
    const tree = sampleTree(scratch(t));
    const file = zipFolder(tree, path.join(scratch(t), 'ours.zip'), { UncommonOptions: options });
    assert.equal(fs.readFileSync(file).includes('PK\x06\x06'), options !== '');
    for (const [name, extract] of Object.entries(EXTRACTORS)) {
      const to = scratch(t);
      extract(file, to);
      assertSameTree(to, tree, { metadata: name !== 'Python' });
    }
  });
}

for (const [name, archive] of Object.entries(ARCHIVERS)) {
  test(`we extract what ${name} writes`, needsTools, (t) => {
    const tree = sampleTree(scratch(t));
    const at = inside(scratch(t));
    archive(at('theirs.zip'), tree);
    const zip = opened(at('theirs.zip'));
    assert.equal(ok(zip, zip.Unzip(at('out'))), 8);
    assertSameTree(at('out'), tree, { metadata: name !== 'Python' });
  });
}

test('we open the numbered pieces that 7-Zip cuts an archive into', needsTools, (t) => {
  const at = inside(writeTree(scratch(t), { data: noise(200_000) }));
  run('7zz', ['a', '-tzip', '-v64k', 'cut.zip', 'data'], { cwd: at() });
  assert.deepEqual(opened(at('cut.zip.001')).FirstEntry().Inflate(), noise(200_000));
});

test('a missing volume is named', needsTools, (t) => {
  const at = inside(writeTree(scratch(t), { data: noise(200_000) }));
  run('zip', ['-s', '64k', 'split.zip', 'data'], { cwd: at() });
  fs.rmSync(at('split.z02'));
  const zip = new Zip();
  assert.equal(zip.OpenZip(at('split.zip')), false);
  assertFailed(zip, 'ENOENT', 'split.z02');
});

test('the bytes are the same for any number of threads', (t) => {
  const tree = sampleTree(scratch(t));
  const at = inside(scratch(t));
  const global = new Global();
  const usual = global.MaxThreads;
  global.MaxThreads = 1;
  zipFolder(tree, at('one.zip'));
  global.MaxThreads = usual;
  assert.deepEqual(fs.readFileSync(zipFolder(tree, at('all.zip'))), fs.readFileSync(at('one.zip')));
});

const SAMPLES = { empty: '', short: prose(20_000), long: Buffer.concat([prose(MIB), noise(30_000)]) };
const SEVEN_ZIP_METHODS = {
  store: 'Copy',
  deflate: 'Deflate',
  deflate64: 'Deflate64',
  bzip2: 'BZip2',
  lzma: 'LZMA',
  ppmd: 'PPMd',
  xz: 'xz',
};

for (const method of ['store', ...METHODS]) {
  test(`7-Zip verifies ${method} under every encryption`, needsTools, (t) => {
    const at = inside(scratch(t));
    for (const [name, properties] of Object.entries(ENCRYPTIONS)) {
      const file = writeZip(at(`${name}.zip`), SAMPLES, {
        ...properties,
        Zipx: true,
        ZipxDefaultAlg: method,
      });
      assert.deepEqual(
        run('7zz', ['x', '-so', '-psecret', file]),
        Buffer.concat([SAMPLES.short, SAMPLES.long]),
        name,
      );
      const listed = run('7zz', ['l', '-slt', file, 'long'])
        .toString()
        .match(/^Method = (.*)$/m)[1];
      assert.match(
        listed,
        new RegExp(`^${name === 'none' ? '' : `${name.replace('AE-1', 'AES-256')} `}${method}\\b`, 'i'),
      );
    }
  });

  if (!SEVEN_ZIP_METHODS[method]) continue;
  test(`we read 7-Zip's ${method} under every encryption`, needsTools, (t) => {
    const tree = writeTree(scratch(t), SAMPLES);
    for (const encryption of ['', 'ZipCrypto', 'AES128', 'AES192', 'AES256']) {
      const at = inside(scratch(t));
      const options = encryption ? ['-psecret', `-mem=${encryption}`] : [];
      run('7zz', ['a', '-tzip', '-mx1', `-mm=${SEVEN_ZIP_METHODS[method]}`, ...options, at('a.zip'), '.'], {
        cwd: tree,
      });
      const zip = opened(at('a.zip'), { DecryptPassword: 'secret' });
      ok(zip, zip.Unzip(at('out')));
      assert.deepEqual(readTree(at('out')), readTree(tree));
    }
  });
}

test('more than 65,535 entries go out and come back', needsTools, (t) => {
  const file = path.join(scratch(t), 'many.zip');
  const zip = newZip(file);
  for (let i = 0; i < 66_000; i++) zip.AddEmpty(false, `${i}`);
  ok(zip, zip.WriteZipAndClose());
  assert.equal(
    python('import sys, zipfile; print(len(zipfile.ZipFile(sys.argv[1]).namelist()))', file),
    66_000,
  );
  const reopened = opened(file);
  assert.equal(reopened.GetEntryByName('65999').EntryID, reopened.GetEntryByIndex(65_999).EntryID);
  assert.equal(reopened.HasZipFormatErrors, false);
});

test('the DOS field holds local time, clamped, and the true time survives beside it', needsTools, (t) => {
  const zone = process.env.TZ;
  t.after(() => {
    if (zone === undefined) delete process.env.TZ;
    else process.env.TZ = zone;
  });
  const times = [
    '1960-05-06T07:08:09Z',
    '1970-01-01T00:00:00Z',
    '2021-07-04T12:00:01Z',
    '2050-01-01T00:00:00Z',
    '2200-01-01T00:00:00Z',
  ];
  process.env.TZ = 'Asia/Tokyo';
  const zip = newZip(path.join(scratch(t), 'times.zip'));
  for (const time of times) zip.AppendNew(time).FileDateTimeStr = time;
  ok(zip, zip.WriteZip());
  assert.deepEqual(
    readWithPython(zip.FileName).map(({ time }) => time.join(' ')),
    ['1980 1 1 0 0 0', '1980 1 1 0 0 0', '2021 7 4 21 0 0', '2050 1 1 9 0 0', '2107 12 31 23 59 58'],
  );
  process.env.TZ = 'America/New_York';
  assert.deepEqual(
    entriesOf(opened(zip.FileName)).map((entry) => Date.parse(entry.FileDateTimeStr)),
    times.map(Date.parse),
  );
  assert.equal(
    opened(rawZip([{ name: 'dos' }])).FirstEntry().FileDateTimeStr,
    'Wed, 01 Jan 2020 00:00:00 -0500',
  );
});
