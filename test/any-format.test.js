// `openArchive`, `extract` and `readArchive` tell the format from the content.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { gzipSync } = require('node:zlib');
const zw = require('zipwright');
const { ARCHIVERS, countingSource } = require('./support/archives');
const { noise, pieces, prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const { tarOf } = require('./support/tar');
const { needsTools, posixOnly, run } = require('./support/tools');
const { inside } = require('./support/zips');

const FILES = { 'a.txt': 'alpha', 'dir/b.bin': noise(70_000), 'dir/deep/c': prose(9000), 'z[1]': '' };
const treeOf = (t, files) => readTree(writeTree(scratch(t), files));

function sourcesOf(bytes, path) {
  fs.writeFileSync(path, bytes);
  return [() => path, () => bytes, () => new Blob([bytes]), () => Readable.from(pieces(bytes, 333))];
}

async function streamed(source, options) {
  const files = {};
  for await (const entry of zw.readArchive(source, options)) files[entry.name] = sha256(await entry.read());
  return files;
}

const hashes = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, data]) => [name, sha256(data)]));

const KINDS = {
  ...ARCHIVERS,
  'ZIP behind a script': (files) =>
    Buffer.concat([Buffer.from('#!/bin/sh\n'), ARCHIVERS['stored ZIP'](files)]),
  ...Object.fromEntries(
    ['bzip2', 'xz', 'zstd', 'lzw'].map((format) => [
      `tar in ${format}`,
      (files) => zw.compressSync(ARCHIVERS.tar(files), { format, level: 1 }),
    ]),
  ),
};

for (const [kind, archiveOf] of Object.entries(KINDS)) {
  test(`${kind}: opens, extracts and streams from every source`, async (t) => {
    const at = inside(scratch(t));
    const expected = treeOf(t, FILES);
    for (const [index, source] of sourcesOf(archiveOf(FILES), at('misnamed.rar')).entries()) {
      const reader = await zw.openArchive(source());
      assert.equal(reader.format, kind.includes('ZIP') ? 'zip' : 'tar');
      assert.deepEqual(
        reader.entries.map(({ name, size }) => [name, size]),
        Object.entries(FILES).map(([name, data]) => [name, data.length]),
      );
      for (const { name } of [...reader.entries].reverse())
        assert.deepEqual(await reader.read(name), Buffer.from(FILES[name]));
      assert.deepEqual(await buffer(reader.stream('dir/b.bin')), FILES['dir/b.bin']);
      const { entries, bytesOut } = await reader.test();
      assert.deepEqual([entries, bytesOut], [4, 79_005]);
      await reader.extract(at(`reader${index}`));
      await reader.close();
      await assert.rejects(reader.read('a.txt'), { code: 'EBADF' });
      assert.equal((await zw.extract(source(), at(`out${index}`))).entries, 4);
      assert.deepEqual([readTree(at(`reader${index}`)), readTree(at(`out${index}`))], [expected, expected]);
      assert.deepEqual(await streamed(source()), hashes(FILES));
    }
  });
}

test('a lone compressed file is one entry, named after the file', async (t) => {
  const at = inside(scratch(t));
  const data = prose(600_000);
  const suffixes = { gzip: 'gz', zlib: 'zz', bzip2: 'bz2', xz: 'xz', zstd: 'zst', lzw: 'Z' };
  for (const [format, suffix] of Object.entries(suffixes)) {
    const bytes = zw.compressSync(data, { format, level: 1 });
    const file = at(`notes.txt.${suffix}`);
    fs.writeFileSync(file, bytes);
    fs.utimesSync(file, 1e9, 1e9);
    const reader = await zw.openArchive(file);
    assert.deepEqual(
      [reader.format, reader.entries.map(({ name, size }) => [name, size])],
      [format, [['notes.txt', data.length]]],
    );
    assert.deepEqual(await reader.read('notes.txt'), data);
    assert.deepEqual(
      await reader.read('notes.txt', { start: 550_000, end: 550_009 }),
      data.subarray(550_000, 550_010),
    );
    assert.equal((await reader.test()).bytesOut, data.length);
    await reader.close();
    await zw.extract(file, at(format));
    assert.deepEqual(readTree(at(format)), { 'notes.txt': sha256(data) });
    assert.equal(fs.statSync(at(format, 'notes.txt')).mtimeMs, 1e12);
    assert.deepEqual(await streamed(fs.createReadStream(file)), { 'notes.txt': sha256(data) });
    assert.deepEqual(await streamed(bytes), { data: sha256(data) });
    await assert.rejects(zw.extract(file, at('limited'), { limits: { maxTotalSize: 1000 } }), {
      code: 'LIMIT_EXCEEDED',
    });
    await assert.rejects(zw.openArchive(file, { limits: { maxEntrySize: 1000 } }), {
      code: 'LIMIT_EXCEEDED',
    });
    assert.deepEqual(readTree(at('limited')), {});
  }
});

