const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { corpus, needsShared } = require('./support/corpus');
const { assertFailed } = require('./support/failures');
const { scratch, sha256 } = require('./support/files');
const { onWindows } = require('./support/tools');
const { METHODS, namesOf, ok, opened } = require('./support/zips');

const UNSUPPORTED = ['bzip2', 'lzma', 'xz', 'zstd'].filter((method) => !METHODS.includes(method));

test('every ZIP in the corpus reads as its manifest says', needsShared, async (t) => {
  for (const item of corpus('zip')) {
    await t.test(item.file, (t) => {
      const zip = opened(item.path, {
        DecryptPassword: item.password ?? '',
        OemCodePage: item.codePage ?? 0,
      });
      assert.deepEqual(
        namesOf(zip),
        item.entries.map(({ name }) => name),
      );
      const folder = scratch(t);
      const missing = item.features.find((feature) => UNSUPPORTED.includes(feature));
      if (missing) {
        assert.equal(zip.Unzip(folder), -1);
        assertFailed(zip, 'UNSUPPORTED', missing);
        return;
      }
      ok(zip, zip.Unzip(folder));
      const caseMatters = onWindows && item.features.includes('names-differ-only-by-case');
      const rewritten = opened(ok(zip, zip.WriteToMemory()), {
        DecryptPassword: item.password ?? '',
        OemCodePage: item.codePage ?? 0,
      });
      for (const [index, expected] of item.entries.entries()) {
        const entry = rewritten.GetEntryByIndex(index);
        assert.equal(entry.FileName, expected.name);
        assert.equal(entry.IsDirectory, expected.name.endsWith('/'));
        if (expected.type !== 'file') continue;
        assert.equal(entry.UncompressedLength, expected.size);
        assert.equal(sha256(ok(entry, entry.Inflate())), expected.sha256);
        if (!caseMatters)
          assert.equal(sha256(fs.readFileSync(path.join(folder, expected.name))), expected.sha256);
      }
    });
  }
});

test('a plain archive has no format errors, and one with trailing junk has', needsShared, () => {
  for (const item of corpus('zip')) {
    if (item.features.includes('prefix')) continue;
    assert.equal(opened(item.path).HasZipFormatErrors, item.features.includes('trailing-junk'), item.file);
  }
});
