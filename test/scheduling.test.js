// No call waits for another. The long calls here would run for hours, so a test that ends has shown the order.

const assert = require('node:assert/strict');
const { AsyncLocalStorage } = require('node:async_hooks');
const { once } = require('node:events');
const fs = require('node:fs');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const zlib = require('node:zlib');
const zipwright = require('zipwright');
const { prose } = require('./support/data');
const { scratch } = require('./support/files');
const { linuxOnly, posixOnly, run } = require('./support/tools');
const { inside } = require('./support/zips');

const { compress, compressFile, compressStream, features, tar, tarStream, unzip, zip, zipStream } = zipwright;
const options = { ...linuxOnly, timeout: 120_000 };

/** A folder with a sparse file of a terabyte, and a way to start calls that are aborted by `stop`. */
function longCalls(t) {
  const at = inside(scratch(t));
  fs.writeFileSync(at('huge'), '');
  fs.truncateSync(at('huge'), 2 ** 40);
  const stopper = new AbortController();
  const calls = [];
  const start = (call) => calls.push(assert.rejects(call(stopper.signal), { code: 'ABORTED' }));
  const stop = () => {
    stopper.abort();
    return Promise.all(calls);
  };
  t.after(() => stopper.abort());
  return { at, huge: [{ name: 'huge', path: at('huge') }], start, stop };
}

async function makeSmallCalls(at, huge) {
  const text = prose(100_000);
  assert.deepEqual(zlib.gunzipSync(await compress(text)), text);

  fs.writeFileSync(at('small'), 'hello');
  await compressFile(at('small'), at('small.gz'));
  assert.equal(String(zlib.gunzipSync(fs.readFileSync(at('small.gz')))), 'hello');

  const entries = Array.from({ length: 150 }, (_, index) => ({ name: `${index}`, data: 'x' }));
  assert.equal((await unzip(await buffer(zipStream(entries)), at('files'))).entries, 150);
  assert.ok((await buffer(tarStream(entries, { format: 'gzip' }))).length > 0);

  const events = compressStream();
  events.write('data: hello');
  await new Promise((resolve) => events.flush(resolve));
  assert.equal(
    String(zlib.gunzipSync(events.read(), { finishFlush: zlib.constants.Z_SYNC_FLUSH })),
    'data: hello',
  );

  const aborted = tarStream(huge, { format: 'gzip', signal: AbortSignal.timeout(10) }).resume();
  assert.equal((await once(aborted, 'error'))[0].code, 'ABORTED');
}

test('small calls, streams and aborts end while downloads that give no output go on', options, async (t) => {
  const { at, huge, start, stop } = longCalls(t);
  // A stored entry's CRC goes in its header, so the whole file is read before the first byte is sent.
  for (let count = 0; count < 6; count++)
    start((signal) => buffer(zipStream(huge, { method: 'store', signal })));
  await makeSmallCalls(at, huge);
  await stop();
});

test('small calls end beside long calls in every format, which leave no file', options, async (t) => {
  const { at, huge, start, stop } = longCalls(t);
  fs.mkdirSync(at('out'));
  const formats = ['gzip', 'lzw', features.bzip2 && 'bzip2', features.lzma && 'xz', features.zstd && 'zstd'];
  for (const format of formats.filter(Boolean))
    start((signal) => compressFile(at('huge'), at(`out/${format}`), { format, signal }));
  for (const method of ['deflate', 'ppmd', features.lzma && 'lzma'].filter(Boolean))
    start((signal) => zip(huge, at(`out/${method}.zip`), { method, signal }));
  start((signal) => tar(huge, at('out/a.tar.gz'), { signal }));
  await makeSmallCalls(at, huge);
  await stop();
  assert.deepEqual(fs.readdirSync(at('out')), []);
});

test('every long call advances, however many began before it', options, async (t) => {
  const { at, start, stop } = longCalls(t);
  const advanced = Array.from({ length: 16 }, (_, index) => {
    return new Promise((resolve) => {
      const onProgress = ({ bytesDone }) => bytesDone > 8 << 20 && resolve(index);
      start((signal) => compressFile(at('huge'), at(`${index}.gz`), { signal, onProgress }));
    });
  });
  assert.equal((await Promise.all(advanced)).length, 16);
  await stop();
});

test('of very many long calls only some are under way, and small calls pass the rest', options, async (t) => {
  const { at, huge, start, stop } = longCalls(t);
  fs.mkdirSync(at('out'));
  const limit = require('node:os').availableParallelism() + 32;
  for (let index = 0; index < 2 * limit; index++)
    start((signal) => compressFile(at('huge'), at(`out/${index}.gz`), { signal }));
  await makeSmallCalls(at, huge);
  assert.ok(fs.readdirSync(at('out')).length <= limit);
  await stop();
});

test('calls that wait for a pipe do not count as under way', posixOnly, async (t) => {
  const at = inside(scratch(t));
  run('mkfifo', [at('pipe')]);
  const stopper = new AbortController();
  const stuck = Array.from({ length: require('node:os').availableParallelism() + 40 }, (_, index) =>
    assert.rejects(compressFile(at('pipe'), at(`${index}.gz`), { signal: stopper.signal }), {
      code: 'ABORTED',
    }),
  );
  try {
    fs.writeFileSync(at('long'), Buffer.alloc(8 << 20));
    await new Promise((resolve) => setTimeout(resolve, 50));
    assert.equal((await compressFile(at('long'), at('long.gz'))).bytesIn, 8 << 20);
  } finally {
    stopper.abort();
  }
  await Promise.all(stuck);
});

test('callbacks run in the asynchronous context of their own call', async (t) => {
  const at = inside(scratch(t));
  const storage = new AsyncLocalStorage();
  fs.mkdirSync(at('tree'));
  fs.writeFileSync(at('tree/a'), 'a');
  const contextOfFilter = async (name) => {
    let seen;
    const filter = () => {
      seen = storage.getStore();
      return true;
    };
    await storage.run(name, () => zip(at('tree'), at(name), { filter }));
    return seen;
  };
  assert.deepEqual(await Promise.all(['a.zip', 'b.zip'].map(contextOfFilter)), ['a.zip', 'b.zip']);
});

test('jobs that end one after another let the event loop turn', async () => {
  let ended = 0;
  let mostInOneTurn = 0;
  const text = prose(70_000);
  const calls = Array.from({ length: 200 }, async () => {
    await compress(text, { level: 0 });
    mostInOneTurn = Math.max(mostInOneTurn, ++ended);
    for (const until = performance.now() + 1; performance.now() < until; );
  });
  let turning = setImmediate(function turn() {
    ended = 0;
    turning = setImmediate(turn);
  });
  await Promise.all(calls);
  clearImmediate(turning);
  assert.ok(mostInOneTurn <= 20, `${mostInOneTurn} in one turn`);
});
