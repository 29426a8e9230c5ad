const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { Zip } = require('zipwright');
const { noise, prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { crc32, extraField, fields, rawZip } = require('./support/raw-zip');
const { contentsOf, entriesOf, inside, namesOf, newZip, opened, zipBytes } = require('./support/zips');

const TWO = [
  { name: 'a', data: 'first' },
  { name: 'b', data: 'second', method: 8 },
];
const CONTENTS = { a: 'first', b: 'second' };

function assertRefused(bytes, code, ...facts) {
  const zip = new Zip();
  assert.equal(zip.OpenFromMemory(bytes), false);
  assertFailed(zip, code, ...facts);
}

test('a missing, empty, truncated or foreign file is refused by name', (t) => {
  const whole = zipBytes({ a: prose(9000) });
  const at = inside(
    writeTree(scratch(t), {
      'empty.zip': '',
      'cut.zip': whole.subarray(0, -30),
      'text.zip': prose(99_000),
      'folder.zip/': '',
    }),
  );
  const causes = {
    missing: ['ENOENT'],
    empty: ['NOT_AN_ARCHIVE', 'is empty'],
    cut: ['CORRUPT', 'truncated'],
    text: ['NOT_AN_ARCHIVE', 'not a ZIP'],
    folder: ['EISDIR'],
  };
  for (const [name, [code, ...facts]] of Object.entries(causes)) {
    const zip = opened(whole);
    assert.equal(zip.OpenZip(at(`${name}.zip`)), false);
    assertFailed(zip, code, `${name}.zip`, ...facts);
    assert.deepEqual([zip.NumEntries, zip.WriteZip(), zip.Unzip(at('out'))], [0, false, -1]);
  }
});

test('bytes before and after are tolerated, and reported', () => {
  const strayEnd = Buffer.concat([Buffer.from('PK\x05\x06'), noise(40)]);
  const emptyArchive = Buffer.concat([rawZip([]), Buffer.from('more')]);
  for (const archive of [rawZip(TWO), zipBytes(CONTENTS, { UncommonOptions: 'ForceZip64' })]) {
    assert.equal(opened(archive).HasZipFormatErrors, false);
    for (const [before, after] of [
      ['x', ''],
      ['', '<html>'],
      [noise(70_000), Buffer.alloc(900_000)],
      ['', noise(300_000)],
      ['', strayEnd],
      ['', emptyArchive],
    ]) {
      const zip = opened(Buffer.concat([Buffer.from(before), archive, Buffer.from(after)]));
      assert.match(zip.LastErrorText, /tolerated/);
      assert.deepEqual([contentsOf(zip), zip.HasZipFormatErrors], [CONTENTS, true]);
    }
  }
});

test('an end record in the comment is not taken for the real one', () => {
  assert.deepEqual(contentsOf(opened(rawZip(TWO, { comment: rawZip([]) }))), CONTENTS);
  const zip = newZip('', CONTENTS, { Comment: 'PK\x05\x06' });
  assert.equal(zip.WriteToMemory(), null);
  assertFailed(zip, 'EINVAL', 'comment');
});

test('a truncated archive does not open as the archive stored inside it', () => {
  const outer = rawZip([
    { name: 'readme', data: 'hello' },
    { name: 'inner.zip', data: rawZip(TWO) },
  ]);
  const directory = outer.indexOf('PK\x01\x02', outer.indexOf('PK\x05\x06'));
  for (const end of [directory, directory + 20])
    assertRefused(outer.subarray(0, end), 'CORRUPT', 'truncated');
});

test('a wrapped entry count gives every entry, and a count that is too high fails', () => {
  const zip = opened(
    rawZip(
      Array.from({ length: 65_536 + 3 }, (_, i) => ({ name: `${i}` })),
      { count: 3 },
    ),
  );
  assert.deepEqual([zip.NumEntries, zip.HasZipFormatErrors], [65_539, true]);
  assertRefused(rawZip(TWO, { count: 3 }), 'CORRUPT', 'declares 3');
});

test('data descriptors are read with and without their signature', () => {
  for (const descriptor of ['signed', 'bare'])
    assert.deepEqual(contentsOf(opened(rawZip(TWO.map((entry) => ({ ...entry, descriptor }))))), CONTENTS);
});

test('names are decoded in order: Unicode field, flag, code page, UTF-8, CP437', () => {
  const shiftJis = Buffer.from('955c2f835c2e747874', 'hex');
  const unicodeField = (plain, name) =>
    extraField(0x7075, fields([1, 1], [4, crc32(plain)], Buffer.from(name)));
  const archive = rawZip([
    { name: '???', extra: unicodeField('???', '名前') },
    { name: 'renamed', extra: unicodeField('???', 'stale') },
    { name: 'flägged', flags: 0x800 },
    { name: 'win\\dows\\' },
    { name: shiftJis },
  ]);
  assert.deepEqual(namesOf(opened(archive, { OemCodePage: 932 })), [
    '名前',
    'renamed',
    'flägged',
    'win/dows/',
    '表/ソ.txt',
  ]);
  assert.deepEqual(namesOf(opened(rawZip([{ name: 'unflägged' }, { name: Buffer.of(0x81) }]))), [
    'unflägged',
    'ü',
  ]);
});

test('an unsupported method fails by name, and the other entries stay readable', (t) => {
  const zip = opened(
    rawZip([{ name: 'old', method: 2, data: 'x' }, { name: 'odd', method: 77, data: 'x' }, ...TWO]),
  );
  const [old, odd, plain] = entriesOf(zip);
  assert.deepEqual([old.Inflate(), odd.Inflate(), plain.Inflate().toString()], [null, null, 'first']);
  assertFailed(old, 'UNSUPPORTED', 'reduce', 'old');
  assertFailed(odd, 'UNSUPPORTED', '77');
  assert.equal(zip.UnzipMatching(scratch(t), '?', false), 2);
});

test('an entry that disagrees with its header is refused, and leaves no file', (t) => {
  const long = prose(3 << 20);
  const cases = [
    [{ data: 'text', crc: 1 }, 'CRC is wrong: expected 00000001'],
    [{ data: long, method: 8, crc: 1 }, 'CRC is wrong'],
    [{ data: long, method: 8, size: 10 }, 'more than its declared size'],
    [{ data: 'text', size: 0 }, 'more than its declared size'],
    [{ data: 'text', method: 8, size: 0xf0000000 }, 'expected 4026531840 bytes, found 4'],
    [{ data: 'text', localName: 'other' }, 'names the entry differently'],
  ];
  for (const [fault, cause] of cases) {
    const at = inside(writeTree(scratch(t), { 'old/bad': 'precious' }));
    const zip = opened(rawZip([{ name: 'bad', ...fault }]));
    const entry = zip.FirstEntry();
    assert.deepEqual([entry.Inflate(), zip.Unzip(at('new')), zip.Unzip(at('old'))], [null, -1, -1]);
    for (const object of [entry, zip]) assertFailed(object, 'CORRUPT', cause, 'entry: bad');
    assert.deepEqual(readTree(at()), { 'new/': 'dir', 'old/': 'dir', 'old/bad': sha256('precious') });
  }
});

test('entries that overlap are refused before anything is written', (t) => {
  const at = inside(scratch(t));
  const inner = rawZip([{ name: 'b', data: 'shared' }]).subarray(0, 37);
  const sameStart = [
    { name: 'a', data: 'shared' },
    { name: 'a', data: 'shared', offset: 0 },
  ];
  const nested = [
    { name: 'a', data: inner },
    { name: 'b', data: 'shared', offset: 31 },
  ];
  for (const entries of [sameStart, nested]) {
    const zip = opened(rawZip(entries));
    assert.equal(zip.Unzip(at('out')), -1);
    assertFailed(zip, 'CORRUPT', 'overlaps');
  }
  assert.deepEqual(fs.readdirSync(at()), []);
});
