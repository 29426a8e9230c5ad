const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { pathToFileURL } = require('node:url');
const { compressFile, compressSync, decompressFile } = require('zipwright');
const { noise, prose } = require('./support/data');
const { isBuiltIn } = require('./support/features');
const { readTree, scratch, writeTree } = require('./support/files');
const { posixOnly } = require('./support/tools');
const { inside } = require('./support/zips');

const PLAIN = prose(50_000);
const folderOf = (t, files) => inside(writeTree(scratch(t), files));
const totalsOf = ({ entries, bytesIn, bytesOut, skipped, warnings }) => [
  entries,
  bytesIn,
  bytesOut,
  skipped,
  warnings,
];

test('the suffix chooses the format to write, and the bytes the one to read', async (t) => {
  const at = folderOf(t, { plain: PLAIN });
  const formats = {
    gz: 'gzip',
    TGZ: 'gzip',
    zz: 'zlib',
    bz2: 'bzip2',
    xz: 'xz',
    txz: 'xz',
    zst: 'zstd',
    Z: 'lzw',
    bin: 'gzip',
  };
  for (const [suffix, format] of Object.entries(formats).filter(([, format]) => isBuiltIn(format))) {
    const packed = compressSync(PLAIN, { format, level: 2 });
    const summary = await compressFile(at('plain'), pathToFileURL(at(`a.${suffix}`)), { level: 2 });
    assert.deepEqual(fs.readFileSync(at(`a.${suffix}`)), packed);
    assert.deepEqual(totalsOf(summary), [1, PLAIN.length, packed.length, [], []]);
    fs.renameSync(at(`a.${suffix}`), at('misnamed.gz'));
    const back = await decompressFile(at('misnamed.gz'), at('back'));
    assert.deepEqual(fs.readFileSync(at('back')), PLAIN);
    assert.deepEqual(totalsOf(back), [1, packed.length, PLAIN.length, [], []]);
  }
});

test('format overrides the suffix, and only its suffix can tell bare deflate', async (t) => {
  const at = folderOf(t, { plain: PLAIN });
  await compressFile(at('plain'), at('a.gz'), { format: 'deflate' });
  await assert.rejects(decompressFile(at('a.gz'), at('back')), { code: 'NOT_AN_ARCHIVE', path: at('a.gz') });
  fs.renameSync(at('a.gz'), at('a.deflate'));
  await decompressFile(at('a.deflate'), at('back'));
  assert.deepEqual(fs.readFileSync(at('back')), PLAIN);
});

test('a suffix that promises a format we do not write is refused', async (t) => {
  const at = folderOf(t, { plain: PLAIN });
  for (const name of ['a.zip', 'a.br', 'a.lz4', 'a.LZMA']) {
    await assert.rejects(compressFile(at('plain'), at(name)), { code: 'UNSUPPORTED', path: at(name) });
  }
  assert.deepEqual(fs.readdirSync(at()), ['plain']);
});

test('a failure or an abort leaves the destination as it was', async (t) => {
  const packed = compressSync(noise(3 << 20), { level: 1 });
  const at = folderOf(t, { packed, cut: packed.subarray(0, -1), out: 'old', 'folder/': '' });
  const before = readTree(at());
  const controller = new AbortController();
  for (const [attempt, expected] of [
    [() => decompressFile(at('cut'), at('out')), { code: 'CORRUPT', path: at('cut') }],
    [
      () => decompressFile(at('packed'), at('out'), { limits: { maxOutputSize: 1 << 20 } }),
      { code: 'LIMIT_EXCEEDED' },
    ],
    [() => compressFile(at('missing'), at('out')), { code: 'ENOENT', path: at('missing') }],
    [() => compressFile(at('folder'), at('out')), { code: 'EISDIR', path: at('folder') }],
    [() => compressFile(at('packed'), at('out'), { overwrite: false }), { code: 'EEXIST', path: at('out') }],
    [
      () =>
        compressFile(at('packed'), at('out'), {
          signal: controller.signal,
          onProgress: () => controller.abort(),
        }),
      { code: 'ABORTED' },
    ],
    [() => compressFile(Buffer.alloc(1), at('out')), TypeError],
  ]) {
    await assert.rejects(attempt, expected);
    assert.deepEqual(readTree(at()), before);
  }
});

test('a file can be replaced by its own compressed form, with progress through its bytes', async (t) => {
  const at = folderOf(t, { file: PLAIN });
  const reports = [];
  await compressFile(at('file'), at('file'), {
    onProgress: ({ bytesDone, bytesTotal }) => reports.push([bytesDone, bytesTotal]),
  });
  assert.deepEqual(
    [reports[0], reports.at(-1)],
    [
      [0, PLAIN.length],
      [PLAIN.length, PLAIN.length],
    ],
  );
  await decompressFile(at('file'), at('file'));
  assert.deepEqual(fs.readFileSync(at('file')), PLAIN);
});

test('what was private stays private, even in a file that others could read', posixOnly, async (t) => {
  const umask = process.umask(0o022);
  t.after(() => process.umask(umask));
  const at = folderOf(t, { plain: PLAIN, 'open.gz': '' });
  const modeOf = (name) => fs.statSync(at(name)).mode & 0o777;
  for (const [mode, expected] of [
    [0o755, 0o755],
    [0o640, 0o640],
    [0o400, 0o400],
  ]) {
    fs.chmodSync(at('plain'), mode);
    await compressFile(at('plain'), at(`${mode}.gz`));
    await decompressFile(at(`${mode}.gz`), at(`${mode}`));
    await compressFile(at('plain'), at('open.gz'));
    assert.deepEqual([`${mode}.gz`, `${mode}`, 'open.gz'].map(modeOf), [expected, expected, expected]);
  }
});

test("one group's right to read does not pass to another", {
  skip: process.getuid?.() !== 0 && 'needs root',
}, async (t) => {
  const at = folderOf(t, { plain: PLAIN });
  fs.chownSync(at('plain'), 0, 4321);
  fs.chmodSync(at('plain'), 0o640);
  await compressFile(at('plain'), at('a.gz'));
  assert.equal(fs.statSync(at('a.gz')).mode & 0o777, 0o600);
});

test('a file that grows is compressed at the length it had, with a warning', async (t) => {
  const at = folderOf(t, { log: '' });
  fs.truncateSync(at('log'), 64 << 20);
  const onProgress = () => fs.appendFileSync(at('log'), 'more');
  const { bytesIn, warnings } = await compressFile(at('log'), at('log.gz'), { threads: 1, onProgress });
  assert.match(warnings[0].reason, new RegExp(`grew.*first ${bytesIn} bytes`));
  await decompressFile(at('log.gz'), at('back'));
  assert.ok(fs.readFileSync(at('back')).equals(fs.readFileSync(at('log')).subarray(0, bytesIn)));
});
