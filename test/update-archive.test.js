const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { test } = require('node:test');
const { openZip, readArchive, tar, updateArchive, Zip, zip } = require('zipwright');
const { killsChildren, scriptOf, spawnChild } = require('./support/children');
const { noise } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { withFaults } = require('./support/faults');
const { readTree, scratch, writeTree } = require('./support/files');
const { needsTools, posixOnly, run } = require('./support/tools');
const { inside, newZip, readWithPython } = require('./support/zips');

const entriesOf = (texts) => Object.entries(texts).map(([name, data]) => ({ name, data }));

/** `name=text` for each entry, in order. */
async function contentsOf(file) {
  const found = [];
  for await (const entry of readArchive(file)) found.push(`${entry.name}=${await entry.read()}`);
  return found;
}

for (const [name, write] of [
  ['a.zip', zip],
  ['a.tar', tar],
  ['a.tar.gz', tar],
]) {
  const archiveOf = async (t, texts) => {
    const at = inside(scratch(t));
    await write(entriesOf(texts), at(name));
    return [at(name), at];
  };

  test(`${name}: entries are added, replaced in their places and removed`, needsTools, async (t) => {
    const [file, at] = await archiveOf(t, { a: '1', 'd/': '', 'd/x': '2', dx: '3', 'e/y': '4', z: '5' });
    fs.chmodSync(file, 0o640);
    async function* add() {
      yield* entriesOf({ new: '6', dx: '7' });
    }
    const reports = [];
    const onProgress = (progress) => reports.push(progress);
    const summary = await updateArchive(file, { add: add(), remove: ['d', 'e/'] }, { onProgress });
    assert.equal(String(run('bsdtar', ['-tf', file])), 'a\ndx\nz\nnew\n');
    assert.equal(String(run('bsdtar', ['-xOf', file])), '1756');
    const { size, mode } = fs.statSync(file);
    assert.deepEqual(summary, { entries: 4, bytesIn: 4, bytesOut: size, skipped: [] });
    assert.deepEqual([mode & 0o777, fs.readdirSync(at()), reports.at(-1).entriesDone], [0o640, [name], 4]);
    assert.ok(reports.every(({ bytesDone }, i) => i === 0 || bytesDone >= reports[i - 1].bytesDone));

    const replace = (existing, added) => existing.name === 'z' && added.size === 2;
    await updateArchive(
      file,
      { add: entriesOf({ a: 'no', z: 'ok' }), remove: (e) => e.name === 'dx' },
      { replace },
    );
    assert.deepEqual(await contentsOf(file), ['a=1', 'z=ok', 'new=6']);
  });

  test(`${name}: an update that fails changes nothing`, async (t) => {
    const [file, at] = await archiveOf(t, { a: '1' });
    const before = readTree(at());
    const missing = [{ name: 'a', path: at('missing') }];
    await assert.rejects(updateArchive(file, { remove: ['a', 'b'] }), { code: 'ENOENT', entry: 'b' });
    await assert.rejects(updateArchive(file, { add: missing }), { code: 'ENOENT', path: at('missing') });
    await assert.rejects(updateArchive(file, { delete: ['a'] }), TypeError);
    const stopper = new AbortController();
    const add = [{ name: 'b', data: () => stopper.abort() ?? 'b' }];
    await assert.rejects(updateArchive(file, { add }, { signal: stopper.signal }), { code: 'ABORTED' });
    assert.deepEqual(readTree(at()), before);

    const { skipped } = await updateArchive(file, { add: missing }, { keepGoing: true });
    assert.deepEqual([skipped.length, await contentsOf(file)], [1, ['a=1']]);
  });

  test(`${name}: updates that begin together all take place, in order`, async (t) => {
    const [file] = await archiveOf(t, { a: '' });
    const names = [...'bcdefg'];
    await Promise.all(names.map((each) => updateArchive(file, { add: [{ name: each, data: '' }] })));
    assert.deepEqual(
      await contentsOf(file),
      ['a', ...names].map((each) => `${each}=`),
    );
  });
}

function dieWhileUpdating(file, nth) {
  const { crc32, updateArchive } = require('zipwright');
  crc32('the addon must be loaded');
  require('./support/faults').setFault('kill', nth);
  return updateArchive(file, { add: [{ name: 'c', data: '3' }], remove: ['a'] });
}

for (const [name, write] of [
  ['a.zip', zip],
  ['a.tgz', tar],
]) {
  test(
    `${name}: a kill at any system call leaves the old archive or the new one`,
    killsChildren,
    async (t) => {
      const options = withFaults(t);
      const file = inside(scratch(t))(name);
      const seen = new Set();
      for (let nth = 1, isKilled = true; isKilled; nth++) {
        await write(entriesOf({ a: '1', b: '2' }), file);
        const { signal, status, stderr } = spawnChild(dieWhileUpdating, [file, nth], options);
        isKilled = signal === 'SIGKILL';
        assert.ok(isKilled || (status === 0 && nth > 5), stderr);
        seen.add(String(await contentsOf(file)));
      }
      assert.deepEqual([...seen], ['a=1,b=2', 'b=2,c=3']);
    },
  );
}

function holdLock(file) {
  setInterval(() => {}, 1000);
  const data = () => new Promise(() => console.log('locked'));
  return require('zipwright').updateArchive(file, { add: [{ name: 'never', data }] });
}

