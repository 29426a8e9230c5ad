const assert = require('node:assert/strict');
const fs = require('node:fs');
const { PassThrough, Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { openZip, readArchive, tarStream, zipStream } = require('zipwright');
const { corpus, needsShared } = require('./support/corpus');
const { noise, prose } = require('./support/data');
const { isBuiltIn } = require('./support/features');
const { scratch, sha256, writeTree } = require('./support/files');
const { inChunks, isOneFile } = require('./support/range-server');
const { rawZip } = require('./support/raw-zip');
const { needsTools, run } = require('./support/tools');
const { METHODS, zipBytes } = require('./support/zips');

/** The entries that were read, as `[name, contents]`, and the failure if there was one. */
async function readAll(source, options) {
  const entries = [];
  try {
    for await (const entry of readArchive(source, options))
      entries.push([entry.name, (await entry.read()).toString('latin1')]);
    return { entries };
  } catch (error) {
    return { entries, error };
  }
}

async function namesOf(source, options) {
  const names = [];
  for await (const { name } of readArchive(source, options)) names.push(name);
  return names;
}

const expectedOf = (entries) =>
  entries.map(({ name, data = '' }) => [name, Buffer.from(data).toString('latin1')]);
const THREE = [
  { name: 'a', data: 'first' },
  { name: 'b', data: prose(200), method: 8 },
  { name: 'c', data: 'third' },
];

test('an entry with no name and no data is reported, and the rest are given', async () => {
  const entries = readArchive(rawZip([THREE[0], { name: '', flags: 0 }, THREE[2]]));
  const names = [];
  for await (const { name } of entries) names.push(name);
  assert.deepEqual(names, ['a', 'c']);
  assert.match(entries.warnings[0].reason, /1 of the entries had no name and no data/);
});

test('descriptors are found with and without a signature, however the input is cut', async () => {
  const inner = rawZip(THREE.map((entry) => ({ ...entry, descriptor: 'signed' })));
  const lookalike = Buffer.from('abcdPK\x07\x08crc!\x04\0\0\0\x04\0\0\0PK\x03\x04', 'latin1');
  const entries = [
    ...THREE,
    { name: 'd/' },
    { name: 'empty', method: 8 },
    { name: 'in.zip', data: inner },
    { name: 'fake', data: lookalike },
  ];
  for (const descriptor of [undefined, 'signed', 'bare']) {
    const archive = rawZip(entries.map((entry) => ({ ...entry, descriptor })));
    for (const size of [1, 13, archive.length])
      assert.deepEqual(await readAll(inChunks(archive, size)), { entries: expectedOf(entries) });
    assert.deepEqual(
      await namesOf(archive),
      entries.map(({ name }) => name),
    );
  }
});

test('every method and encryption is read from a stream, and skipped without its password', async () => {
  const data = prose(300_000);
  const settings = [
    ...METHODS.map((method) => ({ method })),
    ...['aes-256', 'zipcrypto'].map((encryption) => ({ encryption, password: 'secret' })),
  ];
  for (const options of settings) {
    const archive = await buffer(
      zipStream(
        [
          { name: 'a', data: inChunks(data, 9999) },
          { name: 'b', data: 'end' },
        ],
        options,
      ),
    );
    const { password } = options;
    assert.deepEqual(await readAll(inChunks(archive, 4099), { password }), {
      entries: expectedOf([
        { name: 'a', data },
        { name: 'b', data: 'end' },
      ]),
    });
    assert.deepEqual(await namesOf(archive), ['a', 'b']);
    if (password) assert.equal((await readAll(archive)).error.code, 'PASSWORD_REQUIRED');
  }
  assert.deepEqual(await readAll(zipBytes({ a: 'x' }, { UncommonOptions: 'ForceZip64' })), {
    entries: [['a', 'x']],
  });
});

test('what other programs write to a pipe is read', needsTools, async (t) => {
  const cwd = writeTree(scratch(t), { a: prose(99_000), e: '' });
  const files = [{ name: 'a', data: prose(99_000) }, { name: 'e' }];
  const commands = [
    'zip -q - a e',
    'zip -q0 - a e',
    'zip -q -P secret - a e',
    'bsdtar --format zip --options zip:zip64 -cf - a e',
  ];
  for (const command of commands) {
    const archive = run('sh', ['-c', `${command} | cat`], { cwd });
    assert.deepEqual(
      await readAll(inChunks(archive, 777), { password: 'secret' }),
      { entries: expectedOf(files) },
      command,
    );
  }
});

test('a cut archive yields its whole entries and then fails', async () => {
  for (const descriptor of [undefined, 'signed', 'bare']) {
    const archive = rawZip(THREE.map((entry) => ({ ...entry, descriptor })));
    const ends = ['PK\x03\x04', 'PK\x01\x02']
      .flatMap((mark) => [...archive.toString('latin1').matchAll(mark)].map(({ index }) => index))
      .slice(1, 4);
    for (let cut = 4; cut < archive.length; cut += cut < ends[2] + 9 ? 1 : 17) {
      const { entries, error } = await readAll(archive.subarray(0, cut));
      assert.deepEqual(
        [entries, error?.code],
        [expectedOf(THREE.slice(0, ends.filter((end) => end <= cut).length)), 'CORRUPT'],
        `${descriptor} ${cut}`,
      );
    }
  }
});

test('a directory that disagrees with the entries fails the loop, and damage fails the read', async () => {
  const sound = rawZip(THREE);
  const directory = sound.indexOf('PK\x01\x02');
  const changed = (at) => Buffer.from(sound).fill(sound[at] ^ 8, at, at + 1);
  const hidden = rawZip([{ name: 'hidden', data: 'x' }]);
  const cases = [
    [rawZip([{ name: 'listed', localName: 'yields', data: 'x' }]), /another name/],
    [changed(directory + 10), /another method/],
    [changed(directory + 16), /another CRC/],
    [changed(directory + 24), /another size/],
    [Buffer.concat([hidden.subarray(0, hidden.indexOf('PK\x01\x02')), sound]), /does not list.*hidden/],
    [changed(0), /lists one that was not there/],
    [changed(sound.indexOf('PK\x03\x04', 1)), /belong to no entry/],
  ];
  for (const [archive, message] of cases)
    await assert.rejects(namesOf(archive), { code: 'CORRUPT', message });

  const results = [];
  for await (const entry of readArchive(changed(31)))
    results.push(
      await entry.read().then(
        ({ length }) => length,
        ({ code }) => code,
      ),
    );
  assert.deepEqual(results, ['CORRUPT', 200, 5]);
});

test('a program in front and links are reported, and other files are refused', async () => {
  const entries = readArchive(
    Buffer.concat([Buffer.from('#!/bin/sh\n'), prose(900), rawZip([{ name: 'l', link: 'a' }])]),
  );
  for await (const entry of entries)
    assert.deepEqual([entry.name, entry.type, entry.mode], ['l', 'file', undefined]);
  assert.match(entries.warnings.map(({ reason }) => reason).join(), /910 bytes come before.*links/);
  assert.deepEqual(await namesOf(rawZip([])), []);
  for (const bytes of [Buffer.alloc(0), prose(9), prose(99_000)])
    await assert.rejects(namesOf(bytes), { code: 'NOT_AN_ARCHIVE' });
  assert.throws(() => readArchive(5), TypeError);
});

test('limits count what is really decoded', async () => {
  const bomb = { name: 'bomb', data: Buffer.alloc(4 << 20), method: 8, descriptor: 'signed' };
  const archive = rawZip([THREE[0], bomb, THREE[2]]);
  for (const limits of [{ maxEntrySize: 99_999 }, { maxTotalSize: 99_999 }, { maxEntries: 1 }]) {
    const { entries, error } = await readAll(archive, { limits });
    assert.deepEqual([entries.length, error.code], [1, 'LIMIT_EXCEEDED']);
  }
  async function* endless() {
    yield archive.subarray(0, 70);
    for (;;) yield Buffer.alloc(65_536, 1);
  }
  await assert.rejects(namesOf(endless(), { limits: { maxTotalSize: 1000 } }), { code: 'LIMIT_EXCEEDED' });
});

test('entries come as they arrive, and the source is read no faster than they are', async () => {
  const archive = rawZip([
    { ...THREE[0], descriptor: 'signed' },
    { name: 'long', data: noise(4 << 20) },
  ]);
  const second = archive.indexOf('PK\x03\x04', 1);
  let [given, isClosed] = [0, false];
  async function* source() {
    try {
      for (const part of [archive.subarray(0, second), archive.subarray(second)]) {
        for await (const chunk of inChunks(part, 16_384)) {
          given += chunk.length;
          yield chunk;
        }
      }
    } finally {
      isClosed = true;
    }
  }
  const entries = readArchive(source());
  assert.equal(String(await (await entries.next()).value.read()), 'first');
  assert.ok(given <= second + 16_384);
  const stream = (await entries.next()).value.stream();
  await new Promise((resolve) => stream.once('readable', () => setTimeout(resolve, 50)));
  assert.ok(given < 1 << 20, `${given} bytes`);
  stream.destroy();
  await entries.return();
  await new Promise(setImmediate);
  assert.ok(isClosed);
});

test('an entry is read once and in its turn, and a read under way is waited for', async () => {
  const entries = ['read', 'piped', 'untouched', 'late', 'returned'].map((name) => ({
    name,
    data: noise(99_000, name),
  }));
  const got = {};
  const source = Readable.from(inChunks(rawZip(entries), 9999));
  for await (const entry of readArchive(source)) {
    if (entry.name === 'read') {
      got.read = entry.read();
      await assert.rejects(entry.read(), { code: 'EINVAL', message: /only once/ });
    } else if (entry.name === 'piped') got.piped = buffer(entry.stream().pipe(new PassThrough()));
    else got[entry.name] = entry.name === 'late' ? entry : entry.stream();
    if (entry.name === 'returned') break;
  }
  assert.deepEqual(
    [await got.read, await got.piped, await buffer(got.returned)],
    [0, 1, 4].map((i) => entries[i].data),
  );
  for (const late of [buffer(got.untouched), got.late.read()])
    await assert.rejects(late, { code: 'EINVAL', message: /moved past/ });
  if (!source.closed) await new Promise((resolve) => source.once('close', resolve));
});

test('an abort ends the wait for a source that has stalled', async () => {
  const stopper = new AbortController();
  const source = new PassThrough();
  source.write(rawZip(THREE).subarray(0, 40));
  const reading = readAll(source, { signal: stopper.signal });
  setTimeout(() => stopper.abort(), 20);
  assert.equal((await reading).error.code, 'ABORTED');
  assert.ok(source.destroyed);
});

test('a tar is read in any compression, with its links and holes', needsTools, async (t) => {
  const cwd = writeTree(scratch(t), { 'd/a': prose(600_000), holes: 'start' });
  fs.symlinkSync('d/a', `${cwd}/link`);
  fs.truncateSync(`${cwd}/holes`, 3 << 20);
  const flags = [
    '-S',
    '-z',
    ...Object.entries({ bzip2: '-j', xz: '-J', zstd: '--zstd' }).flatMap(([format, flag]) =>
      isBuiltIn(format) ? flag : [],
    ),
  ];
  for (const flag of flags) {
    const archive = run('tar', ['-c', flag, '-f', '-', 'd', 'link', 'holes'], { cwd });
    const seen = [];
    for await (const { name, type, size, linkTarget, read } of readArchive(inChunks(archive, 5000)))
      seen.push([name, type, size, linkTarget, sha256(await read())]);
    assert.deepEqual(seen, [
      ['d/', 'directory', 0, undefined, sha256('')],
      ['d/a', 'file', 600_000, undefined, sha256(prose(600_000))],
      ['link', 'symlink', 0, 'd/a', sha256('')],
      ['holes', 'file', 3 << 20, undefined, sha256(fs.readFileSync(`${cwd}/holes`))],
    ]);
    await assert.rejects(namesOf(archive.subarray(0, archive.length >> 1)), { code: 'CORRUPT' });
    await assert.rejects(namesOf(archive, { limits: { maxTotalSize: 1000 } }), { code: 'LIMIT_EXCEEDED' });
  }
});

test('the corpus reads front to back as it does by its directory', needsShared, async (t) => {
  for (const { path, file, password, codePage } of corpus('zip').filter(isOneFile)) {
    await t.test(file, async () => {
      const reader = await openZip(path, { password, codePage });
      const expected = [];
      for (const entry of reader.entries)
        expected.push([entry.name, await reader.read(entry).then(sha256, ({ code }) => code)]);
      await reader.close();
      const found = [];
      for await (const entry of readArchive(fs.createReadStream(path, { highWaterMark: 4001 }), {
        password,
        codePage,
      }))
        found.push([entry.name, await entry.read().then(sha256, ({ code }) => code)]);
      assert.deepEqual(found.sort(), expected.sort());
    });
  }
});

test('readArchive goes on through concatenated tars when asked, and otherwise warns', async () => {
  const joined = Buffer.concat(
    await Promise.all(
      ['a', 'b'].map((name) => buffer(tarStream([{ name, data: name }], { format: 'gzip' }))),
    ),
  );
  for (const concatenated of [true, false]) {
    const entries = readArchive(joined, { concatenated });
    let text = '';
    for await (const entry of entries) text += await entry.read();
    assert.deepEqual([text, entries.warnings.length], concatenated ? ['ab', 0] : ['a', 1]);
  }
});
