const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { asPlainUser, inChild } = require('./support/children');
const { scratch, writeTree } = require('./support/files');
const { inside, namesOf, opened, writeZip } = require('./support/zips');

// Root is denied nothing. Returns the last call's result and log, and the names in the Zip.
function callAsUser(IgnoreAccessDenied, steps) {
  const { newZip, namesOf, zipBytes } = require('./support/zips');
  // Loads the addon while the project's folder can still be read.
  zipBytes({ a: 'text' });
  const zip = newZip('', {}, { IgnoreAccessDenied });
  const NOBODY = 65534;
  if (process.getuid() === 0) {
    process.setgroups([]);
    process.setgid(NOBODY);
    process.setuid(NOBODY);
  }
  const result = steps.map(([method, ...args]) => zip[method](...args)).at(-1);
  return { result, log: zip.LastErrorText, names: namesOf(zip) };
}

/** Makes the calls with IgnoreAccessDenied off and then on, while `locked` has this mode. */
function bothWays(at, locked, mode, steps, afterFailure = () => {}) {
  for (const folder of [at(), at('tree')]) fs.chmodSync(folder, 0o777);
  fs.chmodSync(locked, mode);
  try {
    const refused = inChild(callAsUser, [false, steps]);
    assert.match(refused.log, /code: EACCES/);
    assert.ok(refused.log.includes(locked), refused.log);
    afterFailure(refused);
    return inChild(callAsUser, [true, steps]);
  } finally {
    fs.chmodSync(locked, 0o755);
  }
}

const treeOf = (t, files) => inside(writeTree(scratch(t), files));

test('adding a folder that may not be listed fails, or skips it', asPlainUser, (t) => {
  const at = treeOf(t, { 'tree/a': 'a', 'tree/locked/b': 'b' });
  const { result, log, names } = bothWays(
    at,
    at('tree/locked'),
    0,
    [['AppendFiles', at('tree/*'), true]],
    (refused) => assert.deepEqual([refused.result, refused.names], [false, []]),
  );
  assert.deepEqual([result, names], [true, ['a']]);
  assert.match(log, /skipped: .*locked: access is denied/);
});

for (const [length, size] of Object.entries({ short: 10, long: 2 << 20 })) {
  test(`writing a ${length} file that may not be read fails, or skips it`, asPlainUser, (t) => {
    const at = treeOf(t, { 'tree/a': 'a', 'tree/locked': Buffer.alloc(size), 'tree/z': 'z' });
    const steps = [['NewZip', at('out.zip')], ['AppendFiles', at('tree/*'), true], ['WriteZip']];
    const { result, log, names } = bothWays(at, at('tree/locked'), 0, steps, (refused) =>
      assert.deepEqual([refused.result, fs.readdirSync(at())], [false, ['tree']]),
    );
    assert.deepEqual([result, names, namesOf(opened(at('out.zip')))], [true, ['a', 'z'], ['a', 'z']]);
    assert.match(log, /skipped: locked: .*Permission denied/);
  });
}

test('extracting into a folder that may not be written fails, or skips its entries', asPlainUser, (t) => {
  const at = treeOf(t, { 'tree/locked/old': 'old' });
  writeZip(at('in.zip'), { a: 'a', 'locked/old': 'new', 'locked/more/b': 'b', z: 'z' });
  const steps = [
    ['OpenZip', at('in.zip')],
    ['Unzip', at('tree')],
  ];
  const { result, log } = bothWays(at, at('tree/locked'), 0o555, steps, (refused) =>
    assert.equal(refused.result, -1),
  );
  assert.equal(result, 2);
  assert.match(log, /skipped: locked\/old: .*\n.*skipped: locked\/more\/b: /);
  assert.deepEqual(fs.readdirSync(at('tree'), { recursive: true }).sort(), [
    'a',
    'locked',
    'locked/old',
    'z',
  ]);
  assert.equal(fs.readFileSync(at('tree/locked/old'), 'utf8'), 'old');
});
