// Runs a promise of the manual over every case of every-function.js that it covers.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { after, test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { CASES, NAME, PAYLOAD, payloadFrom, Trial, writeInputs } = require('./every-function');
const { openDescriptors, scratch } = require('./files');

const inputsFolder = fs.mkdtempSync(path.join(os.tmpdir(), 'zipwright-test-'));
const inputs = writeInputs(inputsFolder);
after(() => inputs.finally(() => fs.rmSync(inputsFolder, { recursive: true, force: true })));

const countDescriptors = () => (process.platform === 'linux' ? openDescriptors() : 0);

async function assertClosed(descriptors) {
  // A stream closes its files a moment after it has failed.
  for (let turn = 0; turn < 200 && countDescriptors() > descriptors; turn++) await sleep(10);
  assert.ok(countDescriptors() <= descriptors, 'a descriptor was left open');
}

/** One test, which calls `check(trial)` for each case that `covers`, and lists all that fail. None may leak a descriptor. */
function promised(title, covers, check, options = {}) {
  test(title, { timeout: 240_000, ...options }, async (t) => {
    const [cases, parent, failures] = [CASES.filter(covers), scratch(t), []];
    assert.ok(cases.length > 0);
    for (const row of cases) {
      const trial = new Trial(row, await inputs, parent);
      const descriptors = countDescriptors();
      try {
        await check(trial, t);
        await assertClosed(descriptors);
      } catch (error) {
        failures.push(`${row.title}: ${error.message.replace(/\s+/g, ' ').slice(0, 300)}`);
      }
    }
    if (failures.length > 0) assert.fail(failures.join('\n'));
  });
}

async function assertRight({ row, output }, returned) {
  assert.ok(PAYLOAD.equals(await payloadFrom(row, output, returned)), 'the contents are wrong');
}

const isOld = ({ output, old }) => fs.readFileSync(output).equals(Buffer.from(old));

const assertNoStrays = ({ folder }) => assert.deepEqual(fs.readdirSync(folder), [NAME]);

function assertUntouched(trial) {
  assertNoStrays(trial);
  assert.ok(isOld(trial), 'the destination has changed');
}

async function assertOldOrWhole(trial) {
  if (!isOld(trial)) await assertRight(trial);
}

module.exports = { assertNoStrays, assertOldOrWhole, assertRight, assertUntouched, inputs, promised };
