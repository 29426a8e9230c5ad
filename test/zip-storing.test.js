// What can be stored, and how it is chosen.

const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const { PassThrough, Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { Zip, compress, openZip, zip, zipBuffer, zipSize, zipStream } = require('zipwright');
const { noise, prose } = require('./support/data');
const { scratch, sha256, writeTree } = require('./support/files');
const { needsTools, posixOnly } = require('./support/tools');
const { contentsOf, inside, namesOf, newZip, ok, opened, readWithPython } = require('./support/zips');

const MIB = 1 << 20;
const namesIn = async (source, options) => namesOf(opened(await zipBuffer(source, options)));

test(
  'data may be a Blob, a Response, a web stream or a function, which is called at its turn',
  needsTools,
  async (t) => {
    const at = inside(scratch(t));
    const long = prose(2 * MIB + 5);
    const calls = [];
    const first = new PassThrough();
    setTimeout(() => first.end(String(calls.length)), 20);
    const called = (value) => () => calls.push(1) && value;
    const entries = [
      { name: 'first', data: first },
      { name: 'blob', data: new Blob([long]) },
      { name: 'response', data: new Response('reply') },
      { name: 'no body', data: new Response(null) },
      { name: 'web', data: new Blob(['web']).stream(), size: 3 },
      { name: 'sync', data: called('text') },
      { name: 'async', data: called(Promise.resolve(new Response(long))) },
    ];
    fs.writeFileSync(at('a.zip'), await zipBuffer(entries));
    assert.deepEqual(
      readWithPython(at('a.zip')).map((entry) => entry.sha256),
      ['0', long, 'reply', '', 'web', 'text', long].map(sha256),
    );
  },
);

test('zipBuffer gives the bytes that zip writes, and tells what it left out', async (t) => {
  const at = inside(writeTree(scratch(t), { 'in/a': 'a', 'in/long': prose(3 * MIB) }));
  const options = { mtime: 1e12, comment: 'note' };
  for (const source of [
    at('in'),
    [{ name: 'a', data: 'a' }],
    [{ name: 'a', data: noise(2 * MIB), level: 0 }],
    [],
  ]) {
    await zip(source, at('a.zip'), options);
    assert.ok((await zipBuffer(source, options)).equals(fs.readFileSync(at('a.zip'))));
  }
  const missing = [{ name: 'gone', path: at('gone') }];
  let summary;
  await zipBuffer(missing, { keepGoing: true, onSummary: (given) => (summary = given) });
  assert.equal(summary.skipped[0].code, 'ENOENT');
  const [[warning]] = await Promise.all([once(process, 'warning'), zipBuffer(missing, { keepGoing: true })]);
  assert.match(warning.message, /"gone"/);
});

test(
  'an EPUB begins with its stored mimetype, and entries keep their own method, level and comment',
  needsTools,
  async (t) => {
    const at = inside(scratch(t));
    const text = prose(50_000);
    const entries = [
      { name: 'mimetype', data: 'application/epub+zip', method: 'store' },
      { name: 'usual', data: text, comment: 'é' },
      { name: 'fast', data: text, level: 1 },
      { name: 'plain', data: text, level: 0 },
      { name: 'link', linkTarget: '../usual' },
    ];
    for (const bytes of [
      await zipBuffer(entries, { comment: 'book' }),
      await buffer(zipStream(entries, { comment: 'book' })),
    ]) {
      assert.equal(bytes.toString('latin1', 30, 58), 'mimetypeapplication/epub+zip');
      fs.writeFileSync(at('a.epub'), bytes);
      const read = readWithPython(at('a.epub'));
      assert.deepEqual(
        read.map(({ method, flags, comment }) => [method, flags & 0xf, comment]),
        [
          [0, 0, ''],
          [8, 0, 'é'],
          [8, 6, ''],
          [0, 0, ''],
          [0, 0, ''],
        ],
      );
      assert.deepEqual([read[4].mode, read[4].text, opened(bytes).Comment], [0o120777, '../usual', 'book']);
    }
    const stored = await openZip(await zipBuffer(entries, { level: 0 }));
    assert.deepEqual([stored.get('usual').method, stored.get('fast').method], ['store', 'deflate']);
  },
);

test('entries that make no sense are refused', async () => {
  for (const entry of [
    { name: 'a', data: '', linkTarget: 'b' },
    { name: 'a', linkTarget: '' },
    { name: 'a', data: '', method: 'rar' },
    { name: 'a', data: '', password: 'secret' },
    { name: 'a', data: () => 7 },
    { entry: { name: 'a' } },
  ])
    await assert.rejects(zipBuffer([entry], { keepGoing: true }), TypeError);
  await assert.rejects(zipBuffer([], { comment: 'x'.repeat(65_536) }), { code: 'LIMIT_EXCEEDED' });
  const notFound = new Response('an error page', { status: 404 });
  await assert.rejects(zipBuffer([{ name: 'a', data: notFound }]), {
    code: 'ENOENT',
    entry: 'a',
    message: /404/,
  });
});

test('a size is checked against what arrives', async () => {
  for (const data of [() => Readable.from(['abc']), () => Readable.from([noise(MIB)]), () => 'abc'])
    for (const size of [2, 4, 2 * MIB])
      await assert.rejects(zipBuffer([{ name: 'a', data: data(), size }]), {
        code: 'EINVAL',
        entry: 'a',
        message: /size/,
      });
});

test('zipSize is the length of zipStream, and reads nothing', async (t) => {
  const at = inside(writeTree(scratch(t), { 'in/é': 'a', 'in/long': noise(MIB + 1), 'in/sub/empty': '' }));
  const stream = (size) => ({ name: `stream ${size}`, size, data: Readable.from([noise(size)]) });
  for (const more of [
    {},
    { password: 'x' },
    { password: 'x', encryption: 'zipcrypto', comment: 'é' },
    { mtime: 5e12 },
  ]) {
    const entries = [
      { name: 'tree', path: at('in'), comment: 'hello' },
      { name: 'bytes', data: noise(2 * MIB) },
      { name: 'blob', data: new Blob([noise(MIB + 70_000)]) },
      { name: 'later', data: () => 'four', size: 4 },
      { name: 'link', linkTarget: 'bytes' },
      ...[0, 5, MIB, MIB + 1, 2 * MIB].map(stream),
    ];
    const options = { method: 'store', ...more };
    assert.equal(await zipSize(entries, options), (await buffer(zipStream(entries, options))).length);
  }
  const huge = (size) => zipSize([{ name: 'a', size, data: () => assert.fail('it was read') }], { level: 0 });
  assert.ok((await huge(5 * 2 ** 30)) > 5 * 2 ** 30);
});

test('zipSize says why a length cannot be known', async (t) => {
  const unknown = (entry, message) => ({ code: 'EINVAL', entry, message });
  await assert.rejects(zipSize([{ name: 'a', data: 'text' }], { keepGoing: true }), unknown('a', /"store"/));
  const data = Readable.from(['text']);
  await assert.rejects(zipSize([{ name: 'b', data }], { level: 0 }), unknown('b', /no size/));
  assert.equal(data.destroyed, false);
  await assert.rejects(zipSize(inside(scratch(t))('gone'), { level: 0 }), { code: 'ENOENT' });
});

const PROJECT = {
  'a.js': '',
  '.env': '',
  'src/b.js': '',
  'src/b.md': '',
  'src/deep/c.js': '',
  'node_modules/x/d.js': '',
};

test('include and exclude take globs, for a folder and for a list', async (t) => {
  const tree = writeTree(scratch(t), PROJECT);
  const list = Object.keys(PROJECT)
    .sort()
    .map((name) => ({ name, data: '' }));
  for (const [options, expected] of [
    [{ include: '**/*.js', exclude: 'node_modules' }, 'a.js src/b.js src/deep/c.js'],
    [{ include: ['*', '!a.js'] }, '.env node_modules/ src/'],
    [{ include: 'src', exclude: ['**/*.md', '**/deep/'] }, 'src/ src/b.js'],
    [{ include: '{src/deep,node_modules/x}/*.js' }, 'node_modules/x/d.js src/deep/c.js'],
    [{ exclude: ['**/*.js', '!src/b.js', 'node_modules/**', 'src/deep'] }, '.env src/ src/b.js src/b.md'],
    [{ include: [] }, ''],
  ]) {
    assert.equal((await namesIn(tree, options)).join(' '), expected);
    assert.deepEqual(
      await namesIn(list, options),
      expected.split(' ').filter((name) => /[^/]$/.test(name)),
    );
  }
  await assert.rejects(zipBuffer(tree, { include: /js/ }), TypeError);
});

test('a folder is not opened until it has been accepted', async (t) => {
  const at = inside(writeTree(scratch(t), { 'sub/old': '' }));
  const add = (name) => fs.writeFileSync(at('sub', name), '');
  assert.deepEqual(await namesIn(at(), { filter: ({ name }) => name !== 'sub/' || !add('new') }), [
    'sub/',
    'sub/new',
    'sub/old',
  ]);
  const archive = newZip('', {}, { OnDirToBeAdded: () => add('newer') });
  ok(archive, archive.AppendFiles(at('*'), true));
  assert.deepEqual(namesOf(archive), ['sub/', 'sub/new', 'sub/newer', 'sub/old']);
});

test('globs prune the walk', async (t) => {
  const seen = [];
  await zipBuffer(writeTree(scratch(t), PROJECT), {
    include: 'src/*.js',
    filter: ({ name }) => seen.push(name),
  });
  assert.deepEqual(seen, ['src/', 'src/b.js']);
});

test('map changes names, modes, times and methods, and its names are checked', posixOnly, async (t) => {
  const tree = writeTree(scratch(t), { 'top/a.png': prose(999), 'top/b': prose(999) });
  const map = (entry) => ({
    ...entry,
    name: entry.name.slice('top/'.length),
    ...(entry.name.endsWith('.png') && { method: 'store', mode: 0o600, mtime: 2e12 }),
  });
  const { entries } = await openZip(await zipBuffer(tree, { map, mtime: 1e12 }));
  assert.deepEqual(
    entries.map(({ name, method, mtime }) => [name, method, mtime.getTime()]),
    [
      ['a.png', 'store', 2e12],
      ['b', 'deflate', 1e12],
    ],
  );
  assert.equal(entries[0].mode, 0o600);
  await assert.rejects(zipBuffer(tree, { map: ({ name }) => ({ name: `..\\${name}` }) }), {
    code: 'UNSAFE_PATH',
  });
  for (const wrong of [async () => ({}), () => 'name', () => ({ level: '9' })])
    await assert.rejects(zipBuffer(tree, { map: wrong }), TypeError);
});

test('a source that is spent fails, and is not stored as empty', async () => {
  const spent = { code: 'EINVAL', entry: 'b' };
  const store = (...all) =>
    zipBuffer(all.map((data, i) => ({ name: i === all.length - 1 ? 'b' : 'a', data })));
  async function* text() {
    yield 'text';
  }
  for (const make of [
    () => Readable.from(['text']),
    () => new Blob(['text']).stream(),
    () => new Response('text'),
    text,
  ]) {
    const twice = make();
    await assert.rejects(store(twice, twice), spent);
    const again = make();
    await store(again);
    await assert.rejects(store(again), spent);
    if (make === text) continue;
    const read = make();
    await buffer(read.body ?? read);
    await assert.rejects(store(read), spent);
  }
  const overheard = Readable.from(['text']).on('data', () => {});
  await assert.rejects(
    store(() => sleep(20, 'slow'), overheard),
    spent,
  );
  for (const length of [undefined, 8]) {
    const memory = new ArrayBuffer(8, { maxByteLength: 8 });
    const storing = store(() => 'first', new Uint8Array(memory, 0, length));
    memory.resize(0);
    await assert.rejects(storing, spent);
  }
  const blob = new Blob(['text']);
  assert.deepEqual(contentsOf(opened(await store(blob, blob))), { a: 'text', b: 'text' });
});

test('destroying a download cancels the bodies that wait, and the one that is being read', async () => {
  const cancelled = [];
  const body = (name) => new ReadableStream({ cancel: () => void cancelled.push(name) });
  const download = zipStream([
    { name: 'ready', data: 'text' },
    { name: 'a', data: body('a') },
    { name: 'b', data: body('b') },
    { name: 'c', data: new Response(body('c')) },
  ]);
  await once(download, 'data');
  await once(download.destroy(), 'close');
  const late = {};
  const second = zipStream([
    {
      name: 'd',
      data: () =>
        new Promise((resolve) => {
          late.resolve = resolve;
          second.destroy();
        }),
    },
  ]).resume();
  await once(second, 'close');
  late.resolve(new Response(body('d')));
  async function* slowly() {
    await once(third.destroy(), 'close');
    yield { name: 'e', data: body('e') };
  }
  const third = zipStream(slowly()).resume();
  await once(third, 'close');
  await sleep(1);
  assert.deepEqual(cancelled.sort(), ['a', 'b', 'c', 'd', 'e']);
});

test('bytes whose buffer has shrunk are not taken for empty by a class or by compress', async () => {
  const memory = new ArrayBuffer(9, { maxByteLength: 9 });
  const view = new Uint8Array(memory, 0, 9);
  memory.resize(1);
  assert.throws(() => new Zip().AddData('a', view), { code: 'EINVAL', message: /shrunk/ });
  await assert.rejects(compress(view), { code: 'EINVAL', message: /shrunk/ });
});
