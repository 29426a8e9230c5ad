const assert = require('node:assert/strict');
const { createCipheriv, createDecipheriv } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const zlib = require('node:zlib');
const { Compression, JsonObject } = require('zipwright');
const { noise, prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { isBuiltIn } = require('./support/features');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { notUnderWine } = require('./support/tools');
const { testTwins } = require('./support/twins');

const KEY = '000102030405060708090a0b0c0d0e0f';
const IV = '101112131415161718191a1b1c1d1e1f';

// Files that version 0.1.0 wrote. Every later version must read them, so never change these.
const STORED = {
  cbc: 'a914691643102643c7bbe521932ac0c56f5bb7470026c631df128b4c5435f52dd365f152eecb760917124ef0325d34b0',
  ctr: '06e0ef951eaf6a1ee77c8776e6e0b2e9fbb2b276b16bea7666031412fc8bb76fa25532',
  gcm: 'c480f75782c84df8a16aaae5c95b0fad9c8d57ed0461cf8c89fceee634311a874b50612e4f7428cf5f67d9b6b27b38ea1f1bb3',
};

function params(members) {
  const json = new JsonObject();
  json.Load(JSON.stringify({ encodedKey: KEY, encodedIV: IV, ...members }));
  return json;
}

const worksHere = ([cipherMode]) => cipherMode !== 'gcm' || !notUnderWine.skip;

const fileOf = (t, contents) => path.join(writeTree(scratch(t), { file: contents }), 'file');

test('the stored samples still decrypt', (t) => {
  for (const [cipherMode, hex] of Object.entries(STORED).filter(worksHere)) {
    const file = fileOf(t, Buffer.from(hex, 'hex'));
    assert.ok(new Compression().DecryptDecompressFile(params({ cipherMode }), file, file));
    assert.equal(fs.readFileSync(file, 'utf8'), 'zipwright zipwright zipwright\n');
  }
});

testTwins('node:crypto agrees both ways', async (call, t) => {
  for (const [cipherMode, keyLength, size] of [
    ['cbc', 128, 0],
    ['cbc', 256, 700_000],
    ['ctr', 192, 700_000],
    ['gcm', 256, 700_000],
  ].filter(worksHere)) {
    const [plain, key, iv] = [noise(size), noise(keyLength / 8, 1), noise(cipherMode === 'gcm' ? 12 : 16, 2)];
    const json = params({
      cryptAlgorithm: 'AES',
      cipherMode,
      keyLength,
      encodedKey: key.toString('hex'),
      encodedIV: iv.toString('hex'),
    });
    const name = `aes-${keyLength}-${cipherMode}`;
    const file = fileOf(t, plain);
    assert.equal(await call(new Compression(), 'CompressEncryptFile', json, file, file), true);
    const ours = fs.readFileSync(file);
    const decipher = createDecipheriv(name, key, iv);
    if (cipherMode === 'gcm') decipher.setAuthTag(ours.subarray(-16));
    const body = cipherMode === 'gcm' ? ours.subarray(0, -16) : ours;
    assert.ok(zlib.inflateRawSync(Buffer.concat([decipher.update(body), decipher.final()])).equals(plain));

    const cipher = createCipheriv(name, key, iv);
    const theirs = [cipher.update(zlib.deflateRawSync(plain)), cipher.final()];
    fs.writeFileSync(file, Buffer.concat(cipherMode === 'gcm' ? [...theirs, cipher.getAuthTag()] : theirs));
    assert.equal(await call(new Compression(), 'DecryptDecompressFile', json, file, file), true);
    assert.ok(fs.readFileSync(file).equals(plain));
  }
});

test('each padding scheme comes back, or is refused where it could not', (t) => {
  const file = fileOf(t, prose(1001));
  for (const Algorithm of ['deflate', 'zlib', 'bzip2', 'lzw'].filter(isBuiltIn)) {
    for (const paddingScheme of [0, 1, 2, 3, 4]) {
      const object = Object.assign(new Compression(), { Algorithm });
      const json = params({ paddingScheme });
      const refused = Algorithm === 'lzw' && paddingScheme >= 2;
      assert.equal(object.CompressEncryptFile(json, file, file), !refused);
      if (refused) assertFailed(object, 'UNSUPPORTED', 'padding');
      else assert.ok(object.DecryptDecompressFile(json, file, file), object.LastErrorText);
      assert.deepEqual(fs.readFileSync(file), prose(1001));
    }
  }
});

test('a wrong key fails, and leaves the destination as it was', (t) => {
  for (const [cipherMode] of Object.entries(STORED).filter(worksHere)) {
    const dir = writeTree(scratch(t), { file: prose(5000), out: 'old' });
    const [file, out] = ['file', 'out'].map((name) => path.join(dir, name));
    const object = new Compression();
    assert.ok(object.CompressEncryptFile(params({ cipherMode }), file, file));
    for (let seed = 0; seed < 30; seed++) {
      const encodedKey = noise(16, seed).toString('hex');
      assert.equal(object.DecryptDecompressFile(params({ cipherMode, encodedKey }), file, out), false);
      assertFailed(object, 'WRONG_PASSWORD', `file: ${file}`);
      assert.ok(!object.LastErrorText.toLowerCase().includes(encodedKey));
    }
    assert.deepEqual(readTree(dir), { file: sha256(fs.readFileSync(file)), out: sha256('old') });
  }
});

test('GCM notices every flipped byte and every cut', notUnderWine, (t) => {
  const sample = Buffer.from(STORED.gcm, 'hex');
  for (let at = 0; at < sample.length; at++) {
    for (const damaged of [sample.subarray(0, at), Buffer.from(sample).fill(sample[at] ^ 1, at, at + 1)]) {
      const file = fileOf(t, damaged);
      assert.equal(new Compression().DecryptDecompressFile(params({ cipherMode: 'gcm' }), file, file), false);
    }
  }
});

test('bad cryptParams are named', (t) => {
  const file = fileOf(t, 'plain');
  for (const [members, code, fact] of [
    [{ cryptAlgorithm: 'des' }, 'UNSUPPORTED', 'des'],
    [{ cipherMode: 'ecb' }, 'EINVAL', 'ecb'],
    [{ ciphermode: 'gcm' }, 'EINVAL', 'ciphermode'],
    [{ keyLength: 256 }, 'EINVAL', 'keyLength'],
    [{ encodedKey: 'secret' }, 'EINVAL', 'encodedKey'],
    [{ encodedIV: undefined }, 'EINVAL', 'encodedIV'],
    [{ encodedIV: '00' }, 'EINVAL', 'IV'],
  ]) {
    const object = new Compression();
    assert.equal(object.CompressEncryptFile(params(members), file, file), false);
    assertFailed(object, code, fact);
    assert.ok(!object.LastErrorText.includes('secret'));
  }
  assert.equal(fs.readFileSync(file, 'utf8'), 'plain');
});
