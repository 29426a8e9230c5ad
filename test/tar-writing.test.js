const assert = require('node:assert/strict');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { openZip, tar, tarStream, zip } = require('zipwright');
const { inChild, linuxOnly } = require('./support/children');
const { noise, prose } = require('./support/data');
const { codesOf } = require('./support/failures');
const { withFaults } = require('./support/faults');
const { openDescriptors, scratch, sha256, writeTree } = require('./support/files');
const { membersOf, outlineOf, tarByStream } = require('./support/tar-reading');
const { needsTools } = require('./support/tools');
const { inside } = require('./support/zips');

const MiB = 1024 * 1024;
const hashesOf = (file) => membersOf(file).map(({ name, sha256 }) => [name, sha256]);

async function* failingAfter(bytes) {
  yield bytes;
  throw Object.assign(new Error('cut off'), { code: 'ECONNRESET' });
}

for (const [name, write] of Object.entries({ tar, tarStream: tarByStream })) {
  test(`${name} takes every kind of entry`, needsTools, async (t) => {
    const at = inside(writeTree(scratch(t), { 'in/a.txt': 'disk', 'in/b.log': '' }));
    const entries = [
      { name: 'folder', path: at('in') },
      { name: 'run', data: 'text', mode: 0o4755 },
      { name: 'empty/', data: '' },
      { name: 'link', linkTarget: 'run' },
      { name: 'blob', data: new Blob(['blob']) },
      { name: 'late', data: async () => new Response('late') },
      { name: 'sized', data: Readable.from(['si', 'zed']), size: 5 },
    ];
    const map = (entry) => (entry.name === 'blob' ? { name: 'moved/blob' } : undefined);
    const summary = await write(entries, at('a.tar'), { exclude: '**/*.log', map, mtime: 1_500_000_000_999 });
    assert.deepEqual(outlineOf(at('a.tar')), [
      ['folder', 'dir'],
      ['folder/a.txt', 'disk'],
      ['run', 'text'],
      ['empty', 'dir'],
      ['link', '-> run'],
      ['moved/blob', 'blob'],
      ['late', 'late'],
      ['sized', 'sized'],
    ]);
    const members = membersOf(at('a.tar'));
    assert.deepEqual(
      members.slice(2, 6).map(({ mode }) => mode),
      [0o4755, 0o755, 0o777, 0o644],
    );
    assert.ok(members.every(({ mtime }) => mtime === 1_500_000_000));
    assert.deepEqual(summary, { entries: 8, bytesIn: 21, bytesOut: 10_240, skipped: [] });
    assert.deepEqual(summary.warnings, []);
  });

  test(`${name} spools streams of unknown size, and leaves nothing behind`, needsTools, async (t) => {
    const at = inside(scratch(t));
    const contents = [0, MiB / 4, MiB + 1, 5 * MiB + 3].map((size) => noise(size, size));
    const entries = (sized) =>
      contents.map((bytes, i) => ({
        name: `${i}`,
        data: Readable.from([bytes]),
        size: sized ? bytes.length : undefined,
      }));
    await write(entries(false), at('a.tar'), { mtime: 0 });
    assert.deepEqual(
      hashesOf(at('a.tar')),
      contents.map((bytes, i) => [`${i}`, sha256(bytes)]),
    );
    assert.deepEqual(fs.readdirSync(at()), ['a.tar']);
    await write(entries(true), at('b.tar'), { mtime: 0 });
    assert.ok(fs.readFileSync(at('a.tar')).equals(fs.readFileSync(at('b.tar'))));
  });

  test(
    `${name} fails with a source, or with keepGoing leaves all of that entry out`,
    needsTools,
    async (t) => {
      const at = inside(scratch(t));
      const failing = {
        ENOENT: () => ({ path: at('missing') }),
        ECONNRESET: () => ({ data: failingAfter(noise(5 * MiB)) }),
        EINVAL: () => ({ data: Readable.from([noise(MiB)]), size: MiB + 1 }),
      };
      for (const [code, entry] of Object.entries(failing)) {
        await assert.rejects(write([{ name: 'bad', ...entry() }], at('a.tar')), { code });
        assert.deepEqual(fs.readdirSync(at()), []);
      }
      const bad = Object.entries(failing).map(([code, entry]) => ({ name: code, ...entry() }));
      const summary = await write([...bad, { name: 'good', data: 'kept' }], at('a.tar'), { keepGoing: true });
      assert.deepEqual(
        codesOf(summary).sort(),
        Object.keys(failing)
          .sort()
          .map((code) => [code, code]),
      );
      assert.deepEqual(outlineOf(at('a.tar')), [['good', 'kept']]);
    },
  );
}

