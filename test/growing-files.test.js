// The classes on a file that grows while they read it, as a log does.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const zlib = require('node:zlib');
const { Compression } = require('zipwright');
const { assertFailed } = require('./support/failures');
const { scratch, writeTree } = require('./support/files');
const { inside, newZip, ok, opened } = require('./support/zips');

const SIZE = 64 << 20;

/** Lays out the file `log`, which grows whenever `object` reports progress. */
function growingLog(at, object) {
  fs.truncateSync(inside(writeTree(at(), { log: '' }))('log'), SIZE);
  object.OnPercentDone = () => fs.appendFileSync(at('log'), 'more');
  return at('log');
}

test('a Zip stores the length that it had, with a warning, however it is written', (t) => {
  const at = inside(scratch(t));
  const writes = [
    (zip) => zip.WriteZip(),
    (zip) => zip.WriteToMemory(),
    (zip) => zip.QuickAppend(at('a.zip')),
  ];
  for (const write of writes) {
    const zip = newZip(at('a.zip'));
    ok(zip, zip.AddFile(growingLog(at, zip), false));
    ok(zip, write(zip));
    assert.match(zip.LastErrorText, new RegExp(`warning: log: the file grew .* ${SIZE} bytes`));
    zip.CloseZip();
  }
  const written = opened(at('a.zip'));
  assert.equal(written.FirstEntry().Inflate().length, SIZE);
  written.CloseZip();
});

test('Compression does so with AllowGrowingFile, unless the output replaces the file', (t) => {
  const at = inside(scratch(t));
  const compression = Object.assign(new Compression(), { DeflateLevel: 1 });
  compression.CompressFile(growingLog(at, compression), at('out'));
  assertFailed(compression, 'EIO', 'changed while');
  compression.UncommonOptions = 'AllowGrowingFile';
  ok(compression, compression.CompressFile(growingLog(at, compression), at('out')));
  assert.match(compression.LastErrorText, /warning: the file grew/);
  assert.equal(zlib.inflateRawSync(fs.readFileSync(at('out'))).length, SIZE);
  compression.CompressFile(growingLog(at, compression), at('log'));
  assertFailed(compression, 'EIO', 'changed while');
});
