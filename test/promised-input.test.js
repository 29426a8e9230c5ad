// What docs/reliability.md promises of damaged, hostile and oversized input, for every function.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const zipwright = require('zipwright');
const { NAME, NOT_IN_TABLE, PAYLOAD, TABLE } = require('./support/every-function');
const { scratch } = require('./support/files');
const { assertNoStrays, assertRight, assertUntouched, inputs, promised } = require('./support/promised');
const { posixOnly } = require('./support/tools');

function methodsOf(object) {
  const names = [];
  for (let level = object; level !== Object.prototype; level = Object.getPrototypeOf(level))
    names.push(...Object.getOwnPropertyNames(level));
  return names.filter((name) => name !== 'constructor' && typeof object[name] === 'function');
}

test('every function, and every method of a reader or an entry, is in the table', async () => {
  const listed = [...Object.keys(TABLE), ...Object.keys(NOT_IN_TABLE)];
  const found = Object.keys(zipwright).filter(
    (name) => /^[a-z]/.test(name) && typeof zipwright[name] === 'function',
  );
  const replace = (owner, object) =>
    found.splice(found.indexOf(owner), 1, ...methodsOf(object).map((name) => `${owner}.${name}`));
  const archive = path.join(await inputs, 'zip');
  for (const opener of found.filter((name) => name.startsWith('open'))) {
    const reader = await zipwright[opener](archive);
    replace(opener, reader);
    await reader.close();
  }
  for await (const entry of zipwright.readArchive(archive)) replace('readArchive', entry);
  assert.deepEqual(listed.sort(), found.sort());
});

const always = () => true;
const decodes = (row) => row.decodes;
const extracts = (row) => row.makes === 'folder';

promised('sound input gives the right contents', always, async (trial) => {
  await assertRight(trial, await trial.run());
  assertNoStrays(trial);
});

const DAMAGE = {
  'a flipped bit': (bytes) => bytes.map((byte, at) => (at === 100_000 ? byte ^ 4 : byte)),
  'a cut': (bytes) => bytes.subarray(0, 100_000),
};

for (const [damage, spoil] of Object.entries(DAMAGE)) {
  promised(`${damage} fails the call as CORRUPT, and replaces no file`, decodes, async (trial, t) => {
    const file = path.join(scratch(t), 'damaged');
    fs.writeFileSync(file, spoil(fs.readFileSync(trial.file)));
    await assert.rejects(trial.run({}, trial.source(file)), { name: 'ZipwrightError', code: 'CORRUPT' });
    // The checksum of a compressed tar comes last, and a stream cannot be read twice.
    if (trial.row.source === 'stream' && trial.row.input === 'tar.gz') assertNoStrays(trial);
    else assertUntouched(trial);
  });
}

promised('a limit holds to the byte', decodes, async (trial) => {
  const names = trial.row.input === 'gzip' ? ['maxOutputSize'] : ['maxTotalSize', 'maxEntrySize'];
  const limits = (size) => Object.fromEntries(names.map((name) => [name, size]));
  for (const name of names) {
    await assert.rejects(
      trial.run({ limits: { [name]: PAYLOAD.length - 1 } }),
      { code: 'LIMIT_EXCEEDED' },
      name,
    );
    assertUntouched(trial);
  }
  await assertRight(trial, await trial.run({ limits: limits(PAYLOAD.length) }));
});

promised(
  'maxEntries holds',
  (row) => row.decodes && row.input !== 'gzip',
  async (trial) => {
    await assert.rejects(trial.run({ limits: { maxEntries: 0 } }), { code: 'LIMIT_EXCEEDED' });
    assertUntouched(trial);
    await trial.run({ limits: { maxEntries: 1 } });
  },
);

const renamed = (name) => ({ map: () => ({ name }) });

promised('a name cannot climb out, hold a NUL or nest too deep', extracts, async (trial) => {
  for (const name of ['../escaped', 'a/../../escaped', '..\\escaped', 'a\0b'])
    await assert.rejects(trial.run(renamed(name)), { code: 'UNSAFE_PATH' }, name);
  await assert.rejects(trial.run(renamed(`${'a/'.repeat(513)}b`)), { code: 'LIMIT_EXCEEDED' });
  assertUntouched(trial);
  assert.ok(!fs.existsSync(path.join(trial.folder, '../escaped')));
});

promised('an absolute name is extracted inside, with a warning', extracts, async (trial) => {
  assert.equal((await trial.run(renamed(`/${NAME}`))).warnings.length, 1);
  await assertRight(trial);
});

promised(
  'nothing is written through a link in the destination',
  extracts,
  async (trial, t) => {
    const outside = scratch(t);
    fs.symlinkSync(outside, path.join(trial.folder, 'link'));
    await assert.rejects(trial.run(renamed('link/file')), { code: 'UNSAFE_PATH' });
    assert.deepEqual(fs.readdirSync(outside), []);
  },
  posixOnly,
);

promised(
  'special bits are dropped, and the umask option decides the rest',
  extracts,
  async (trial) => {
    for (const [umask, mode] of [
      [undefined, 0o775],
      [0o077, 0o700],
    ]) {
      await trial.run({ umask, map: () => ({ mode: 0o7777 }) });
      assert.equal(fs.statSync(trial.output).mode & 0o7777, mode);
    }
  },
  posixOnly,
);

promised('with keepGoing, an entry that fails is listed with its code', extracts, async (trial) => {
  const { skipped } = await trial.run({ ...renamed('../escaped'), keepGoing: true });
  assert.deepEqual(
    skipped.map(({ code }) => code),
    ['UNSAFE_PATH'],
  );
});

promised(
  'with overwrite: false, what exists is kept',
  (row) => ['file', 'folder'].includes(row.makes) && !row.old,
  async (trial) => {
    const running = trial.run({ overwrite: false });
    if (extracts(trial.row)) assert.equal((await running).skipped.length, 1);
    else await assert.rejects(running, { code: 'EEXIST' });
    assertUntouched(trial);
  },
);
