const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { Gzip, unzip } = require('zipwright');
const {
  inChild,
  killsChildren,
  linuxOnly,
  measuresMemory,
  memoryCap,
  spawnChild,
} = require('./support/children');
const { noise } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { withFaults } = require('./support/faults');
const { EARLIER, layOut, stateOf, WORK } = require('./support/file-work');
const { readTree, scratch, writeTree } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const { posixOnly } = require('./support/tools');
const { contentsOf, inside, newZip, ok, opened, textsByPython, writeZip } = require('./support/zips');

function dieDuring(root, name, kind, nth) {
  const { WORK } = require('./support/file-work');
  require('./support/faults').setFault(kind, nth);
  return WORK[name](require('./support/zips').inside(root));
}

for (const name of ['WriteZip', 'QuickAppend']) {
  test(`${name} killed at any system call leaves the old entries or all of them`, killsChildren, (t) => {
    const options = withFaults(t);
    const at = inside(scratch(t));
    layOut(at());
    WORK[name](at);
    const outcomes = [Object.keys(EARLIER), Object.keys(textsByPython(at('out.zip')))].map(String);
    const seen = new Set();
    for (const kind of ['kill', 'tear']) {
      for (let nth = 1; ; nth++) {
        layOut(at());
        const { signal, status, stderr } = spawnChild(dieDuring, [at(), name, kind, nth], options);
        if (status === 0 && nth > 1) break;
        assert.equal(signal, 'SIGKILL', stderr);
        const texts = textsByPython(at('out.zip'));
        seen.add(String(Object.keys(texts)));
        assert.equal(texts['a.txt'], EARLIER['a.txt']);
        assert.deepEqual(Object.keys(JSON.parse(stateOf(at())['out.zip'])), Object.keys(texts));
      }
    }
    assert.deepEqual([...seen], outcomes);
  });
}

test(
  'an append killed while it moves a long directory can still be read and appended to',
  killsChildren,
  (t) => {
    const at = inside(scratch(t));
    const entries = Object.fromEntries(Array.from({ length: 300 }, (_, i) => [`${i}.txt`, String(i)]));
    const options = withFaults(t);
    for (let nth = 1; ; nth++) {
      layOut(at());
      writeZip(at('out.zip'), entries);
      if (spawnChild(dieDuring, [at(), 'QuickAppend', 'tear', nth], options).status === 0 && nth > 1) break;
      const zip = newZip('', { later: 'text' });
      ok(zip, zip.QuickAppend(at('out.zip')));
      assert.deepEqual(textsByPython(at('out.zip')), { ...entries, later: 'text' });
    }
  },
);

// Returns how often each call failed.
async function breakEveryStep(root, kind, code) {
  const assert = require('node:assert/strict');
  const { clearFault, setFault } = require('./support/faults');
  const { layOut, stateOf, WORK } = require('./support/file-work');
  const { openDescriptors } = require('./support/files');
  const at = require('./support/zips').inside(root);
  const failures = {};
  for (const [name, work] of Object.entries(WORK)) {
    layOut(root);
    const before = stateOf(root);
    await work(at);
    const after = stateOf(root);
    const descriptors = openDescriptors();
    failures[name] = 0;
    layOut(root);
    for (const lasting of [false, true]) {
      for (let nth = 1, struck = true; struck; nth++) {
        setFault(kind, nth, code, lasting);
        const error = await (async () => void (await work(at)))().catch((thrown) => thrown);
        struck = clearFault();
        const where = `${name}, call ${nth}${lasting ? ' onwards' : ''}: ${error?.stack}`;
        const state = stateOf(root);
        const changed = Object.keys({ ...before, ...state }).filter((file) => state[file] !== before[file]);
        assert.equal(openDescriptors(), descriptors, where);
        if (error) {
          failures[name]++;
          assert.equal(error.code, code, where);
          for (const file of changed) assert.equal(state[file], after[file], `${file} after ${where}`);
          if (kind === 'write') assert.equal(state['out.zip'], before['out.zip'], where);
        } else {
          assert.deepEqual(state, after, where);
        }
        if (changed.length > 0) layOut(root);
      }
    }
  }
  return failures;
}

for (const [fault, kind, code] of [
  ['a full disk', 'write', 'ENOSPC'],
  ['a failed sync or rename', 'commit', 'EIO'],
  ['a read error', 'read', 'EIO'],
  ['running out of descriptors', 'open', 'EMFILE'],
  ['a failed allocation', 'memory', 'ENOMEM'],
]) {
  test(`${fault} at any step gives ${code}, whole files and no leak`, linuxOnly, (t) => {
    const failures = inChild(breakEveryStep, [scratch(t), kind, code], withFaults(t));
    for (const [name, count] of Object.entries(failures)) assert.ok(count > 0, `${name} never failed`);
  });
}

