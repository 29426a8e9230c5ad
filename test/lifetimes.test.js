const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { Worker } = require('node:worker_threads');
const zlib = require('node:zlib');
const { compress, Gzip, unzip, zip, zipStream } = require('zipwright');
const { inChild, linuxOnly, measuresMemory, scriptOf } = require('./support/children');
const { noise, prose } = require('./support/data');
const { ENDLESS_WORK, prepareEndlessWork } = require('./support/endless-work');
const { openDescriptors, scratch } = require('./support/files');
const { pendingZip } = require('./support/long-work');
const { run } = require('./support/tools');
const { inside, opened, writeZip, zipBytes } = require('./support/zips');

const ends = { ...linuxOnly, timeout: 240_000 };
const detach = (bytes) => structuredClone(bytes.buffer, { transfer: [bytes.buffer] });

function beginThen(root, name, ending) {
  require('./support/endless-work').ENDLESS_WORK[name](require('./support/zips').inside(root));
  const { parentPort } = require('node:worker_threads');
  setInterval(
    () => (ending === 'exit' ? process.exit(console.log('"exited"')) : parentPort.postMessage(0)),
    60,
  );
  return new Promise(() => {});
}

test('ending a thread in the middle of its work stops the work and leaves no file', ends, async (t) => {
  const at = inside(scratch(t));
  prepareEndlessWork(at());
  const before = fs.readdirSync(at());
  const assertClean = () => assert.deepEqual([fs.readdirSync(at('out')), fs.readdirSync(at())], [[], before]);
  for (const name of Object.keys(ENDLESS_WORK)) {
    await t.test(`worker.terminate() during ${name}`, async () => {
      const descriptors = openDescriptors();
      const worker = new Worker(scriptOf(beginThen, at(), name, 'message'), { eval: true });
      await once(worker, 'message');
      await worker.terminate();
      assertClean();
      assert.equal(openDescriptors(), descriptors);
    });
    await t.test(`process.exit() during ${name}`, () => {
      assert.equal(inChild(beginThen, [at(), name, 'exit']), 'exited');
      assertClean();
    });
  }
  await t.test('process.exit() while a worker is busy', () => {
    const exitOverWorker = (script) =>
      new Promise(() => {
        const worker = new (require('node:worker_threads').Worker)(script, { eval: true });
        worker.once('message', () => process.exit(console.log('"exited"')));
      });
    assert.equal(inChild(exitOverWorker, [scriptOf(beginThen, at(), 'zip', 'message')]), 'exited');
    assertClean();
  });
});

test('a handler may end the process', linuxOnly, (t) => {
  const exitFromHandler = (folder) => {
    const zip = require('./support/zips').newZip(`${folder}/a.zip`, { a: 'text', b: 'text' });
    zip.OnFileZipped = () => process.exit(console.log('"exited"'));
    zip.WriteZip();
  };
  const folder = scratch(t);
  assert.equal(inChild(exitFromHandler, [folder]), 'exited');
  assert.deepEqual(fs.readdirSync(folder), []);
});

test('a pipe is waited for, and the wait can be cancelled', ends, async (t) => {
  const at = inside(scratch(t));
  run('mkfifo', [at('pipe')]);
  const assertWaits = (task) =>
    assert.rejects(task.toPromise({ signal: AbortSignal.timeout(50) }), { code: 'ABORTED' });
  await assertWaits(new Gzip().CompressFileAsync(at('pipe'), at('a.gz')));

  const stalled = fs.openSync(at('pipe'), 'r+');
  await assertWaits(new Gzip().CompressFileAsync(at('pipe'), at('a.gz')));
  await assertWaits(new Gzip().UncompressMemToFileAsync(zlib.gzipSync(Buffer.alloc(4 << 20)), at('pipe')));
  fs.closeSync(stalled);
  assert.deepEqual(fs.readdirSync(at()), ['pipe']);

  const packing = new Gzip().CompressFileToMemAsync(at('pipe')).toPromise();
  await sleep(50);
  fs.writeFileSync(at('pipe'), 'late');
  assert.equal(String(zlib.gunzipSync(await packing)), 'late');
});