test('a hard link leads to an earlier entry that holds the same file', needsTools, async (t) => {
  const at = inside(writeTree(scratch(t), { 'in/a': 'shared', alone: 'alone' }));
  for (const name of ['b', 'c']) fs.linkSync(at('in/a'), at('in', name));
  const stored = async (source, options) => {
    await tar(source, at('a.tar'), options);
    return outlineOf(at('a.tar')).join(' ');
  };
  const from = (name, file = 'in/a') => ({ name, path: at(file) });
  assert.equal(await stored(at('in')), 'a,shared b,= a c,= a');
  assert.equal(
    await stored(at('in'), { exclude: 'a', map: ({ name }) => ({ name: `x/${name}` }) }),
    'x/b,shared x/c,= x/b',
  );
  assert.equal(await stored([from('a'), { ...from('b'), mode: 0o700 }]), 'a,shared b,shared');
  assert.equal(await stored([from('a'), from('a'), from('b')]), 'a,shared a,shared b,= a');
  assert.equal(
    await stored([from('x/a'), { name: 'x//a', data: 'new' }, from('b')]),
    'x/a,shared x//a,new b,shared',
  );
  assert.equal(await stored([from('a', 'alone'), from('b', 'alone')]), 'a,alone b,alone');
});

test('a repeated name is warned of', async (t) => {
  const { warnings } = await tar(
    ['a', 'b', 'a/'].map((name) => ({ name, data: '' })),
    inside(scratch(t))('a.tar'),
  );
  assert.deepEqual(
    warnings.map(({ name }) => name),
    ['a/'],
  );
});

/** Streams a long file and a short one, and calls `change` once the long one's header has left. */
async function changedHalfway(t, change, options) {
  const bytes = noise(3 * MiB);
  const at = inside(writeTree(scratch(t), { 'in/log': bytes, 'in/next': 'intact' }));
  const chunks = [];
  const stream = tarStream(at('in'), options);
  const ending = new Promise((resolve) => stream.on('summary', resolve));
  for await (const chunk of stream) if (chunks.push(chunk) === 1) change(at('in/log'));
  fs.writeFileSync(at('a.tar'), Buffer.concat(chunks));
  const [log, next] = membersOf(at('a.tar'));
  assert.equal(next.text, 'intact');
  return {
    bytes,
    hash: log.sha256,
    warnings: (await ending).warnings.map(({ name, reason }) => `${name}: ${reason}`),
  };
}

test('a file that grows is stored at the length it had, with a warning', needsTools, async (t) => {
  const { bytes, hash, warnings } = await changedHalfway(t, (file) => fs.appendFileSync(file, 'more'));
  assert.equal(hash, sha256(bytes));
  assert.match(warnings.join('\n'), /^log: the file grew.*$/);
});

test(
  'a file that shrinks fails, or with keepGoing is filled with zeros and warned of',
  needsTools,
  async (t) => {
    const shrink = (file) => fs.truncateSync(file, 2 * MiB + 7);
    await assert.rejects(changedHalfway(t, shrink), { code: 'EIO', entry: 'log' });
    const { bytes, hash, warnings } = await changedHalfway(t, shrink, { keepGoing: true });
    assert.equal(hash, sha256(bytes.fill(0, 2 * MiB + 7)));
    assert.match(warnings.join('\n'), /^log: the file changed.*damaged.*$/);
  },
);

test(
  'files that change between the walk and their turn are stored as they then are',
  needsTools,
  async (t) => {
    const at = inside(
      writeTree(scratch(t), { 'in/gone': 'x', 'in/grown': 'x', 'in/shrunk': 'long text', 'in/z': 'z' }),
    );
    const filter = ({ name }) => {
      if (name === 'gone') fs.rmSync(at('in/gone'));
      else if (name !== 'z') fs.writeFileSync(at('in', name), name);
      return true;
    };
    assert.deepEqual(codesOf(await tar(at('in'), at('a.tar'), { filter })), [['gone', 'ENOENT']]);
    assert.equal(outlineOf(at('a.tar')).join(' '), 'grown,grown shrunk,shrunk z,z');
  },
);

