const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { compressSync, decompressSync, unzip, Zip, ZipwrightError } = require('zipwright');
const { prose } = require('./support/data');
const { isBuiltIn } = require('./support/features');
const { scratch } = require('./support/files');
const { aes, contentsOf, ENCRYPTIONS, METHODS, newZip, ok, opened, zipBytes } = require('./support/zips');

const TEXT = prose(90);
const DAMAGE_CODES = /^(CORRUPT|NOT_AN_ARCHIVE|UNSUPPORTED|WRONG_PASSWORD|PASSWORD_REQUIRED|LIMIT_EXCEEDED)$/;

/** Each copy with one bit flipped, and each beginning. The buffer is reused. */
function* damaged(bytes) {
  const copy = Buffer.from(bytes);
  for (let at = 0; at < bytes.length; at++) {
    for (let bit = 0; bit < 8; bit++) {
      copy[at] ^= 1 << bit;
      yield [copy, `bit ${bit} of byte ${at}`];
      copy[at] = bytes[at];
    }
    yield [copy.subarray(0, at), `cut at ${at}`];
  }
}

/** `read` gives the contents, or the code of its failure. */
function assertNeverWrong(bytes, read) {
  assert.deepEqual(read(bytes), TEXT);
  for (const [copy, where] of damaged(bytes)) {
    const result = read(copy);
    assert.ok(
      typeof result === 'string' ? DAMAGE_CODES.test(result) : TEXT.equals(result),
      `${where}: ${result}`,
    );
  }
}

const codeOf = (object) => /code: (\w+)/.exec(object.LastErrorText)[1];
const reader = Object.assign(new Zip(), { DecryptPassword: 'secret' });

function readOnlyEntry(archive) {
  if (!reader.OpenFromMemory(archive)) return codeOf(reader);
  assert.equal(reader.NumEntries, 1);
  const entry = reader.GetEntryByIndex(0);
  const contents = entry.Inflate();
  if (contents) assert.equal(entry.FileName, 'a');
  return contents ?? codeOf(entry);
}

for (const method of ['store', ...METHODS]) {
  test(`a damaged ${method} entry gives its bytes or an error, under each encryption`, () => {
    for (const settings of Object.values(ENCRYPTIONS)) {
      const zip = newZip(
        '',
        { a: TEXT },
        { ...settings, ...(method !== 'store' && { Zipx: true, ZipxDefaultAlg: method }) },
      );
      if (method === 'store') zip.SetCompressionLevel(0);
      assertNeverWrong(ok(zip, zip.WriteToMemory()), readOnlyEntry);
    }
  });
}

test('a damaged ZIP64 archive gives its bytes or an error', () => {
  assertNeverWrong(zipBytes({ a: TEXT }, { UncommonOptions: 'ForceZip64' }), readOnlyEntry);
});

for (const format of ['gzip', 'zlib', 'bzip2'].filter(isBuiltIn)) {
  test(`damaged ${format} data gives its bytes or an error`, () => {
    assertNeverWrong(compressSync(TEXT, { format }), (bytes) => {
      try {
        return decompressSync(bytes, { format });
      } catch (error) {
        assert.ok(error instanceof ZipwrightError, error);
        return error.code;
      }
    });
  });
}

test('an AES entry whose name is damaged into that of a directory is not passed over', async (t) => {
  const archive = zipBytes({ 'name.': TEXT }, aes(256));
  archive.write('name/', archive.lastIndexOf('name.'));
  const folder = scratch(t);
  await assert.rejects(unzip(archive, folder, { password: 'secret' }), { code: 'CORRUPT' });
  assert.deepEqual(fs.readdirSync(folder), []);
});

test('a ZipCrypto entry whose two headers differ in their time can be read after a rewrite', () => {
  // Only a long entry has a descriptor, and so checks its password against the time.
  const long = Buffer.alloc(2 << 20, 'text');
  const archive = zipBytes({ a: long }, ENCRYPTIONS.ZipCrypto);
  const [FLAGS, HOUR, DESCRIPTOR] = [8, 13, 8];
  const record = archive.subarray(archive.lastIndexOf('PK\x01\x02'));
  assert.ok(record[FLAGS] & DESCRIPTOR);
  record[HOUR] ^= 0x10;
  const zip = opened(archive, { DecryptPassword: 'secret' });
  const rewritten = opened(ok(zip, zip.WriteToMemory()), { DecryptPassword: 'secret' });
  assert.ok(contentsOf(rewritten).a === String(long));
});