test(
  'the wait for another process holds no thread, can be aborted, and ends when it is killed',
  posixOnly,
  async (t) => {
    const at = inside(scratch(t));
    const files = Array.from({ length: 12 }, (_, index) => at(`${index}.zip`));
    await zip(entriesOf({ a: '' }), at('a.zip'));
    for (const file of files) fs.symlinkSync('a.zip', file);
    const holder = spawn(process.execPath, ['-e', scriptOf(holdLock, at('a.zip'))], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    t.after(() => holder.kill());
    await once(holder.stdout, 'data');

    const waiting = files.map((file, index) =>
      updateArchive(file, { add: [{ name: `${index}`, data: '' }] }),
    );
    await assert.rejects(
      updateArchive(at('a.zip'), { remove: ['a'] }, { signal: AbortSignal.timeout(100) }),
      { code: 'ABORTED' },
    );
    assert.deepEqual(await contentsOf(at('a.zip')), ['a=']);
    holder.kill('SIGKILL');
    await Promise.all(waiting);
    assert.equal((await contentsOf(at('a.zip'))).length, 13);
  },
);

test('a blocking QuickAppend does not wait for an update that needs its thread', async (t) => {
  const file = inside(scratch(t))('a.zip');
  await zip(entriesOf({ a: '' }), file);
  const appending = newZip('', { c: '' });
  await updateArchive(file, { add: [{ name: 'b', data: () => String(appending.QuickAppend(file)) }] });
  assertFailed(appending, 'EBUSY');
  assert.ok(appending instanceof Zip && appending.QuickAppend(file));
  assert.deepEqual(await contentsOf(file), ['a=', 'b=false', 'c=']);
});

test(
  'a ZIP keeps its comments, what is in front of it, and the stored bytes of its entries',
  needsTools,
  async (t) => {
    const at = inside(writeTree(scratch(t), { a: 'alpha '.repeat(99), b: 'beta' }));
    const script = 'printf "on a\\non b\\n" | zip -qc -Z bzip2 p.zip a b && echo note | zip -qz p.zip';
    run('sh', ['-c', `${script} && (echo '#!/bin/sh'; cat p.zip) > a.jar`], { cwd: at() });
    const [before] = readWithPython(at('a.jar'));
    await updateArchive(at('a.jar'), { add: entriesOf({ b: 'new' }) });
    const [a, b] = readWithPython(at('a.jar'));
    assert.deepEqual([a, b.text, b.comment], [before, 'new', 'on b']);
    await updateArchive(at('a.jar'), { remove: ['a', 'b'] });
    assert.match(fs.readFileSync(at('a.jar'), 'latin1'), /^#!\/bin\/sh\nPK.*note$/s);
  },
);

for (const encryption of ['zipcrypto', 'aes-128']) {
  test(`new entries of a ZIP under ${encryption} go under its password`, needsTools, async (t) => {
    const file = inside(scratch(t))('a.zip');
    await zip(entriesOf({ a: 'alpha', b: 'beta' }), file, { password: 'right', encryption });
    const before = fs.readFileSync(file);
    const add = entriesOf({ c: 'gamma' });
    await assert.rejects(updateArchive(file, { add }), { code: 'PASSWORD_REQUIRED' });
    await assert.rejects(updateArchive(file, { add }, { password: 'wrong' }), { code: 'WRONG_PASSWORD' });
    assert.deepEqual(fs.readFileSync(file), before);

    await updateArchive(file, { remove: ['b'] });
    assert.deepEqual((await updateArchive(file, { add }, { password: 'right' })).warnings, []);
    assert.equal(String(run('7zz', ['x', '-so', '-pright', file])), 'alphagamma');
    const methods = String(run('7zz', ['l', '-slt', file])).match(/(?<=^Method = )\S+/gm);
    assert.deepEqual(methods, Array(2).fill(encryption === 'zipcrypto' ? 'ZipCrypto' : 'AES-128'));
  });
}

test('reencrypt puts the entries that were there under the password too', async (t) => {
  const file = inside(scratch(t))('a.zip');
  await zip(entriesOf({ a: 'alpha' }), file);
  await updateArchive(file, { add: entriesOf({ b: 'beta' }) }, { password: 'p', reencrypt: true });
  const reader = await openZip(file, { password: 'p' });
  assert.deepEqual(
    [reader.entries.map((e) => e.encrypted), String(await reader.read('a'))],
    [[true, true], 'alpha'],
  );
  await reader.close();
});

test('what cannot be updated is refused, and left as it was', needsTools, async (t) => {
  const at = inside(writeTree(scratch(t), { 'text.zip': 'not an archive', a: 'alpha' }));
  await zip([{ name: 'a', data: noise(3000) }], at('split.zip'), { volumeSize: 1000 });
  run(
    'sh',
    [
      '-c',
      'tar cf one.tar a && cat one.tar one.tar > two.tar && head -c 515 one.tar > cut.tar && gzip -k a && 7zz a a.7z a',
    ],
    { cwd: at() },
  );
  const before = readTree(at());
  const codes = {
    'missing.zip': 'ENOENT',
    '.': 'EISDIR',
    'text.zip': 'NOT_AN_ARCHIVE',
    'a.gz': 'NOT_AN_ARCHIVE',
    'a.7z': 'UNSUPPORTED',
    'split.zip': 'UNSUPPORTED',
    'two.tar': 'UNSUPPORTED',
    'cut.tar': 'CORRUPT',
  };
  const add = entriesOf({ b: 'beta' });
  for (const [name, code] of Object.entries(codes))
    await assert.rejects(updateArchive(at(name), { add }), { code, path: at(name) }, name);
  await assert.rejects(updateArchive(at('one.tar'), { add }, { password: 'p' }), TypeError);
  assert.deepEqual(readTree(at()), before);
});