test('a file that claims to be empty is read to its end', linuxOnly, async (t) => {
  const file = inside(scratch(t))('a.tar');
  await tar([{ name: 'version', path: '/proc/version' }], file);
  assert.deepEqual(hashesOf(file), [['version', sha256(fs.readFileSync('/proc/version'))]]);
});

test('the entries of a ZIP are decoded, whether it is at hand or read by range', needsTools, async (t) => {
  const at = inside(scratch(t));
  const files = { short: prose(900), long: noise(9 * MiB), last: prose(MiB + 9) };
  await zip(
    [
      { name: 'folder/', data: '', comment: 'a note' },
      { name: 'link', linkTarget: 'short' },
      ...Object.entries(files).map(([name, data]) => ({ name, data, mode: 0o750 })),
    ],
    at('a.zip'),
    { password: 'secret', level: 1, mtime: 1e12 },
  );
  const bytes = fs.readFileSync(at('a.zip'));
  const damaged = Buffer.from(bytes);
  damaged[5 * MiB] ^= 1;
  const byRange = (all) => ({
    size: all.length,
    read: (offset, length) => all.subarray(offset, offset + length),
  });
  for (const sourceOf of [(all) => all, byRange]) {
    const convert = async (all, options) => {
      const reader = await openZip(sourceOf(all), { password: 'secret' });
      return tar(
        reader.entries.map((entry) => ({ entry })),
        at('a.tar'),
        options,
      ).finally(() => reader.close());
    };
    const { warnings } = await convert(bytes);
    assert.match(warnings[0].reason, /comments/);
    const [folder, link, ...rest] = membersOf(at('a.tar'));
    assert.deepEqual([folder.type, link.link], ['5', 'short']);
    assert.deepEqual(
      rest.map(({ name, sha256, mode, mtime }) => [name, sha256, mode, mtime]),
      Object.entries(files).map(([name, data]) => [name, sha256(data), 0o750, 1e9]),
    );
    await assert.rejects(convert(damaged), { code: 'CORRUPT', entry: 'long' });
    assert.deepEqual(codesOf(await convert(damaged, { keepGoing: true })), [['long', 'CORRUPT']]);
    assert.deepEqual(
      membersOf(at('a.tar')).map(({ name }) => name),
      ['folder', 'link', 'short', 'last'],
    );
  }
});

test('what only a ZIP can hold is refused', async (t) => {
  const at = inside(scratch(t));
  const zipOnly = { password: 'x', encryption: 'aes-256', method: 'store', comment: 'x', codePage: 437 };
  for (const [key, value] of Object.entries(zipOnly)) {
    const refusal = { name: 'TypeError', message: new RegExp(`${key}(" would be ignored| is only for ZIP)`) };
    await assert.rejects(tar([], at('a.tar'), { [key]: value }), refusal);
    assert.throws(() => tarStream([], { [key]: value }), refusal);
  }
  for (const [key, value] of Object.entries({ method: 'store', level: 1, comment: 'x', password: 'x' })) {
    const refusal = { name: 'TypeError', message: new RegExp(key) };
    await assert.rejects(
      tar([{ name: 'a', data: '', [key]: value }], at('a.tar'), { keepGoing: true }),
      refusal,
    );
  }
  await assert.rejects(tar([{ name: 'a', data: '' }], at('a.tar'), { map: () => ({ level: 1 }) }), TypeError);
  assert.deepEqual(fs.readdirSync(at()), []);
});

test('a name that promises another format is refused, or warned of when the format is given', async (t) => {
  const at = inside(scratch(t));
  for (const name of ['a.zip', 'a.tar.Z', 'a.tar.lz4'])
    await assert.rejects(tar([], at(name)), { code: 'EINVAL', path: at(name) });
  await assert.rejects(tar([], at('a'), { format: 'lzw' }), TypeError);
  const warningsOf = async (name, options) =>
    (await tar([], at(name), options)).warnings.map(({ reason }) => reason).join();
  assert.match(await warningsOf('a.tar', { format: 'gzip' }), /ends in \.tar, but .* gzip/);
  assert.equal(fs.readFileSync(at('a.tar')).readUint16BE(), 0x1f8b);
  assert.match(await warningsOf('a.tgz', { format: 'none' }), /uncompressed/);
  assert.match(await warningsOf('a.tar', { level: 9 }), /level has no effect/);
  assert.equal(await warningsOf('backup.1', { format: 'gzip' }), '');
});

