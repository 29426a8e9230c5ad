const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { Task, Zip, ZipEntry, ZipwrightError } = require('zipwright');
const { assertFailed } = require('./support/failures');
const { scratch } = require('./support/files');
const { CONTENTS, ENTRY_COUNT, finish, pendingZip } = require('./support/long-work');
const { posixOnly, run } = require('./support/tools');

const stateOf = (task) => [task.Status, task.StatusInt, task.Inert, task.Live, task.Finished];

/** Keeps every thread of libuv's pool waiting on a pipe until the returned function is called. */
function occupyThreadPool(t) {
  const pipe = path.join(scratch(t), 'pipe');
  run('mkfifo', [pipe]);
  const length = Number(process.env.UV_THREADPOOL_SIZE ?? 4);
  const readers = Array.from({ length }, () => fs.promises.open(pipe, 'r'));
  return async () => {
    const writer = fs.openSync(pipe, 'w');
    for (const reader of await Promise.all(readers)) await reader.close();
    fs.closeSync(writer);
  };
}

test('an empty task cannot be run, cancelled or waited for', async () => {
  const task = new Task();
  assert.deepEqual(stateOf(task), ['empty', 1, true, false, false]);
  assert.deepEqual([task.Run(assert.fail), task.Cancel(), task.Wait(0)], [false, false, false]);
  await assert.rejects(task.toPromise(), { code: 'EINVAL' });
  task.UserData = 'mine';
  assert.equal(task.UserData, 'mine');
  assert.notEqual(task.TaskId, new Task().TaskId);
  assert.equal('then' in task, false);
});

test('a task does nothing until it is run, and runs only once', async (t) => {
  const { zip, folder } = pendingZip(t);
  const task = zip.WriteZipAsync();
  await sleep(5);
  assert.deepEqual(stateOf(task), ['loaded', 2, true, false, false]);
  assert.deepEqual(
    [task.ResultType, task.PercentDone, task.Cancel(), fs.readdirSync(folder)],
    ['', 0, false, []],
  );
  assert.equal(await finish(task), task);
  assert.deepEqual(stateOf(task), ['completed', 7, false, false, true]);
  assert.deepEqual(
    [task.ResultType, task.GetResultBool(), task.TaskSuccess, task.PercentDone],
    ['bool', true, true, 100],
  );
  assert.match(task.ResultErrorText, /WriteZip:.*Success/s);
  assert.equal(task.Run(assert.fail), false);
  assertFailed(task, 'EINVAL', 'only once');
});

test('Wait and polling need no turn of the event loop, and the callback still comes once', async (t) => {
  const waits = [
    (task) => assert.equal(task.Wait(0), true),
    (task) => {
      while (!task.Finished) task.SleepMs(1);
    },
    (task) => {
      while (task.StatusInt < 5);
    },
  ];
  for (const wait of waits) {
    const { zip } = pendingZip(t);
    const calls = [];
    zip.OnTaskCompleted = (done) => calls.push(['event', done.TaskId]);
    const task = zip.WriteZipAsync();
    task.Run((done) => calls.push(['callback', done.TaskId]));
    wait(task);
    assert.deepEqual([task.GetResultBool(), calls], [true, []]);
    await task.toPromise();
    assert.deepEqual(calls, [
      ['event', task.TaskId],
      ['callback', task.TaskId],
    ]);
  }
});

test('without a callback a task blocks', (t) => {
  for (const method of ['Run', 'RunSynchronously']) {
    const { zip } = pendingZip(t);
    const task = zip.WriteZipAsync();
    let completed;
    zip.OnTaskCompleted = (done) => {
      completed = done;
    };
    assert.equal(task[method](), true);
    assert.deepEqual([task.Status, task.GetResultBool()], ['completed', true]);
    assert.equal(completed, task);
  }
});

test('each kind of result has its getter, and the wrong getter fails', async (t) => {
  const { zip, folder } = pendingZip(t);
  zip.WriteZip();
  const count = await finish(zip.UnzipAsync(path.join(folder, 'out')));
  assert.deepEqual(
    [count.ResultType, count.GetResultInt(), count.GetResultString()],
    ['int', ENTRY_COUNT, null],
  );
  assertFailed(count, 'EINVAL', 'of type int');
  const entry = zip.GetEntryByIndex(0);
  const text = await finish(entry.UnzipToStringAsync(0, 'utf-8'));
  assert.deepEqual([text.ResultType, text.GetResultString()], ['string', CONTENTS.toString()]);
  const bytes = await finish(entry.InflateAsync());
  bytes.CopyResultBytes().fill(0);
  assert.deepEqual(
    [bytes.ResultType, bytes.GetResultBytes(), bytes.GetResultBytes()],
    ['bytes', CONTENTS, null],
  );
});

