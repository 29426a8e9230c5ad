// Sharing a process: with the rest of a server's work, and with a test runner's fake timers.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const zlib = require('node:zlib');
const { compress, compressFile, decompress, openZip, unzip, zip, zipBuffer } = require('zipwright');
const { inChild } = require('./support/children');
const { prose } = require('./support/data');
const { scratch, writeTree } = require('./support/files');
const { posixOnly, run } = require('./support/tools');

test('however many calls are stuck, fs, DNS and small calls go on', posixOnly, async (t) => {
  const dir = writeTree(scratch(t), { 'tree/a.txt': 'alpha' });
  const at = (name) => path.join(dir, name);
  run('mkfifo', [at('pipe')]);
  const stopper = new AbortController();
  const stuck = Array.from({ length: 24 }, (_, index) =>
    assert.rejects(compressFile(at('pipe'), at(`${index}.gz`), { signal: stopper.signal }), {
      code: 'ABORTED',
    }),
  );
  try {
    await new Promise((resolve) => setTimeout(resolve, 100));
    assert.equal(await fs.promises.readFile(at('tree/a.txt'), 'utf8'), 'alpha');
    assert.equal((await require('node:dns').promises.lookup('localhost', 4)).address, '127.0.0.1');
    const text = prose(300_000);
    assert.deepEqual(await decompress(await compress(text)), text);
    await zip(at('tree'), at('a.zip'));
    assert.equal((await unzip(at('a.zip'), at('out'))).bytesOut, 5);
  } finally {
    stopper.abort();
  }
  await Promise.all(stuck);
  assert.deepEqual(fs.readdirSync(dir).sort(), ['a.zip', 'out', 'pipe', 'tree']);
});

test('a tight loop of small calls lets the event loop turn', async () => {
  const text = prose(2000);
  const gzipped = zlib.gzipSync(text);
  const archive = await zipBuffer([{ name: 'a', data: text }]);
  const reader = await openZip(archive);
  const calls = [
    () => compress(text),
    () => decompress(gzipped),
    () => zipBuffer([{ name: 'a', data: text }]),
    async () => (await openZip(archive)).close(),
    () => reader.read('a'),
  ];
  for (const call of calls) {
    let turns = 0;
    const timer = setInterval(() => turns++, 1);
    for (let count = 0; turns < 3 && count < 100_000; count++) await call();
    clearInterval(timer);
    assert.ok(turns >= 3, String(call));
  }
});

test('a small input that expands hugely is not decoded on the JavaScript thread', async () => {
  const bomb = zlib.gzipSync(Buffer.alloc(12 << 20));
  await new Promise(setImmediate);
  let settled = false;
  const decoding = decompress(bomb).finally(() => {
    settled = true;
  });
  for (let count = 0; count < 100; count++) await undefined;
  assert.equal(settled, false);
  assert.equal((await decoding).length, 12 << 20);
  await assert.rejects(decompress(bomb, { limits: { maxOutputSize: 1 << 20 } }), /limit of 1048576/);
  await assert.rejects(decompress(bomb, { limits: { maxOutputSize: 10 } }), /limit of 10 /);
});

test("a small call copies nothing late, heeds its signal and keeps the caller's stack", async () => {
  await new Promise(setImmediate);
  const bytes = Buffer.from('abc');
  const packing = compress(bytes);
  bytes.fill(0);
  assert.equal(String(zlib.gunzipSync(await packing)), 'abc');

  const stopper = new AbortController();
  const stopped = compress('abc', { signal: stopper.signal });
  stopper.abort('why');
  await assert.rejects(stopped, { code: 'ABORTED', cause: 'why' });

  const theCaller = () => decompress(zlib.gzipSync('abc').subarray(0, 15));
  await assert.rejects(theCaller(), { code: 'CORRUPT', stack: /theCaller/ });
});

test('every kind of call settles under fake timers', (t) => {
  const underFakeTimers = async (dir) => {
    require('@sinonjs/fake-timers').install({
      toFake: [
        'setTimeout',
        'clearTimeout',
        'setInterval',
        'clearInterval',
        'setImmediate',
        'clearImmediate',
        'queueMicrotask',
        'performance',
        'hrtime',
        'Date',
      ],
    });
    const zipwright = require('zipwright');
    const { deltaCodec } = require('zipwright/delta');
    const { buffer } = require('node:stream/consumers');
    const onProgress = () => {};
    async function* entries() {
      for (let index = 0; index < 9000; index++) yield { name: `${index}`, data: '' };
    }
    const archive = await zipwright.zipBuffer(
      [...Array(9000).keys()].map((index) => ({ name: `${index}`, data: '' })),
      { onProgress },
    );
    const streamed = await zipwright.openZip(await buffer(zipwright.zipStream(entries())));
    const filter = ({ name }) => name === '8999';
    const gzip = new zipwright.Gzip();
    const list = new Uint16Array(300_000);
    return [
      streamed.entries.length,
      (await zipwright.unzip(archive, dir, { filter, onProgress })).entries,
      String(await zipwright.decompress(await gzip.CompressMemoryAsync(Buffer.from('abc')).toPromise())),
      await new Promise((resolve) =>
        gzip.CompressMemoryAsync(archive).Run((task) => resolve(task.TaskSuccess)),
      ),
      (await deltaCodec.decodeAsync(await deltaCodec.encodeAsync(list, { numBlocks: 3 }))).length,
    ];
  };
  assert.deepEqual(inChild(underFakeTimers, [scratch(t)]), [9000, 1, 'abc', true, 300_000]);
});

test('thousands of small calls at once each get their own result or failure', async () => {
  const texts = Array.from({ length: 3000 }, (_, index) =>
    Buffer.from(`${index} `.repeat(index % 500 === 9 ? 99_000 : 40)),
  );
  const packed = await Promise.all(texts.map((text) => compress(text)));
  const theCaller = (bytes, index) => decompress(index % 100 === 7 ? bytes.subarray(0, -3) : bytes);
  const unpacking = packed.map(theCaller);
  for (const bytes of packed) bytes.fill(0);
  for (const [index, { value, reason }] of (await Promise.allSettled(unpacking)).entries()) {
    if (index % 100 === 7) assert.deepEqual([reason.code, /theCaller/.test(reason.stack)], ['CORRUPT', true]);
    else assert.ok(value.equals(texts[index]));
  }
});