test('the destination is not stored in itself, and is kept without overwrite', needsTools, async (t) => {
  const at = inside(writeTree(scratch(t), { a: 'a', 'a.tar': 'old' }));
  await assert.rejects(tar(at(), at('a.tar'), { overwrite: false }), { code: 'EEXIST' });
  assert.equal(fs.readFileSync(at('a.tar'), 'utf8'), 'old');
  await tar(at(), at('a.tar'));
  assert.deepEqual(outlineOf(at('a.tar')), [['a', 'a']]);
});

test('progress rises to its totals, and an abort at any report leaves nothing', linuxOnly, async (t) => {
  const at = inside(writeTree(scratch(t), { 'in/long': prose(2 * MiB), 'in/short': 'x', 'out/': '' }));
  const source = () => [
    { name: 'in', path: at('in') },
    { name: 'stream', data: Readable.from([noise(MiB)]), size: MiB },
  ];
  const reports = [];
  await tar(source(), at('a.tgz'), { onProgress: (progress) => reports.push(progress) });
  const bytes = 3 * MiB + 1;
  assert.deepEqual(reports.at(-1), { bytesDone: bytes, bytesTotal: bytes, entriesDone: 4, entriesTotal: 4 });
  assert.ok(reports.every(({ bytesDone }, i) => i === 0 || bytesDone >= reports[i - 1].bytesDone));
  const descriptors = openDescriptors();
  for (const threshold of [0, MiB, bytes]) {
    const stopper = new AbortController();
    const onProgress = ({ bytesDone }) => bytesDone >= threshold && stopper.abort();
    await assert.rejects(tar(source(), at('out/a.tgz'), { signal: stopper.signal, onProgress }), {
      code: 'ABORTED',
    });
    assert.deepEqual(fs.readdirSync(at('out')), []);
    assert.equal(openDescriptors(), descriptors);
  }
});

test('a stream that nobody reads stops taking from its source', async () => {
  let taken = 0;
  async function* endless() {
    for (const data = noise(100_000); ; ) yield { name: `${taken++}`, data };
  }
  const stream = tarStream(endless());
  await new Promise((resolve) => stream.once('readable', resolve));
  await sleep(200);
  assert.ok(taken < 100, `${taken} entries were taken`);
  stream.destroy();
});

test('a long spool goes in the temporary folder, and has no name there', linuxOnly, (t) => {
  const folder = scratch(t);
  const watchSpool = async (folder) => {
    const fs = require('node:fs');
    const spools = () =>
      fs
        .readdirSync('/proc/self/fd')
        .filter(
          (fd) =>
            fs.existsSync(`/proc/self/fd/${fd}`) && fs.readlinkSync(`/proc/self/fd/${fd}`).startsWith(folder),
        );
    let during;
    async function* data() {
      yield Buffer.alloc(6 << 20);
      during = [spools().length, fs.readdirSync(folder)];
    }
    await require('zipwright')
      .tarStream([{ name: 'a', data: data() }])
      .toArray();
    return [...during, spools().length];
  };
  assert.deepEqual(inChild(watchSpool, [folder], { env: { TMPDIR: folder } }), [1, [], 0]);
});

test('a full disk under the spool fails the call, even with keepGoing', linuxOnly, (t) => {
  const folder = scratch(t);
  const fillDisk = async (file) => {
    const { openDescriptors } = require('./support/files');
    const entries = () => [
      { name: 'a', data: require('node:stream').Readable.from([Buffer.alloc(5 << 20)]) },
    ];
    const write = () => require('zipwright').tar(entries(), file, { keepGoing: true });
    await write();
    require('node:fs').rmSync(file);
    const before = openDescriptors();
    require('./support/faults').setFault('write', 1, 'ENOSPC');
    return [await write().catch(({ code }) => code), openDescriptors() - before];
  };
  assert.deepEqual(inChild(fillDisk, [inside(folder)('a.tar')], withFaults(t)), ['ENOSPC', 0]);
  assert.deepEqual(fs.readdirSync(folder), []);
});