test('a failed allocation in any codec gives ENOMEM', linuxOnly, (t) => {
  const starveCodecs = () => {
    const assert = require('node:assert/strict');
    const { clearFault, setFault } = require('./support/faults');
    const { contentsOf, METHODS, opened, zipBytes } = require('./support/zips');
    const { compressSync, decompressSync } = require('zipwright');
    const a = String(require('./support/data').prose(2000));
    const roundTrips = [
      ...METHODS.map(
        (ZipxDefaultAlg) => () => contentsOf(opened(zipBytes({ a }, { Zipx: true, ZipxDefaultAlg }))).a,
      ),
      ...['gzip', 'zlib', 'lzw'].map((format) => () => String(decompressSync(compressSync(a, { format })))),
    ];
    let failures = 0;
    for (const roundTrip of roundTrips) {
      for (let nth = 1, struck = true; struck; nth++) {
        setFault('memory', nth, 'ENOMEM');
        try {
          assert.equal(roundTrip(), a);
        } catch (error) {
          assert.match(`code: ${error.code} ${error.message}`, /code: ENOMEM/);
          failures++;
        }
        struck = clearFault();
      }
    }
    return failures;
  };
  assert.ok(inChild(starveCodecs, [], withFaults(t)) > 0);
});

test('a result that does not fit in memory is ENOMEM', measuresMemory, () => {
  const inflateUntilFull = () => {
    const { compressSync, decompressSync } = require('zipwright');
    const packed = compressSync(Buffer.alloc(48 << 20), { level: 1 });
    try {
      for (const kept = []; ; ) kept.push(decompressSync(packed));
    } catch (error) {
      return error.code;
    }
  };
  assert.equal(inChild(inflateUntilFull, [], { limits: [memoryCap()] }), 'ENOMEM');
});

test('thousands of files need only a few descriptors', posixOnly, (t) => {
  const at = inside(scratch(t));
  writeTree(at('in'), Object.fromEntries(Array.from({ length: 1000 }, (_, i) => [`${i % 40}/${i}`, `${i}`])));
  const roundTrip = async (from, archive, to) => {
    await require('zipwright').zip(from, archive, { threads: 2 });
    await require('zipwright').unzip(archive, to, { threads: 2 });
  };
  inChild(roundTrip, [at('in'), at('a.zip'), at('out')], { limits: ['-n 64'] });
  assert.deepEqual(readTree(at('out')), readTree(at('in')));
});

const LONG = 64 << 20;
for (const [verb, change] of Object.entries({
  grows: (file) => fs.truncateSync(file, LONG + 1),
  shrinks: (file) => fs.truncateSync(file, LONG - 1),
  'is written over': (file) => fs.writeFileSync(file, 'new', { flag: 'r+' }),
})) {
  test(`a source that ${verb} while it is read fails the call`, (t) => {
    const at = inside(writeTree(scratch(t), { long: '', out: 'old' }));
    fs.truncateSync(at('long'), LONG);
    const zip = newZip(at('out'));
    zip.AddFile(at('long'), false);
    const gzip = new Gzip();
    for (const [object, call] of [
      [zip, () => zip.WriteZip()],
      [gzip, () => gzip.CompressFile(at('long'), at('out'))],
    ]) {
      // An archive takes a file that grows at the length it had.
      if (object === zip && verb === 'grows') continue;
      fs.truncateSync(at('long'), LONG);
      fs.utimesSync(at('long'), 1e9, 1e9);
      object.OnPercentDone = () => change(at('long'));
      call();
      assertFailed(object, 'EIO', 'changed while it was being read', at('long'));
      assert.deepEqual(fs.readdirSync(at()).sort(), ['long', 'out']);
      assert.equal(fs.readFileSync(at('out'), 'utf8'), 'old');
    }
  });
}

test('a source that vanishes before it is read fails the write, and one that changes is stored as it is', (t) => {
  const at = inside(writeTree(scratch(t), { a: 'first' }));
  const zip = newZip(at('out.zip'));
  zip.AddFile(at('a'), false);
  fs.rmSync(at('a'));
  zip.WriteZip();
  assertFailed(zip, 'ENOENT', at('a'));
  assert.deepEqual(fs.readdirSync(at()), []);
  fs.writeFileSync(at('a'), 'second, and longer');
  ok(zip, zip.WriteZip());
  assert.deepEqual(contentsOf(zip), { a: 'second, and longer' });
  zip.CloseZip();
});

test('an archive that shrinks after it was opened is not rewritten', posixOnly, (t) => {
  const at = inside(scratch(t));
  const zip = opened(writeZip(at('a.zip'), { a: noise(5000) }));
  fs.truncateSync(at('a.zip'), 1000);
  zip.WriteZip();
  assertFailed(zip, 'CORRUPT', 'truncated');
  assert.deepEqual(fs.readdirSync(at()), ['a.zip']);
});

test('a damaged entry does not destroy the file it would have replaced', async (t) => {
  const at = inside(writeTree(scratch(t), { a: 'old' }));
  const before = readTree(at());
  for (const size of [100, 3 << 20]) {
    await assert.rejects(unzip(rawZip([{ name: 'a', data: Buffer.alloc(size), crc: 1 }]), at()), {
      code: 'CORRUPT',
    });
    assert.deepEqual(readTree(at()), before);
  }
});

test('a rewrite and an append keep the permissions of the archive', posixOnly, (t) => {
  const file = writeZip(inside(scratch(t))('a.zip'), { a: 'text' });
  fs.chmodSync(file, 0o640);
  const zip = opened(file);
  ok(zip, zip.WriteZipAndClose());
  const more = newZip('', { b: 'text' });
  ok(more, more.QuickAppend(file));
  assert.equal(fs.statSync(file).mode & 0o777, 0o640);
});
