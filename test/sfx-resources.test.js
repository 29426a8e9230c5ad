// The resources of Windows programs: OpenEmbedded, and the icon of a self-extractor.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { Zip } = require('zipwright');
const { noise } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { scratch, writeTree } = require('./support/files');
const { needsToRun, runExe, silentZip, writeExe } = require('./support/self-extractors');
const { needsTools, run } = require('./support/tools');

const SECTION = 0x200;
const INDIRECT = 0x80000000;

function words(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32LE(value, 4 * index);
  return bytes;
}

/** A 32-bit program with nothing but `data`, as the RCDATA resources "PAYLOAD" and 7. */
function programWith(data) {
  const table = (named, numbered, ...rows) => words(0, 0, 0, named + (numbered << 16), ...rows);
  const resources = Buffer.concat([
    table(0, 1, 10, INDIRECT + 24),
    table(1, 1, INDIRECT + 96, INDIRECT + 56, 7, INDIRECT + 56),
    table(0, 1, 1033, 80),
    words(0x1000 + 112, data.length, 0, 0),
    Buffer.from('\x07PAYLOAD', 'utf16le'),
    data,
  ]);
  const headers = Buffer.alloc(SECTION);
  headers.write('MZ');
  words(0x40, 0x4550, 0x1014c, 0, 0, 0, 224, 0x10b).copy(headers, 0x3c);
  words(0x1000, 0x200, 0, 0, 0, 0, 0x2000, SECTION).copy(headers, 0x58 + 32);
  words(16, 0, 0, 0, 0, 0x1000, resources.length).copy(headers, 0x58 + 92);
  words(resources.length, 0x1000, resources.length, SECTION).copy(headers, 0x58 + 224 + 8);
  return Buffer.concat([headers, resources]);
}

function icoOf(images) {
  let offset = 6 + 16 * images.length;
  const rows = images.map((image) => {
    offset += image.length;
    return words(0x2020, 0x200001, image.length, offset - image.length);
  });
  return Buffer.concat([Buffer.from([0, 0, 1, 0, images.length, 0]), ...rows, ...images]);
}

const png = (seed) => Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), noise(999, seed)]);
const archive = () => silentZip('win32', { 'a.txt': 'embedded' }).WriteToMemory();

function assertOpens(file, name) {
  const zip = new Zip();
  assert.ok(zip.OpenEmbedded(file, name), zip.LastErrorText);
  assert.match(zip.GetDirectoryAsXML(), /a\.txt/);
}

test('OpenEmbedded finds a resource by name or number', (t) => {
  const dir = writeTree(scratch(t), {
    'app.exe': programWith(archive()),
    'text.exe': programWith(Buffer.from('text')),
  });
  for (const name of ['payload', '7', '#7']) assertOpens(path.join(dir, 'app.exe'), name);
  const zip = new Zip();
  const cases = [
    [path.join(dir, 'app.exe'), 'other', 'ENOENT', '"other"'],
    [path.join(dir, 'text.exe'), 'payload', 'NOT_AN_ARCHIVE', 'text.exe'],
    [__filename, 'payload', 'NOT_AN_ARCHIVE', 'no PE header'],
  ];
  for (const [file, name, code, fact] of cases) {
    assert.equal(zip.OpenEmbedded(file, name), false);
    assertFailed(zip, code, fact);
  }
});

