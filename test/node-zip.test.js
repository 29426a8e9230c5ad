const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { PassThrough, Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { ZipwrightError } = require('zipwright');
const zipwright = require('zipwright');
const { noise, prose } = require('./support/data');
const { openDescriptors, readTree, scratch, sha256, writeTree } = require('./support/files');
const { needsTools, posixOnly, run } = require('./support/tools');
const { contentsOf, inside, METHODS, opened, readWithPython, zipBytes } = require('./support/zips');

const { openZip, unzip, zip, zipStream } = zipwright;
const MIB = 1 << 20;
const onLinux = { skip: process.platform !== 'linux' && 'counts descriptors in /proc' };

async function namesIn(archive, options) {
  const reader = await openZip(archive, options);
  await reader.close();
  return reader.entries.map(({ name }) => name);
}

function* endless() {
  for (let seed = 0; ; seed++) yield noise(65_536, seed);
}

test('a folder goes out and comes back, with a summary and progress', async (t) => {
  const tree = writeTree(scratch(t), { 'a.txt': 'a', 'sub/long': prose(3 * MIB), 'void/': '' });
  const at = inside(scratch(t));
  const reports = [];
  const onProgress = (progress) => reports.push(progress);
  const assertProgress = () => {
    assert.deepEqual(reports.at(-1), {
      bytesDone: 3 * MIB + 1,
      bytesTotal: 3 * MIB + 1,
      entriesDone: 4,
      entriesTotal: 4,
    });
    assert.ok(
      reports.every(
        (report, i) =>
          report.bytesTotal === 3 * MIB + 1 && report.bytesDone >= (reports[i - 1]?.bytesDone ?? 0),
      ),
    );
    assert.equal(reports.splice(0)[0].bytesDone, 0);
  };
  const zipped = await zip(tree, at('a.zip'), { onProgress });
  const { size } = fs.statSync(at('a.zip'));
  assert.deepEqual(zipped, { entries: 4, bytesIn: 3 * MIB + 1, bytesOut: size, skipped: [] });
  assertProgress();
  assert.deepEqual(await unzip(at('a.zip'), at('out'), { onProgress }), {
    entries: 4,
    bytesIn: size,
    bytesOut: 3 * MIB + 1,
    skipped: [],
  });
  assertProgress();
  assert.deepEqual(readTree(at('out')), readTree(tree));
  await unzip(await buffer(zipStream(tree, { onProgress })), at('streamed'));
  assertProgress();
  assert.deepEqual(readTree(at('streamed')), readTree(tree));
});

function mixedEntries(at) {
  return [
    { name: 'text', data: 'héllo', mode: 0o600, mtime: new Date('2001-02-03T04:05:06Z') },
    { name: 'dir/' },
    { name: 'long bytes', data: prose(2 * MIB + 1) },
    { name: 'short stream', data: Readable.from(['a', Buffer.from('b')]) },
    { name: 'empty stream', data: Readable.from([]) },
    { name: 'long stream', data: fs.createReadStream(at('folder/long')) },
    { name: 'web stream', data: new Blob(['web']).stream() },
    { name: 'win\\file', path: at('folder/short') },
    { name: 'tree', path: at('folder') },
  ];
}
const FOLDER = { 'folder/long': prose(3 * MIB, 1), 'folder/short': 'short' };
const MIXED = {
  text: 'héllo',
  'dir/': '',
  'long bytes': prose(2 * MIB + 1),
  'short stream': 'ab',
  'empty stream': '',
  'long stream': FOLDER['folder/long'],
  'web stream': 'web',
  'win/file': 'short',
  'tree/': '',
  'tree/long': FOLDER['folder/long'],
  'tree/short': 'short',
};

test('entries come from arrays, generators and async generators alike', needsTools, async (t) => {
  const at = inside(writeTree(scratch(t), FOLDER));
  const sources = [
    (entries) => entries,
    (entries) => entries.values(),
    async function* (entries) {
      yield* entries;
    },
  ];
  for (const source of sources) {
    await zip(source(mixedEntries(at)), at('a.zip'));
    const read = readWithPython(at('a.zip'));
    assert.deepEqual(
      read.map((entry) => [entry.name, entry.sha256]),
      Object.entries(MIXED).map(([name, data]) => [name, sha256(data)]),
    );
    assert.deepEqual(
      [read[0].mode, (await openZip(fs.readFileSync(at('a.zip')))).get('text').mtime],
      [0o100600, new Date('2001-02-03T04:05:06Z')],
    );
  }
});

test("Java's stream reader and bsdtar on a pipe accept a streamed archive", needsTools, async (t) => {
  const at = inside(writeTree(scratch(t), FOLDER));
  const files = [];
  for (const options of [
    {},
    { method: 'store' },
    { password: 'secret' },
    { password: 'secret', encryption: 'zipcrypto' },
  ]) {
    const input = await buffer(zipStream(mixedEntries(at), options));
    const piped = run('sh', ['-c', 'cat | bsdtar xOf - --passphrase secret'], { input });
    assert.equal(sha256(piped), sha256(Buffer.concat(Object.values(MIXED).map((data) => Buffer.from(data)))));
    if (!options.password) fs.writeFileSync(files[files.push(at(`${files.length}.zip`)) - 1], input);
  }
  const listing = Object.entries(MIXED)
    .map(([name, data]) => `${name} ${Buffer.byteLength(data)}\n`)
    .join('');
  assert.equal(
    run('java', [path.join(__dirname, 'support/ReadZipStream.java'), ...files]).toString(),
    listing + listing,
  );
});

test('a source may reuse its buffer', async () => {
  const shared = Buffer.alloc(1);
  function* entries() {
    for (const letter of 'abc') yield { name: letter, data: shared.fill(letter) };
    yield {
      name: 'all',
      data: (async function* () {
        for (const letter of 'abc') yield shared.fill(letter);
      })(),
    };
  }
  assert.deepEqual(contentsOf(opened(await buffer(zipStream(entries())))), {
    a: 'a',
    b: 'b',
    c: 'c',
    all: 'abc',
  });
});

test('a fixed mtime gives the same bytes in any zone, with any threads and any chunking', async (t) => {
  const at = inside(writeTree(scratch(t), FOLDER));
  const script = `
    const { createReadStream } = require('node:fs');
    const [folder, threads, highWaterMark] = process.argv.slice(1);
    const entries = [{ name: 'f', path: folder }, { name: 's', data: createReadStream(folder + '/long', { highWaterMark: +highWaterMark }) }];
    require('zipwright').zip(entries, folder + '.zip', { mtime: new Date(1e12), threads: +threads });`;
  const digests = [
    ['Asia/Tokyo', '1', '1000'],
    ['America/Los_Angeles', '8', '5000000'],
  ].map(([TZ, ...args], i) => {
    fs.utimesSync(at('folder/short'), i, i);
    run(process.execPath, ['-e', script, at('folder'), ...args], { env: { TZ } });
    return sha256(fs.readFileSync(at('folder.zip')));
  });
  assert.equal(digests[0], digests[1]);
});

test('filter, overwrite and the archive inside its own folder', async (t) => {
  const at = inside(
    writeTree(scratch(t), { keep: 'k', 'drop.log': '', 'node_modules/x': '', 'self.zip': 'old' }),
  );
  await assert.rejects(zip(at(), at('self.zip'), { overwrite: false }), { code: 'EEXIST' });
  const seen = [];
  await zip(at(), at('self.zip'), {
    filter: ({ name, type, size }) =>
      seen.push(`${name} ${type} ${size}`) && !/\.log$|^node_modules/.test(name),
  });
  assert.deepEqual(seen, ['drop.log file 0', 'keep file 1', 'node_modules/ directory 0']);
  assert.deepEqual(await namesIn(at('self.zip')), ['keep']);
  await assert.rejects(zip(at(), at('self.zip'), { filter: async () => false }), TypeError);

  const archive = zipBytes({ keep: 'new', other: '', unwanted: '' });
  const { skipped } = await unzip(archive, at(), {
    overwrite: false,
    filter: ({ name }) => name !== 'unwanted',
  });
  assert.deepEqual(skipped, [{ name: 'keep', reason: 'the file exists already' }]);
  assert.deepEqual(
    [fs.readFileSync(at('keep'), 'utf8'), fs.existsSync(at('other')), fs.existsSync(at('unwanted'))],
    ['k', true, false],
  );
});

test('links are stored as links unless followed, and what is skipped is reported', posixOnly, async (t) => {
  const tree = writeTree(scratch(t), { file: 'data' });
  const at = inside(scratch(t));
  fs.symlinkSync('file', path.join(tree, 'link'));
  fs.symlinkSync('missing', path.join(tree, 'dangling'));
  await unzip(await buffer(zipStream(tree)), at('stored'));
  assert.deepEqual(readTree(at('stored')), readTree(tree));
  const stream = zipStream(tree, { followSymlinks: true });
  const [[summary], bytes] = await Promise.all([once(stream, 'summary'), buffer(stream)]);
  assert.deepEqual(
    [contentsOf(opened(bytes)), summary.skipped.map(({ name }) => name)],
    [{ file: 'data', link: 'data' }, ['dangling']],
  );
});

test('passwords, methods and code pages', async (t) => {
  const entries = [{ name: 'Привет', data: 'text '.repeat(99) }];
  const make = (options) => buffer(zipStream(entries, options));
  const encrypted = await make({ password: 'secret' });
  assert.equal(opened(encrypted).FirstEntry().EncryptionKeyLen, 256);
  await assert.rejects(unzip(encrypted, scratch(t)), { code: 'PASSWORD_REQUIRED', entry: 'Привет' });
  await assert.rejects(unzip(encrypted, scratch(t), { password: 'wrong' }), { code: 'WRONG_PASSWORD' });
  assert.equal((await unzip(encrypted, scratch(t), { password: 'secret' })).entries, 1);
  for (const options of [{ password: '' }, { encryption: 'aes-128' }])
    await assert.rejects(make(options), { code: 'PASSWORD_REQUIRED' });
  for (const method of ['store', ...METHODS])
    assert.equal((await openZip(await make({ method }))).entries[0].method, method);
  const legacy = await make({ codePage: 866 });
  assert.deepEqual(
    [await namesIn(legacy, { codePage: 866 }), await namesIn(legacy)],
    [['Привет'], ['Åα¿óÑΓ']],
  );
});

test('limits refuse an archive before anything is written', async (t) => {
  const at = inside(scratch(t));
  const archive = zipBytes({ a: 'x'.repeat(100), b: 'x'.repeat(100) });
  for (const limits of [{ maxEntries: 1 }, { maxEntrySize: 99 }, { maxTotalSize: 199 }]) {
    await assert.rejects(unzip(archive, at('out'), { limits }), { code: 'LIMIT_EXCEEDED' });
    await assert.rejects(
      openZip(archive, { limits }).then((reader) => reader.read('a')),
      { code: 'LIMIT_EXCEEDED' },
    );
  }
  assert.deepEqual(fs.readdirSync(at()), []);
  assert.equal(
    (await unzip(archive, at('out'), { limits: { maxEntries: 2, maxEntrySize: 100, maxTotalSize: 200 } }))
      .entries,
    2,
  );
});

test("a failure has a code, a place and the caller's stack, and leaves the old file", async (t) => {
  const at = inside(writeTree(scratch(t), { 'a.zip': 'old' }));
  const broken = () =>
    Readable.from(
      (function* () {
        yield prose(2 * MIB);
        throw new Error('cable cut');
      })(),
    );
  const cases = [
    [() => [{ name: 'gone', path: at('gone') }], { code: 'ENOENT', path: at('gone') }],
    [
      () => [
        { name: 'ok', data: prose(3 * MIB) },
        { name: 'late', data: fs.createReadStream(at('gone')) },
      ],
      { code: 'ENOENT', entry: 'late' },
    ],
    [() => [{ name: 'cut', data: broken() }], { code: 'EIO', entry: 'cut', message: /cable cut/ }],
    [() => [{ name: '../up', data: '' }], { code: 'UNSAFE_PATH' }],
    [() => at('a.zip/x'), { code: /ENOTDIR|ENOENT/ }],
  ];
  for (const [source, expected] of cases) {
    const theCaller = () => zip(source(), at('a.zip'));
    await assert.rejects(theCaller(), { ...expected, name: 'ZipwrightError', stack: /theCaller/ });
    const errors = [];
    const stream = zipStream(source())
      .on('error', (error) => errors.push(error))
      .on('end', () => errors.push('end'))
      .resume();
    await new Promise((resolve) => stream.on('close', resolve));
    assert.deepEqual(
      errors.map((error) => error instanceof ZipwrightError),
      [true],
    );
  }
  assert.deepEqual(readTree(at()), { 'a.zip': sha256('old') });
});

test('arguments of the wrong type or range are refused', async () => {
  for (const call of [
    () => zip(7, 'a.zip'),
    () => zip([], 7),
    () => zip([{ name: 'a' }], 'a.zip'),
    () => zip([], 'a.zip', { method: 'rar' }),
    () => unzip({}, 'x'),
    () => openZip('a.zip', { password: 1234 }),
  ]) {
    await assert.rejects(call(), TypeError);
  }
  assert.throws(() => zipStream([], { level: 10 }), RangeError);
  assert.throws(() => zipStream(Buffer.of(1)), TypeError);
});

test('aborting stops the work, destroys the sources and leaves nothing', onLinux, async (t) => {
  const at = inside(scratch(t));
  await zip([], at('warm.zip'));
  const descriptors = openDescriptors();
  for (const first of [Readable.from(endless()), new PassThrough()]) {
    const waiting = fs.createReadStream(at('warm.zip'));
    const signal = AbortSignal.timeout(60);
    const keepAlive = setInterval(() => {}, 1000);
    await assert.rejects(
      zip(
        [
          { name: 'a', data: first },
          { name: 'b', data: waiting },
        ],
        at('a.zip'),
        { signal },
      ),
      (error) => error.code === 'ABORTED' && error.cause === signal.reason,
    );
    clearInterval(keepAlive);
    assert.ok(first.destroyed);
    if (!waiting.closed) await once(waiting, 'close');
  }
  const controller = new AbortController();
  await assert.rejects(
    zip(at(), at('a.zip'), { signal: controller.signal, onProgress: () => controller.abort() }),
    { code: 'ABORTED' },
  );
  await assert.rejects(buffer(zipStream([], { signal: controller.signal })), { code: 'ABORTED' });
  assert.deepEqual([fs.readdirSync(at()), openDescriptors()], [['warm.zip'], descriptors]);
});

test(
  'a stalled reader holds the source back, and destroying the stream releases everything',
  onLinux,
  async (t) => {
    const at = inside(writeTree(scratch(t), { long: noise(20 * MIB) }));
    const descriptors = openDescriptors();
    let taken = 0;
    let closed = 0;
    function* entries() {
      try {
        for (;;) yield { name: `${taken++}`, data: fs.createReadStream(at('long')) };
      } finally {
        closed++;
      }
    }
    const streams = Array.from({ length: 16 }, (_, i) => zipStream(i % 2 ? entries() : at()));
    await Promise.all(streams.map((stream) => once(stream, 'readable')));
    // More streams are stalled than libuv has threads, so this would hang if each held one.
    await fs.promises.stat(at());
    await sleep(100);
    assert.equal(taken, 8);
    assert.ok(streams.every((stream) => stream.readableLength < 3 * MIB));
    await Promise.all(streams.map((stream) => once(stream.destroy(), 'close')));
    while (openDescriptors() > descriptors) await sleep(10);
    assert.equal(closed, 8);
  },
);

test('what is ready is sent while the source is slow', async () => {
  const source = new PassThrough({ objectMode: true });
  const stream = zipStream(source);
  source.write({ name: 'first.txt', data: 'x' });
  const [chunk] = await once(stream, 'data');
  assert.ok(chunk.includes('first.txt'));
  stream.destroy();
  await once(stream, 'close');
});
