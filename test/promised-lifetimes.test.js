// What docs/reliability.md and docs/servers.md promise of aborts, handlers, buffers and threads, for every function.

const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { PassThrough } = require('node:stream');
const { setTimeout: sleep } = require('node:timers/promises');
const { scratch } = require('./support/files');
const {
  assertNoStrays,
  assertOldOrWhole,
  assertRight,
  assertUntouched,
  promised,
} = require('./support/promised');
const { posixOnly, run } = require('./support/tools');

const always = () => true;
const from = (source) => (row) => row.source === source;
const reportsProgress = (row) => !row.onlyCounts;

/** A stream that gives the start of the input, and then neither more nor an end. */
function stalled({ file }) {
  const stream = new PassThrough();
  stream.write(fs.readFileSync(file).subarray(0, 70_000));
  return stream;
}

async function whenRead(stream) {
  while (stream.readableLength > 0 || stream.writableLength > 0) await sleep(1);
}

promised('a signal that has already aborted stops the call', always, async (trial) => {
  await assert.rejects(trial.run({ signal: AbortSignal.abort() }), { code: 'ABORTED' });
  assertUntouched(trial);
});

promised(
  'an abort from the first report of progress stops the call',
  (row) => reportsProgress(row) && !row.blocks,
  async (trial) => {
    const stopper = new AbortController();
    await assert.rejects(trial.run({ signal: stopper.signal, onProgress: () => stopper.abort() }), {
      code: 'ABORTED',
    });
    assertUntouched(trial);
  },
);

promised('an abort ends the wait for a stalled stream, and destroys it', from('stream'), async (trial) => {
  const [stopper, source] = [new AbortController(), stalled(trial)];
  const failing = assert.rejects(trial.run({ signal: stopper.signal }, source), { code: 'ABORTED' });
  await whenRead(source);
  stopper.abort();
  await failing;
  assert.ok(source.destroyed);
  assertUntouched(trial);
});

promised('a stream that fails gives the call its code', from('stream'), async (trial) => {
  const source = stalled(trial);
  const failing = assert.rejects(trial.run({}, source), { code: 'ECONNRESET' });
  await whenRead(source);
  source.destroy(Object.assign(new Error('cable cut'), { code: 'ECONNRESET' }));
  await failing;
  assertUntouched(trial);
});

promised('a missing source is ENOENT, with its path', from('path'), async (trial) => {
  const missing = `${trial.file}.missing`;
  await assert.rejects(trial.run({}, missing), { name: 'ZipwrightError', code: 'ENOENT', path: missing });
  assertUntouched(trial);
});

promised('what a handler throws fails the call', reportsProgress, async (trial) => {
  const thrown = new Error('from the handler');
  const handler = () => {
    throw thrown;
  };
  for (const option of ['onProgress', ...(trial.row.chooses ? ['filter', 'map'] : [])]) {
    await assert.rejects(trial.run({ [option]: handler }), (error) => error === thrown, option);
    assertNoStrays(trial);
    await assertOldOrWhole(trial);
  }
});

const transfer = (bytes) => structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
const storesData = (row) => row.encodes === 'archive';

promised(
  'bytes may be changed or transferred after the call',
  (row) => row.source === 'bytes' && !storesData(row),
  async (trial) => {
    for (const spoil of [(bytes) => bytes.fill(0), transfer]) {
      const bytes = trial.source();
      const running = trial.run({}, bytes);
      spoil(bytes);
      await assertRight(trial, await running);
    }
  },
);

promised(
  "an entry's data that is transferred before its turn is EINVAL",
  (row) => row.source === 'bytes' && storesData(row),
  async (trial) => {
    const bytes = trial.source();
    const running = trial.run({}, bytes);
    transfer(bytes);
    await assert.rejects(running, { code: 'EINVAL' });
    assertUntouched(trial);
  },
);

promised(
  'a file that is replaced keeps its permissions',
  (row) => row.makes === 'file' && storesData(row),
  async (trial) => {
    fs.chmodSync(trial.output, 0o640);
    await trial.run();
    assert.equal(fs.statSync(trial.output).mode & 0o777, 0o640);
  },
  posixOnly,
);

// An entry of an archive must be a file, and a reader needs to seek.
const takesPipes = (row) =>
  row.source === 'path' && !storesData(row) && !row.onlyCounts && !/^(open|unzip)/.test(row.name);

promised(
  "calls that wait for a pipe leave libuv's pool to others, and can be aborted",
  takesPipes,
  async (trial, t) => {
    const pipe = path.join(scratch(t), 'pipe');
    run('mkfifo', [pipe]);
    const stopper = new AbortController();
    const calls = Array.from({ length: 6 }, () =>
      assert.rejects(trial.run({ signal: stopper.signal }, pipe), { code: 'ABORTED' }),
    );
    await Promise.race([sleep(30), ...calls]);
    await fs.promises.stat(pipe);
    stopper.abort();
    await Promise.all(calls);
    assertUntouched(trial);
  },
  posixOnly,
);

promised(
  'a loop of awaited calls does not starve timers',
  (row) => !row.blocks,
  async (trial) => {
    let hasFired = false;
    setTimeout(() => (hasFired = true), 1);
    for (let calls = 0; !hasFired; calls++) {
      assert.ok(calls < 200, 'the timer never fired');
      await trial.run();
    }
  },
);

promised(
  'the output is the same for any number of threads',
  (row) => row.encodes,
  async (trial) => {
    const outputs = [];
    for (const threads of [1, 4]) {
      const returned = await trial.run({ threads, ...(storesData(trial.row) && { mtime: 1e12 }) });
      outputs.push(trial.row.makes ? fs.readFileSync(trial.output) : returned);
      fs.writeFileSync(trial.output, trial.old);
    }
    assert.ok(outputs[0].equals(outputs[1]));
  },
);

const isDownload = (source) => (row) => row.streams && row.source === source;

promised(
  'a download of a missing source fails before it is readable',
  isDownload('path'),
  async ({ row, file }) => {
    await assert.rejects(once(row.streams(`${file}.missing`), 'readable'), { code: 'ENOENT' });
  },
);

promised(
  'destroying a download closes its files',
  isDownload('path'),
  async ({ row, output }) => {
    fs.truncateSync(output, 2 ** 30);
    const download = row.streams(output);
    await once(download, 'readable');
    await once(download.destroy(), 'close');
  },
  posixOnly,
);

promised(
  'destroying a download destroys the stream that it was given',
  isDownload('stream'),
  async (trial) => {
    const source = stalled(trial);
    const download = trial.row.streams(source).resume();
    await whenRead(source);
    await once(download.destroy(), 'close');
    assert.ok(source.destroyed);
  },
);
