// Many jobs at once on the one pool. scripts/sanitize.sh runs this under TSan.

const assert = require('node:assert/strict');
const { once } = require('node:events');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { Worker } = require('node:worker_threads');
const { gunzipSync } = require('node:zlib');
const zipwright = require('zipwright');
const { scriptOf } = require('./support/children');
const { prose } = require('./support/data');
const { isBuiltIn } = require('./support/features');
const { readTree, scratch, writeTree } = require('./support/files');
const { tarOf } = require('./support/tar');
const { inside, opened } = require('./support/zips');

const TEXT = prose(2_300_000);
const FILES = { long: TEXT };
for (let i = 0; i < 200; i++) FILES[`${i % 7}/${i}`] = TEXT.subarray(i, i * 9);

test('archives are written, read and extracted side by side', async (t) => {
  const at = inside(scratch(t));
  const expected = readTree(writeTree(at('in'), FILES));
  const roundTrip = async (options, index) => {
    const archive = at(`${index}.zip`);
    await zipwright.zip(at('in'), archive, { level: 1, ...options });
    const reader = await zipwright.openZip(archive, options);
    const classic = opened(archive, { DecryptPassword: options.password ?? '', OnFileUnzipped: () => false });
    const [read, streamed] = await Promise.all([
      reader.read('long'),
      buffer(reader.stream('long')),
      classic.UnzipAsync(at(`${index}`)).toPromise(),
      reader.test(),
      reader.close(),
    ]);
    classic.CloseZip();
    assert.ok(read.equals(TEXT) && streamed.equals(TEXT));
    assert.deepEqual(readTree(at(`${index}`)), expected);
  };
  await Promise.all([{}, { password: 'secret' }, { threads: 1 }].map(roundTrip));
});

test('codecs, streams and tar run side by side', async (t) => {
  const roundTrip = async (format) => {
    const packed = await buffer(Readable.from([TEXT]).pipe(zipwright.compressStream({ format, level: 1 })));
    const streamed = buffer(Readable.from([packed]).pipe(zipwright.decompressStream()));
    for (const bytes of await Promise.all([streamed, zipwright.decompress(packed)]))
      assert.ok(bytes.equals(TEXT));
  };
  const tar = await zipwright.compress(tarOf({ name: 'a', data: TEXT }), { level: 1 });
  const [summary] = await Promise.all([
    zipwright.untar(tar, scratch(t)),
    ...['gzip', 'zlib', 'bzip2'].filter(isBuiltIn).map(roundTrip),
  ]);
  assert.equal(summary.bytesOut, TEXT.length);
});

test('jobs that are cancelled at any moment end with their result or ABORTED', async () => {
  const race = async (_, delay) => {
    const options = { level: 1, signal: AbortSignal.timeout(delay * 3) };
    const download = buffer(zipwright.zipStream([{ name: 'a', data: TEXT }], options));
    const [archive, packed] = await Promise.allSettled([download, zipwright.compress(TEXT, options)]);
    for (const { reason } of [archive, packed]) assert.equal(reason?.code ?? 'ABORTED', 'ABORTED');
    if (archive.status === 'rejected') assert.equal(archive.reason.code, 'ABORTED');
    else assert.ok(opened(archive.value).FirstEntry().Inflate().equals(TEXT));
    if (packed.status === 'rejected') assert.equal(packed.reason.code, 'ABORTED');
    else assert.ok(gunzipSync(packed.value).equals(TEXT));
  };
  // This one is never cancelled, so that some output is checked on any machine.
  await race(undefined, 200_000);
  await Promise.all(Array.from({ length: 10 }, race));
});

test('workers share the pool, and one that is terminated does not disturb the rest', async () => {
  const compressForEver = async () => {
    for (const text = require('./support/data').prose(3 << 20); ; ) {
      const { length } = await require('zipwright').compress(text, { level: 1 });
      require('node:worker_threads').parentPort.postMessage(length);
    }
  };
  const sizes = [1, 2, 3].map(async (rounds) => {
    const worker = new Worker(scriptOf(compressForEver), { eval: true });
    for (let round = 1; round < rounds; round++) await once(worker, 'message');
    const [size] = await once(worker, 'message');
    await worker.terminate();
    return size;
  });
  assert.deepEqual(
    await Promise.all(sizes),
    Array(3).fill(zipwright.compressSync(prose(3 << 20), { level: 1 }).length),
  );
});
