// Archives that arrive as streams of readable-stream 2, as JSZip makes them.

const assert = require('node:assert/strict');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { openZip, readArchive, tarStream, untar, unzip, zipBuffer } = require('zipwright');
const { noise } = require('./support/data');
const { readTree, scratch, sha256 } = require('./support/files');
const { oldStreamOf } = require('./support/old-streams');

const DATA = noise(200_000);
const ENTRIES = [{ name: 'a', data: DATA }];
const FORMATS = [
  [unzip, () => zipBuffer(ENTRIES)],
  [untar, () => buffer(tarStream(ENTRIES, { format: 'gzip' }))],
];

for (const [extract, make] of FORMATS) {
  test(`${extract.name} and readArchive read one`, async (t) => {
    const [bytes, folder] = [await make(), scratch(t)];
    await extract(oldStreamOf(bytes), folder);
    assert.deepEqual(readTree(folder), { a: sha256(DATA) });
    const read = [];
    for await (const entry of readArchive(oldStreamOf(bytes))) read.push(await entry.read());
    assert.deepEqual(read, [DATA]);
  });

  test(`${extract.name} fails with one that fails, is destroyed, is text or has been read`, async (t) => {
    const bytes = await make();
    const afterAChunk = (act) => oldStreamOf(bytes, (stream, given) => given > 0 && act(stream));
    const reset = Object.assign(new Error('cable cut'), { code: 'ECONNRESET' });
    await assert.rejects(
      extract(
        afterAChunk((it) => it.destroy(reset)),
        scratch(t),
      ),
      { code: 'ECONNRESET' },
    );
    await assert.rejects(
      extract(
        afterAChunk((it) => it.destroy().emit('close')),
        scratch(t),
      ),
      /before its end/,
    );
    await assert.rejects(extract(oldStreamOf(bytes).destroy(), scratch(t)), /before its end/);
    await assert.rejects(extract(oldStreamOf(bytes).setEncoding('utf8'), scratch(t)), /no encoding/);
    const used = oldStreamOf(bytes);
    await extract(used, scratch(t));
    await assert.rejects(extract(used, scratch(t)), { code: 'EINVAL' });
  });

  test(`an abort of ${extract.name} destroys it`, async (t) => {
    const stopper = new AbortController();
    const stream = oldStreamOf(await make(), () => !stopper.abort());
    await assert.rejects(extract(stream, scratch(t), { signal: stopper.signal }), { code: 'ABORTED' });
    assert.ok(stream.destroyed);
  });
}

test('a range may come as one, and openZip says what to use for a whole archive', async () => {
  const bytes = await zipBuffer(ENTRIES);
  const read = (offset, length) => oldStreamOf(bytes.subarray(offset, offset + length));
  const reader = await openZip({ size: bytes.length, read });
  assert.deepEqual(await reader.read('a'), DATA);
  await reader.close();
  await assert.rejects(openZip(oldStreamOf(bytes)), /for a stream, use readArchive/);
});
