const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { Zip, ZipwrightError } = require('zipwright');
const { assertFailed } = require('./support/failures');
const { ENTRY_COUNT, finish, pendingZip } = require('./support/long-work');

const WAYS = {
  'a blocking call': (zip) => zip.WriteZip(),
  'a task': async (zip) => (await finish(zip.WriteZipAsync())).GetResultBool(),
};

for (const [way, write] of Object.entries(WAYS)) {
  test(`PercentDone rises to one final value on its scale in ${way}`, async (t) => {
    for (const [asked, scale] of [
      [100, 100],
      [1000, 1000],
      [1, 10],
    ]) {
      const { zip } = pendingZip(t);
      const seen = [];
      zip.PercentDoneScale = asked;
      zip.OnPercentDone = (percent) => seen.push(percent);
      assert.equal(await write(zip), true);
      assert.ok(
        seen.length > 1 && seen.every((percent, index) => percent > (seen[index - 1] ?? 0)),
        `${seen}`,
      );
      assert.equal(seen.at(-1), scale);
    }
  });

  test(`a handler aborts ${way} by its answer or by AbortCurrent`, async (t) => {
    for (const abort of [() => true, (zip) => Object.assign(zip, { AbortCurrent: true })]) {
      const { zip, folder } = pendingZip(t);
      zip.OnPercentDone = () => abort(zip);
      assert.equal(await write(zip), false);
      assertFailed(zip, 'ABORTED');
      assert.deepEqual([zip.AbortCurrent, fs.readdirSync(folder)], [false, []]);
      zip.OnPercentDone = null;
      zip.AbortCurrent = true;
      assert.equal(await write(zip), true);
    }
  });

  test(`AbortCheck is raised every HeartbeatMs in ${way}`, async (t) => {
    const { zip } = pendingZip(t);
    // Holds the job up for longer than a heartbeat, however fast the machine is.
    zip.OnPercentDone = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3);
    zip.OnAbortCheck = () => true;
    zip.HeartbeatMs = 1;
    assert.equal(await write(zip), false);
    assertFailed(zip, 'ABORTED');
    zip.HeartbeatMs = 0;
    assert.equal(await write(zip), true);
  });

  test(`a handler can read properties but not call methods in ${way}`, async (t) => {
    const { zip } = pendingZip(t);
    const seen = new Set();
    zip.OnPercentDone = () =>
      seen.add(`${zip.NumEntries} ${zip.NewZip('x.zip')} ${/BUSY/.test(zip.LastErrorText)}`);
    assert.equal(await write(zip), true);
    assert.deepEqual([[...seen], zip.LastMethodSuccess], [[`${ENTRY_COUNT} false true`], true]);
  });
}

test('what a handler throws is rethrown by a blocking call and fails a task', async (t) => {
  for (const thrown of [new Error('mine'), new ZipwrightError('CORRUPT', 'mine')]) {
    const { zip, folder } = pendingZip(t);
    zip.OnPercentDone = () => {
      throw thrown;
    };
    const isThrown = (error) => error === thrown;
    assert.throws(() => zip.WriteZip(), isThrown);
    const task = zip.WriteZipAsync();
    await assert.rejects(task.toPromise(), isThrown);
    assert.match(task.ResultErrorText, /mine.*Failed/s);
    assert.deepEqual(fs.readdirSync(folder), []);
  }
});

test('a handler must be a function', () => {
  assert.throws(
    () => Object.assign(new Zip(), { OnAbortCheck: true }),
    /Zip.OnAbortCheck must be a function/,
  );
});

test('ProgressInfo reaches the handler, and the progress log when that is kept', async (t) => {
  const { zip } = pendingZip(t);
  assert.equal((await finish(zip.WriteZipAsync())).ProgressLogSize, 0);
  const seen = [];
  zip.OnProgressInfo = (...item) => seen.push(item);
  const task = await finish(Object.assign(zip.WriteZipAsync(), { KeepProgressLog: true }));
  const kept = Array.from({ length: task.ProgressLogSize }, (_, i) => [
    task.ProgressInfoName(i),
    task.ProgressInfoValue(i),
  ]);
  assert.ok(seen.length > 0);
  assert.deepEqual(kept, seen);
  task.RemoveProgressInfo(0);
  assert.equal(task.ProgressLogSize, seen.length - 1);
  task.ClearProgressLog();
  assert.deepEqual([task.ProgressLogSize, task.ProgressInfoName(0)], [0, null]);
});