test('a damaged program fails cleanly, whichever byte is wrong and wherever it ends', (t) => {
  const dir = writeTree(scratch(t), { 'a.ico': icoOf([png(1)]) });
  const file = path.join(dir, 'app.exe');
  const whole = programWith(archive());
  const zip = Object.assign(new Zip(), { ExeIconFile: path.join(dir, 'a.ico') });
  const codes = new Set();
  const codeOf = () => /code: (\w+)/.exec(zip.LastErrorText)?.[1];
  for (let at = 0; at < SECTION + 112; at++) {
    if (at % 4 !== 0 && at % 4 !== 3 && whole[at] === 0) continue;
    for (const bytes of [Buffer.from(whole).fill(whole[at] ^ 0xff, at, at + 1), whole.subarray(0, at)]) {
      fs.writeFileSync(file, bytes);
      zip.OpenEmbedded(file, 'payload');
      codes.add(codeOf());
      // The missing folder stops the write, once the icon is in place.
      zip.WriteExe2(file, path.join(dir, 'absent/out.exe'), false, 0, '');
      codes.add(codeOf());
    }
  }
  assert.deepEqual(
    codes,
    new Set([undefined, 'CORRUPT', 'EINVAL', 'ENOENT', 'NOT_AN_ARCHIVE', 'UNSUPPORTED']),
  );

  const looped = Buffer.from(whole);
  looped.writeUInt32LE(INDIRECT, SECTION + 20);
  fs.writeFileSync(file, looped);
  assert.equal(zip.OpenEmbedded(file, 'payload'), false);
  assertFailed(zip, 'CORRUPT', 'three levels', 'app.exe');
});

test("an icon leaves a stub's other resources in place", (t) => {
  const dir = writeTree(scratch(t), { 'stub.exe': programWith(archive()), 'a.ico': icoOf([png(1)]) });
  const zip = Object.assign(new Zip(), { ExeIconFile: path.join(dir, 'a.ico') });
  assert.ok(
    zip.WriteExe2(path.join(dir, 'stub.exe'), path.join(dir, 'out.exe'), false, 0, ''),
    zip.LastErrorText,
  );
  for (const name of ['payload', '7']) assertOpens(path.join(dir, 'out.exe'), name);
});

test('7-Zip finds the icon, and a second one replaces it', needsTools, (t) => {
  const dir = writeTree(scratch(t), {
    'a.ico': icoOf([png(1), png(2), png(3)]),
    'b.ico': icoOf([png(4), png(5)]),
  });
  const zip = silentZip('win32', { 'a.txt': 'a' }, { ExeIconFile: path.join(dir, 'a.ico') });
  const exe = writeExe(zip, dir);
  zip.ExeIconFile = path.join(dir, 'b.ico');
  assert.ok(zip.WriteExe2(exe, exe, false, 0, ''), zip.LastErrorText);
  run('7zz', ['x', '-tPE', `-o${dir}/parts`, exe]);
  const parts = fs.readdirSync(path.join(dir, 'parts'), { recursive: true }).sort();
  const images = parts
    .filter((name) => /\/ICON\//.test(name))
    .map((name) => fs.readFileSync(path.join(dir, 'parts', name)));
  assert.deepEqual(images, [png(4), png(5)]);
  for (const kind of [/GROUP_ICON\/1$/, /MANIFEST\/1$/, /DIALOG\/104$/])
    assert.ok(
      parts.some((name) => kind.test(name)),
      kind.source,
    );
});

test('a self-extractor with an icon runs', needsToRun('win32'), (t) => {
  const dir = writeTree(scratch(t), { 'a.ico': icoOf([png(1)]) });
  writeExe(silentZip('win32', { 'a.txt': 'a' }, { ExeIconFile: path.join(dir, 'a.ico') }), dir);
  assert.equal(runExe('win32', dir).status, 0);
  assert.ok(fs.existsSync(path.join(dir, 'a.txt')));
});

test('a bad icon is named', (t) => {
  const dir = writeTree(scratch(t), { 'png.ico': png(1), 'cut.ico': icoOf([png(1)]).subarray(0, 100) });
  for (const [name, code] of [
    ['png.ico', 'EINVAL'],
    ['cut.ico', 'CORRUPT'],
    ['absent.ico', 'ENOENT'],
  ]) {
    const zip = silentZip('win32', {}, { ExeIconFile: path.join(dir, name) });
    assert.equal(zip.WriteExeToMemory(), null);
    assertFailed(zip, code, name);
  }
});
