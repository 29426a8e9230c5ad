// What docs/reliability.md promises of a failing machine and of a process that ends, for every function.

const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { Worker } = require('node:worker_threads');
const { inChild, killsChildren, linuxOnly, scriptOf, spawnChild } = require('./support/children');
const { CASES, NAME } = require('./support/every-function');
const { withFaults } = require('./support/faults');
const { scratch } = require('./support/files');
const { assertNoStrays, assertOldOrWhole, inputs } = require('./support/promised');

/** Lists what went wrong when each of the addon's calls of this kind failed in turn. */
async function breakEachCall(inputs, parent, kind, code) {
  const fs = require('node:fs');
  const { setTimeout: sleep } = require('node:timers/promises');
  const { CASES, PAYLOAD, payloadFrom, Trial } = require('./support/every-function');
  const { clearFault, setFault } = require('./support/faults');
  const { openDescriptors } = require('./support/files');
  const [wrongs, struckIn] = [[], new Set()];
  const usesFiles = (row) => row.source === 'path' || ['file', 'folder'].includes(row.makes);
  for (const row of CASES.filter(usesFiles)) {
    const trial = new Trial(row, inputs, parent);
    await trial.run();
    for (let nth = 1, struck = true; struck; nth++) {
      fs.writeFileSync(trial.output, trial.old);
      const [descriptors, source] = [openDescriptors(), trial.source()];
      setFault(kind, nth, code);
      const { value, reason } = (await Promise.allSettled([trial.run({}, source)]))[0];
      struck = clearFault();
      if (reason) struckIn.add(row.name);
      const check = (isRight, wrong) => isRight || wrongs.push(`${row.title}, call ${nth}: ${wrong}`);
      check(!reason || reason.code === code, reason?.message);
      check(fs.readdirSync(trial.folder).length === 1, 'a file was left');
      const isOld = reason && fs.readFileSync(trial.output).equals(trial.old);
      check(isOld || PAYLOAD.equals(await payloadFrom(row, trial.output, value)), 'the contents are wrong');
      for (let turn = 0; turn < 200 && openDescriptors() > descriptors; turn++) await sleep(10);
      check(openDescriptors() <= descriptors, 'a descriptor was left open');
    }
  }
  return { wrongs, struckIn: [...struckIn] };
}

const writesFiles = (row) => ['file', 'folder'].includes(row.makes);
const readsFiles = (row) => row.source === 'path' && !row.onlyCounts;

for (const [fault, kind, code, mustStrike] of [
  ['a full disk', 'write', 'ENOSPC', writesFiles],
  ['a failed sync or rename', 'commit', 'EIO', writesFiles],
  ['a failed read', 'read', 'EIO', readsFiles],
  ['running out of descriptors', 'open', 'EMFILE', readsFiles],
  ['denied access', 'open', 'EACCES', readsFiles],
]) {
  test(`${fault} at any step gives ${code}, whole files and no leak`, linuxOnly, async (t) => {
    const { wrongs, struckIn } = inChild(
      breakEachCall,
      [await inputs, scratch(t), kind, code],
      withFaults(t),
    );
    if (wrongs.length > 0) assert.fail(wrongs.join('\n'));
    for (const { name } of CASES.filter(mustStrike))
      assert.ok(struckIn.includes(name), `${name} never failed`);
  });
}

/**
 * Starts every call that writes files anew on each of several turns of the event loop, so that some are at each
 * of their steps. It then blocks, so that native jobs end without JavaScript hearing of it, and ends the thread.
 */
async function endAmidCalls(inputs, parent, ending) {
  const fs = require('node:fs');
  const { CASES, Trial } = require('./support/every-function');
  const writers = CASES.filter((row) => ['file', 'folder'].includes(row.makes));
  const rounds = Array.from({ length: 4 }, () => writers.map((row) => new Trial(row, inputs, parent)));
  const listed = rounds.flat().map(({ row: { title }, folder, old }) => ({ title, folder, old: [...old] }));
  fs.writeFileSync(`${parent}/trials.json`, JSON.stringify(listed));
  const block = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
  for (const trials of rounds) {
    await new Promise(setImmediate);
    for (const trial of trials) trial.run();
    await new Promise((resolve) => process.nextTick(resolve));
    block(100);
  }
  if (ending === 'exit') process.exit(console.log('"exited"'));
  if (ending === 'kill') process.kill(process.pid, 'SIGKILL');
  require('node:worker_threads').parentPort.postMessage('end me');
  block(60_000);
}

async function assertEachTrial(parent, check) {
  for (const { title, folder, old } of JSON.parse(fs.readFileSync(path.join(parent, 'trials.json')))) {
    const row = CASES.find((one) => one.title === title);
    await check({ row, folder, old, output: path.join(folder, NAME) }).catch((error) =>
      assert.fail(`${title}: ${error.message}`),
    );
  }
}

async function assertTidy(trial) {
  assertNoStrays(trial);
  await assertOldOrWhole(trial);
}

test('process.exit() leaves each file old or whole, and no temporary file', linuxOnly, async (t) => {
  const parent = scratch(t);
  assert.equal(inChild(endAmidCalls, [await inputs, parent, 'exit']), 'exited');
  await assertEachTrial(parent, assertTidy);
});

test('worker.terminate() does the same', linuxOnly, async (t) => {
  const parent = scratch(t);
  const worker = new Worker(scriptOf(endAmidCalls, await inputs, parent, 'terminate'), { eval: true });
  await once(worker, 'message');
  await worker.terminate();
  await assertEachTrial(parent, assertTidy);
});

test('a kill leaves each file old or whole', killsChildren, async (t) => {
  const parent = scratch(t);
  assert.equal(spawnChild(endAmidCalls, [await inputs, parent, 'kill']).signal, 'SIGKILL');
  await assertEachTrial(parent, assertOldOrWhole);
});

test('a reader that is forgotten closes its file when it is collected', linuxOnly, async () => {
  const forgetReaders = async (inputs) => {
    const { CASES, NAME } = require('./support/every-function');
    const { openDescriptors } = require('./support/files');
    const descriptors = openDescriptors();
    for (const { name, input } of CASES.filter((row) => /^open.*\.read$/.test(row.name)))
      await require('zipwright')
        [name.split('.')[0]](`${inputs}/${input}`)
        .then((reader) => reader.read(NAME));
    const opened = openDescriptors() - descriptors;
    for (let turn = 0; turn < 200 && openDescriptors() > descriptors; turn++) {
      gc();
      await require('node:timers/promises').setTimeout(10);
    }
    return [opened > 0, openDescriptors() - descriptors];
  };
  assert.deepEqual(inChild(forgetReaders, [await inputs]), [true, 0]);
});