test('a lone file never replaces itself, leaves nothing when cut, and may be all zeros', async (t) => {
  const bytes = gzipSync(noise(900_000));
  const at = inside(
    writeTree(scratch(t), {
      bare: bytes,
      'cut.gz': bytes.subarray(0, -9),
      'disk.gz': gzipSync(Buffer.alloc(99_840)),
    }),
  );
  await zw.extract(at('bare'), at());
  await zw.extract(at('disk.gz'), at());
  await assert.rejects(zw.extract(at('cut.gz'), at()), { code: 'CORRUPT', path: at('cut.gz') });
  assert.deepEqual(fs.readdirSync(at()).sort(), ['bare', 'bare.out', 'cut.gz', 'disk', 'disk.gz']);
  assert.equal(fs.statSync(at('disk')).size, 99_840);
  assert.deepEqual(await streamed(gzipSync(tarOf())), {});
});

test('a format that is not read is named', async (t) => {
  const at = inside(scratch(t));
  const inner = rawZip([{ name: 'inner', data: 'x' }]);
  const starts = {
    RAR: 'Rar!\x1a\x07\x01\0',
    ISO: `${'\0'.repeat(32_768)}\x01CD001`,
    cab: 'MSCF\0\0\0\0',
    cpio: '07070100000001000081a4',
    'an ar': '!<arch>\n',
    lz4: '\x04"M\x18',
  };
  for (const [name, start] of Object.entries(starts)) {
    const message = new RegExp(name);
    for (const rest of [noise(2000), inner]) {
      for (const source of sourcesOf(
        Buffer.concat([Buffer.from(start, 'latin1'), Buffer.alloc(600), rest]),
        at('file'),
      )) {
        for (const call of [zw.openArchive, streamed, (from) => zw.extract(from, at('out'))])
          await assert.rejects(call(source()), { code: 'UNSUPPORTED', message });
        for (const call of [zw.unzip, zw.untar])
          await assert.rejects(call(source(), at('out')), { code: 'NOT_AN_ARCHIVE', message });
      }
      await assert.rejects(zw.openZip(at('file')), { code: 'NOT_AN_ARCHIVE', message, path: at('file') });
    }
    const zip = new zw.Zip();
    zip.OpenZip(at('file'));
    assertFailed(zip, 'NOT_AN_ARCHIVE', name);
  }
  await assert.rejects(zw.unzip(tarOf({ name: 'a.zip', data: inner }), at('out')), {
    code: 'NOT_AN_ARCHIVE',
    message: /a tar/,
  });
  await assert.rejects(zw.untar(inner, at('out')), { code: 'NOT_AN_ARCHIVE', message: /a ZIP/ });
  for (const junk of [Buffer.alloc(0), prose(99_000)])
    await assert.rejects(zw.openArchive(junk), { code: 'NOT_AN_ARCHIVE' });
  assert.deepEqual(fs.readdirSync(at()), ['file']);
});

for (const [kind, archiveOf] of Object.entries(ARCHIVERS)) {
  test(`${kind}: entries takes exact names, folders and entries`, async (t) => {
    const at = inside(scratch(t));
    const bytes = archiveOf({ ...FILES, z1: 'not this', dirt: 'nor this' });
    await zw.extract(bytes, at('one'), { entries: ['z[1]', 'dir'] });
    const { 'a.txt': _, ...rest } = FILES;
    assert.deepEqual(readTree(at('one')), treeOf(t, rest));
    await assert.rejects(zw.extract(bytes, at('two'), { entries: ['*.txt'] }), {
      code: 'ENOENT',
      entry: '*.txt',
    });
    const reader = await zw.openArchive(archiveOf(FILES));
    await assert.rejects(reader.extract(at('three'), { entries: ['a.txt', 'b'] }), {
      code: 'ENOENT',
      entry: 'b',
    });
    assert.ok(!fs.existsSync(at('three')));
    await reader.extract(at('three'), { entries: [reader.get('a.txt'), 'dir/deep/'] });
    assert.deepEqual(Object.keys(readTree(at('three'))).sort(), ['a.txt', 'dir/', 'dir/deep/', 'dir/deep/c']);
    assert.equal((await reader.extract(at('four'), { entries: [] })).entries, 0);
    await assert.rejects(reader.extract(at('four'), { entries: 'a.txt' }), TypeError);
    await reader.close();
  });

  test(`${kind}: start and end are inclusive, and progress names the entry`, async (t) => {
    const data = noise(1_500_000);
    const bytes = archiveOf({ first: 'x', data });
    for (const source of [bytes, countingSource(bytes)]) {
      const reader = await zw.openArchive(source);
      for (const [start, end] of [
        [0, 0],
        [5, 9],
        [262_140, 700_000],
        [1_499_999, 9e9],
        [1_500_000],
        [undefined, 3],
        [2e6, 3e6],
      ]) {
        const expected = data.subarray(start, end === undefined ? end : end + 1);
        assert.deepEqual(await reader.read('data', { start, end }), expected);
        assert.deepEqual(await buffer(reader.stream('data', { start, end })), expected);
      }
      await assert.rejects(reader.read('data', { start: 5, end: 4 }), RangeError);
      if (source.read && ['stored ZIP', 'tar'].includes(kind)) {
        source.fetched = 0;
        await reader.read('data', { start: 900_000, end: 900_099 });
        assert.ok(source.fetched < 200, `${source.fetched} bytes were fetched`);
      }
      const names = [];
      await reader.read('data', { onProgress: ({ name }) => names.push(name) });
      assert.deepEqual([names[0], names.at(-1)], ['data', undefined]);
      await reader.close();
    }
    const names = new Set();
    await zw.extract(bytes, scratch(t), { onProgress: ({ name }) => names.add(name) });
    assert.ok(names.has('data') || names.has('first'));
  });
}