test('work goes on when its objects are collected, and forgotten ones close their files', linuxOnly, (t) => {
  const forget = async (file) => {
    const { openZip } = require('zipwright');
    const { openDescriptors } = require('./support/files');
    const { opened } = require('./support/zips');
    const collecting = setInterval(gc, 5);
    const descriptors = openDescriptors();
    const sizes = await Promise.all([
      new Promise((resolve) =>
        opened(file)
          .WriteToMemoryAsync()
          .Run((task) => resolve(task.GetResultBytes())),
      ),
      opened(file).GetEntryByIndex(0).InflateAsync().toPromise(),
      openZip(file).then((reader) => reader.read('a')),
      openZip(file).then((reader) => require('node:stream/consumers').buffer(reader.stream('a'))),
    ]).then((results) => results.map(({ length }) => length));
    await openZip(file).then(
      (reader) => new Promise((resolve) => reader.stream('a').once('readable', resolve)),
    );
    for (let turn = 0; turn < 200 && openDescriptors() > descriptors; turn++)
      await require('node:timers/promises').setTimeout(10);
    clearInterval(collecting);
    return { sizes, leaked: openDescriptors() - descriptors };
  };
  const size = 3 << 20;
  const file = writeZip(inside(scratch(t))('a.zip'), { a: prose(size) });
  assert.deepEqual(inChild(forget, [file]), { sizes: [fs.statSync(file).size, size, size, size], leaked: 0 });
});

test('the collector hears of the memory that forgotten archives hold', measuresMemory, () => {
  const peakMib = inChild(async () => {
    const { opened } = require('./support/zips');
    const archive = require('./support/raw-zip').rawZip([{ name: 'a', stored: Buffer.alloc(16 << 20) }]);
    for (let round = 0; round < 64; round++) {
      opened(archive);
      await require('node:timers/promises').setTimeout(1);
    }
    return process.resourceUsage().maxRSS / 1024;
  });
  assert.ok(peakMib < 600, `${peakMib} MiB`);
});

test('bytes may be changed or transferred once a call has them', async (t) => {
  const text = prose(3 << 20);
  for (const spoil of [(bytes) => bytes.fill(0), detach]) {
    const given = (bytes, call) => {
      const copy = new Uint8Array(bytes);
      const result = call(copy);
      spoil(copy);
      return result;
    };
    assert.ok(zlib.gunzipSync(await given(text, (bytes) => compress(bytes, { level: 1 }))).equals(text));
    const task = given(text, (bytes) => new Gzip().CompressMemoryAsync(bytes));
    assert.ok(zlib.gunzipSync(await task.toPromise()).equals(text));
    const archive = zipBytes({ a: 'text' });
    assert.equal(String(given(archive, opened).GetEntryByIndex(0).Inflate()), 'text');
    assert.equal((await given(archive, (bytes) => unzip(bytes, scratch(t)))).bytesOut, 4);
  }
});

test('bytes that are transferred before they are read fail the call, and are not stored as empty', async (t) => {
  const folder = scratch(t);
  const data = new Uint8Array(5000);
  const writing = zip([{ name: 'a', data }], inside(folder)('a.zip'));
  detach(data);
  await assert.rejects(writing, { code: 'EINVAL', message: /transferred/ });
  assert.deepEqual(fs.readdirSync(folder), []);

  const long = new Uint8Array(noise(8 << 20));
  const download = zipStream([{ name: 'a', data: long }], { level: 1 }).once('data', () => detach(long));
  await assert.rejects(once(download, 'end'), { code: 'EINVAL', message: /transferred/ });
});

test('a handler may close its own object, wait for its own task and run other work', async (t) => {
  const { zip, folder } = pendingZip(t);
  const task = zip.WriteZipAndCloseAsync();
  const answers = new Set();
  zip.OnFileZipped = () => {
    zip.CloseZip();
    task.Wait(1);
    answers.add(
      `${zip.NewZip('other.zip')} ${opened(zipBytes({ a: 'text' }, { OnFileZipped() {} })).NumEntries}`,
    );
  };
  await task.toPromise();
  assert.deepEqual([[...answers], fs.readdirSync(folder)], [['false 1'], ['out.zip']]);
});

test('what a filter or a progress handler throws rejects the call and leaves no file', async (t) => {
  const folder = scratch(t);
  const thrown = new Error('from the handler');
  for (const option of ['filter', 'onProgress']) {
    const options = {
      [option]() {
        throw thrown;
      },
    };
    await assert.rejects(zip([{ name: 'a', data: 'text' }], inside(folder)('a.zip'), options), thrown);
    await assert.rejects(unzip(zipBytes({ a: 'text' }), folder, options), thrown);
    assert.deepEqual(fs.readdirSync(folder), []);
  }
});
