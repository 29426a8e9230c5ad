const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const zlib = require('node:zlib');
const { prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { scratch, sha256 } = require('./support/files');
const { needsTools, python, run } = require('./support/tools');
const {
  aes,
  contentsOf,
  ENCRYPTIONS,
  inside,
  newZip,
  ok,
  opened,
  readWithPython,
  textsByPython,
  writeZip,
  zipBytes,
} = require('./support/zips');

const { inspect } = require('node:util');

const ENTRIES = { 'dir/': '', empty: '', 'dir/text': 'a well kept secret' };
const encrypted = Object.entries(ENCRYPTIONS).filter(([name]) => name !== 'none');

for (const [name, properties] of encrypted) {
  test(`${name}: only the right password reads, and a wrong one leaves no file`, (t) => {
    const at = inside(scratch(t));
    const zip = opened(writeZip(at('a.zip'), { ...ENTRIES, 'stored.png': 'a well kept secret' }, properties));
    assert.ok(!fs.readFileSync(at('a.zip')).includes('well kept'));
    const entry = zip.GetEntryByName('dir/text');
    const bits = properties.EncryptKeyLength ?? 0;
    assert.deepEqual(
      [zip.Encryption, zip.PasswordProtect, zip.IsPasswordProtected(at('a.zip'))],
      [bits ? 4 : 0, !bits, !bits],
    );
    assert.deepEqual(
      [entry.IsAesEncrypted, entry.EncryptionKeyLen, entry.Crc === 0],
      [bits > 0, bits, name.startsWith('AES')],
    );
    assert.equal(zip.Unzip(at('out')), -1);
    assertFailed(zip, 'PASSWORD_REQUIRED', 'a.zip');
    assert.equal(fs.existsSync(at('out')), false);
    zip.DecryptPassword = 'wrong';
    assert.deepEqual(
      [zip.VerifyPassword(), entry.Extract(at('out')), fs.existsSync(at('out/dir/text'))],
      [false, false, false],
    );
    assertFailed(entry, 'WRONG_PASSWORD', 'dir/text');
    zip.DecryptPassword = 'secret';
    assert.deepEqual([zip.VerifyPassword(), zip.Unzip(at('out'))], [true, 3]);
    assert.equal(zlib.inflateRawSync(entry.Copy()).toString(), 'a well kept secret');
  });

  test(`${name}: an empty password writes nothing`, (t) => {
    const at = inside(scratch(t));
    const zip = newZip(at('a.zip'), ENTRIES, { ...properties, EncryptPassword: '' });
    assert.equal(zip.WriteZip(), false);
    assertFailed(zip, 'PASSWORD_REQUIRED', 'EncryptPassword');
    assert.deepEqual(fs.readdirSync(at()), []);
  });
}

test('each entry has a fresh salt', () => {
  const salts = [0, 1].flatMap(() => {
    const bytes = zipBytes({ a: 'same', b: 'same' }, aes(256));
    return [0, bytes.indexOf('PK\x03\x04', 30)].map((at) =>
      bytes.subarray(at + 31 + bytes.readUInt16LE(at + 28)).toString('hex', 0, 16),
    );
  });
  assert.equal(new Set(salts).size, 4);
});

test('a wrong ZipCrypto password that passes the header check is still refused', (t) => {
  const folder = scratch(t);
  const zip = opened(zipBytes({ 'a.png': 'stored, so any bytes decode' }, ENCRYPTIONS.ZipCrypto));
  let passedHeader = 0;
  for (let guess = 0; passedHeader < 3; guess++) {
    zip.DecryptPassword = `guess ${guess}`;
    assert.equal(zip.VerifyPassword(), false);
    if (!zip.LastErrorText.includes('probably')) continue;
    passedHeader++;
    assert.equal(zip.Unzip(folder), -1);
    assertFailed(zip, 'WRONG_PASSWORD', 'CRC');
  }
  assert.deepEqual(fs.readdirSync(folder), []);
});

test('the password and the kind of encryption can be changed, or removed', () => {
  let bytes = zipBytes({ ...ENTRIES, long: prose(1_200_000) });
  let DecryptPassword = '';
  const changes = [
    aes(128, 'one'),
    { EncryptPassword: 'two' },
    { EncryptKeyLength: 256, EncryptPassword: 'two' },
    { Encryption: 0, PasswordProtect: true, EncryptPassword: 'three' },
    aes(192, 'four'),
    { Encryption: 0 },
  ];
  const seen = changes.map((change) => {
    const zip = Object.assign(opened(bytes, { DecryptPassword }), change);
    bytes = ok(zip, zip.WriteToMemory());
    DecryptPassword = change.EncryptPassword ?? '';
    const reopened = opened(bytes, { DecryptPassword });
    assert.deepEqual(contentsOf(reopened), { ...ENTRIES, long: prose(1_200_000).toString() });
    return reopened.PasswordProtect ? 'ZipCrypto' : reopened.GetEntryByName('long').EncryptionKeyLen;
  });
  assert.deepEqual(seen, [128, 128, 256, 'ZipCrypto', 192, 0]);
});

test('changing the password needs the old one, and editing does not', needsTools, (t) => {
  const file = writeZip(
    path.join(scratch(t), 'a.zip'),
    { keep: 'kept', drop: 'x', long: prose(1_200_000) },
    ENCRYPTIONS.ZipCrypto,
  );
  const before = fs.readFileSync(file);
  const changing = opened(file, { EncryptPassword: 'another' });
  assert.equal(changing.WriteZip(), false);
  assertFailed(changing, 'PASSWORD_REQUIRED', 'DecryptPassword');
  assert.deepEqual(fs.readFileSync(file), before);

  const zip = opened(file);
  zip.DeleteEntry(zip.GetEntryByName('drop'));
  Object.assign(zip.GetEntryByName('long'), { FileName: 'renamed', FileDateTimeStr: '2001-02-03T04:05:06Z' });
  ok(zip, zip.WriteZip());
  assert.deepEqual(
    readWithPython(file, 'secret').map((entry) => entry.sha256),
    ['kept', prose(1_200_000)].map(sha256),
  );
  zip.AddString('new', 'must not be plain', 'utf-8');
  assert.equal(zip.WriteZip(), false);
  assertFailed(zip, 'PASSWORD_REQUIRED', 'new');
  zip.SetPassword('secret');
  ok(zip, zip.WriteZip());
  assert.equal(textsByPython(file, 'secret').new, 'must not be plain');
});

test('encryption that was asked for is never dropped', (t) => {
  const plain = writeZip(path.join(scratch(t), 'plain.zip'), { a: 'text' });
  const askedBeforeOpening = opened(plain, aes(256));
  const merged = newZip('', {}, aes(256));
  merged.AppendZip(plain);
  const both = newZip('', { a: 'text' }, { ...aes(256), PasswordProtect: true });
  for (const zip of [askedBeforeOpening, merged, both])
    assert.equal(opened(zip.WriteToMemory()).FirstEntry().EncryptionKeyLen, 256);
  for (const [change, code] of [
    [{ Encryption: 2 }, 'UNSUPPORTED'],
    [{ EncryptKeyLength: 64 }, 'EINVAL'],
  ]) {
    const zip = newZip('', { a: 'text' }, { ...aes(256), ...change });
    assert.equal(zip.WriteToMemory(), null);
    assertFailed(zip, code, Object.keys(change)[0]);
  }
});

test('passwords outside ASCII: UTF-8 for AES, PwdProtCharset for ZipCrypto', needsTools, (t) => {
  const at = inside(scratch(t));
  writeZip(at('aes.zip'), { a: 'text' }, aes(256, 'pässwörd 密码'));
  assert.equal(run('bsdtar', ['xOf', at('aes.zip'), '--passphrase', 'pässwörd 密码']).toString(), 'text');
  const properties = { PasswordProtect: true, EncryptPassword: 'größe', PwdProtCharset: 'cp850' };
  const script =
    "import json, sys, zipfile; print(json.dumps(zipfile.ZipFile(sys.argv[1]).read('a', 'größe'.encode('cp850')).decode()))";
  assert.equal(python(script, writeZip(at('old.zip'), { a: 'text' }, properties)), 'text');
  assert.equal(opened(at('old.zip'), { DecryptPassword: 'größe' }).VerifyPassword(), false);
  assert.equal(
    opened(at('old.zip'), { DecryptPassword: 'größe', PwdProtCharset: 'cp850' }).VerifyPassword(),
    true,
  );
});

test('a password never shows', () => {
  const zip = newZip('', { a: '' }, { PasswordProtect: true, PwdProtCharset: 'cp437', VerboseLogging: true });
  zip.SetPassword('hunter密');
  assert.equal(zip.WriteToMemory(), null);
  assertFailed(zip, 'EILSEQ', 'PwdProtCharset');
  assert.doesNotMatch(
    [zip.LastErrorText, JSON.stringify(zip), inspect(zip, { depth: 9, showHidden: true })].join(),
    /hunter|密/,
  );
});