test('bytes are copied when the Async method is called', async (t) => {
  const { zip } = pendingZip(t);
  const entry = zip.AppendData('a', Buffer.from('a'));
  const bytes = Buffer.from('b');
  const task = entry.AppendDataAsync(bytes);
  bytes.fill('x');
  assert.equal(await task.toPromise(), true);
  assert.equal(entry.Inflate().toString(), 'ab');
});

test('a failed call completes the task and rejects its promise', async () => {
  const zip = new Zip();
  const task = zip.OpenZipAsync('missing.zip');
  await assert.rejects(
    task.toPromise(),
    (error) => error instanceof ZipwrightError && error.code === 'ENOENT',
  );
  assert.deepEqual([task.Status, task.TaskSuccess, task.GetResultBool()], ['completed', false, false]);
  assert.equal(task.ResultErrorText, zip.LastErrorText);
  assertFailed(zip, 'ENOENT', 'missing.zip');
});

test('a running task can be cancelled in three ways, and leaves no file', async (t) => {
  const ways = [
    ({ task }) => assert.deepEqual([task.Status, task.Wait(0), task.Cancel()], ['running', false, true]),
    ({ zip }) => Object.assign(zip, { AbortCurrent: true }),
    ({ controller }) => controller.abort(),
  ];
  for (const cancel of ways) {
    const { zip, folder } = pendingZip(t);
    const controller = new AbortController();
    const task = zip.WriteZipAsync();
    zip.OnPercentDone = () => cancel({ task, zip, controller });
    await assert.rejects(task.toPromise({ signal: controller.signal }), { code: 'ABORTED' });
    assert.deepEqual(stateOf(task), ['aborted', 6, false, false, true]);
    assert.deepEqual([zip.AbortCurrent, task.Cancel(), fs.readdirSync(folder)], [false, false, []]);
  }
});

test('a signal that is already aborted starts nothing', async (t) => {
  const { zip, folder } = pendingZip(t);
  const task = zip.WriteZipAsync();
  await assert.rejects(task.toPromise({ signal: AbortSignal.abort('why') }), {
    code: 'ABORTED',
    cause: 'why',
  });
  assert.deepEqual([task.Status, fs.readdirSync(folder)], ['canceled', []]);
  assert.throws(() => task.toPromise({ signal: true }), TypeError);
});

test('a queued task times out in Wait, and is canceled at once', posixOnly, async (t) => {
  const { zip, folder } = pendingZip(t);
  const release = occupyThreadPool(t);
  const task = zip.WriteZipAsync();
  const done = finish(task);
  const seen = [
    stateOf(task),
    task.Wait(5),
    /TIMEOUT/.test(task.LastErrorText),
    task.Cancel(),
    stateOf(task),
  ];
  await release();
  await done;
  assert.deepEqual(seen, [
    ['queued', 3, false, true, false],
    false,
    true,
    true,
    ['canceled', 5, false, false, true],
  ]);
  assert.deepEqual(fs.readdirSync(folder), []);
});

test('an object is busy while its task is live', async (t) => {
  const { zip } = pendingZip(t);
  const first = finish(zip.WriteZipAsync());
  assert.equal(zip.AddString('late.txt', 'x', 'utf-8'), false);
  assertFailed(zip, 'BUSY');
  assert.equal(zip.NumEntries, ENTRY_COUNT);
  await assert.rejects(zip.WriteZipAsync().toPromise(), { code: 'BUSY' });
  assert.equal((await first).GetResultBool(), true);
  assert.equal(zip.AddString('late.txt', 'x', 'utf-8'), true);
});

test('LoadTaskCaller gives the object that made the task', async (t) => {
  const task = await finish(pendingZip(t).zip.WriteZipAsync());
  const caller = new Zip();
  assert.deepEqual([caller.LoadTaskCaller(new Task()), new ZipEntry().LoadTaskCaller(task)], [false, false]);
  assert.equal(caller.LoadTaskCaller(task), true);
  assert.equal(caller.NumEntries, ENTRY_COUNT);
});

test('entries are busy while their Zip is, but run tasks side by side', async (t) => {
  const { zip } = pendingZip(t);
  const entries = [0, 1, 2].map((index) => zip.GetEntryByIndex(index));
  const written = zip.WriteZipAsync().toPromise();
  assert.equal(entries[0].Inflate(), null);
  assertFailed(entries[0], 'BUSY');
  await written;
  const inflated = await Promise.all(entries.map((entry) => entry.InflateAsync().toPromise()));
  assert.deepEqual(inflated, [CONTENTS, CONTENTS, CONTENTS]);
});
