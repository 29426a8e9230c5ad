const assert = require('node:assert/strict');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { test } = require('node:test');
const zlib = require('node:zlib');
const { compressFile, decompressFile } = require('zipwright');
const { pieces, prose } = require('./support/data');
const { scratch, writeTree } = require('./support/files');
const { inside } = require('./support/zips');

test('compressFile and decompressFile take a stream, and write the file whole or not at all', async (t) => {
  const at = inside(writeTree(scratch(t), { old: 'old' }));
  const text = prose(600_000);
  const { bytesIn, bytesOut } = await compressFile(Readable.from(pieces(text, 70_000)), at('a.gz'));
  const packed = fs.readFileSync(at('a.gz'));
  assert.deepEqual([zlib.gunzipSync(packed), bytesIn, bytesOut], [text, text.length, packed.length]);

  await assert.rejects(decompressFile(Readable.from([packed.subarray(0, -9)]), at('old')), {
    code: 'CORRUPT',
  });
  const unread = Readable.from([packed]);
  await assert.rejects(decompressFile(unread, at('old'), { overwrite: false }), { code: 'EEXIST' });
  assert.deepEqual(
    [unread.destroyed, fs.readFileSync(at('old'), 'utf8'), fs.readdirSync(at()).sort()],
    [true, 'old', ['a.gz', 'old']],
  );
  await decompressFile(new Response(packed), at('old'));
  assert.deepEqual(fs.readFileSync(at('old')), text);
});