test('one small file of a tar.gz costs under a tenth of a pass, and entries in order one pass', async () => {
  const files = Object.fromEntries(
    Array.from({ length: 400 }, (_, at) => [`f${at}`, at % 2 ? prose(9000, at) : noise(9000, at)]),
  );
  const source = countingSource(ARCHIVERS['tar.gz']({ ...files, zeros: Buffer.alloc(40e6) }));
  const reader = await zw.openArchive(source);
  for (const name of ['f399', 'f0', 'f200', 'f77', 'f398']) {
    source.fetched = 0;
    assert.deepEqual(await reader.read(name), files[name]);
    assert.ok(source.fetched < source.size / 10, `${name} took ${source.fetched} of ${source.size} bytes`);
  }
  await reader.close();

  const solid = countingSource(zw.compressSync(ARCHIVERS.tar(files), { format: 'zstd', level: 1 }));
  const other = await zw.openArchive(solid);
  solid.fetched = 0;
  assert.deepEqual(await Promise.all(other.entries.map((entry) => other.read(entry))), Object.values(files));
  assert.equal(solid.fetched, solid.size);
  await other.close();
});

test("a reader gives a tar's sparse files and hard links their contents", {
  ...needsTools,
  ...posixOnly,
}, async (t) => {
  const at = inside(writeTree(scratch(t), { 'in/a': 'shared' }));
  fs.linkSync(at('in/a'), at('in/b'));
  const file = fs.openSync(at('in/holes'), 'w');
  for (const position of [100_000, 300_000]) fs.writeSync(file, noise(5000), 0, 5000, position);
  fs.ftruncateSync(file, 500_000);
  fs.closeSync(file);
  const holes = fs.readFileSync(at('in/holes'));
  for (const format of ['gnu', 'pax']) {
    const reader = await zw.openArchive(
      run('tar', ['czS', `--format=${format}`, '-C', at('in'), './a', './b', 'holes']),
    );
    assert.deepEqual([reader.get('b').type, String(await reader.read('b'))], ['hardlink', 'shared']);
    assert.deepEqual(await reader.read('holes'), holes);
    assert.deepEqual(
      await reader.read('holes', { start: 101_000, end: 301_000 }),
      holes.subarray(101_000, 301_001),
    );
    await reader.close();
  }
});

test('a hard link whose first name is left out still gets its contents', async (t) => {
  const at = inside(writeTree(scratch(t), { 'stale/a/first': 'stale' }));
  const link = (name, target) => ({ name, type: '1', link: target });
  const bytes = gzipSync(
    tarOf(
      { name: 'a/first', data: 'shared' },
      link('a/2', 'a/first'),
      link('b/3', 'a/2'),
      link('b/4', 'b/3'),
    ),
  );
  const [path, whole, blob, stream] = sourcesOf(bytes, at('in.tgz'));
  for (const [index, source] of [path, whole, blob].entries()) {
    const { entries, skipped } = await zw.untar(source(), at(`out${index}`), {
      exclude: 'a',
      strip: index % 2,
    });
    assert.deepEqual([entries, skipped], [2, []]);
    assert.deepEqual(
      Object.values(readTree(at(`out${index}`))).filter((kind) => kind !== 'dir'),
      [sha256('shared'), sha256('shared')],
    );
  }
  await zw.extract(bytes, at('stale'), { entries: ['b/4'] });
  assert.equal(fs.readFileSync(at('stale/b/4'), 'utf8'), 'shared');
  await assert.rejects(zw.untar(bytes, at('limited'), { exclude: 'a', limits: { maxTotalSize: 5 } }), {
    code: 'LIMIT_EXCEEDED',
  });
  const { skipped } = await zw.untar(stream(), at('piped'), { exclude: 'a' });
  assert.deepEqual(
    skipped.map(({ name, code }) => [name, code]),
    [
      ['b/3', 'ENOENT'],
      ['b/4', 'ENOENT'],
    ],
  );
});
