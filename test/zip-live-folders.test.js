// Writing from folders that hold odd names or are in use, and to destinations that are.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { openZip, zip, zipStream } = require('zipwright');
const { linuxOnly, scriptOf } = require('./support/children');
const { noise, prose } = require('./support/data');
const { scratch, sha256, writeTree } = require('./support/files');
const { needsTools, python, run } = require('./support/tools');
const {
  contentsOf,
  inside,
  namesOf,
  newZip,
  ok,
  opened,
  readWithPython,
  zipBytes,
} = require('./support/zips');

const MIB = 1 << 20;
const codesOf = ({ skipped }) => Object.fromEntries(skipped.map(({ name, code }) => [name, code]));

function writeWithClass(folder, file) {
  const archive = newZip(file);
  ok(archive, archive.AppendFiles(`${folder}/*`, true));
  const log = archive.LastErrorText;
  ok(archive, archive.WriteZipAndClose());
  return log + archive.LastErrorText;
}

test('names on disk are stored byte for byte, and one that would climb is skipped', linuxOnly, async (t) => {
  const at = inside(writeTree(scratch(t), { 'in/a/b': '', 'in/c:/x': '', 'in/Fotos ü/': '' }));
  const onDisk = ['a\\b', '\\lead', 'by\\x2dlabel.swap', '\x82', '\xc3\xa9', 'Fotos \xc3\xbc/caf\xe9.txt'];
  for (const name of [...onDisk, '..\\..\\up.txt'])
    fs.writeFileSync(Buffer.concat([Buffer.from(at('in/')), Buffer.from(name, 'latin1')]), name);
  const storedIn = (file) =>
    python(
      `import json, sys, zipfile
print(json.dumps(sorted(i.orig_filename.encode('utf8' if i.flag_bits & 0x800 else 'cp437').decode('latin1') for i in zipfile.ZipFile(sys.argv[1]).infolist())))`,
      file,
    );
  const expected = [...onDisk, 'a/', 'a/b', 'c:/', 'c:/x', 'Fotos \xc3\xbc/'].sort();
  assert.deepEqual(codesOf(await zip(at('in'), at('a.zip'))), { '..\\..\\up.txt': 'UNSAFE_PATH' });
  assert.deepEqual(storedIn(at('a.zip')), expected);
  assert.match(writeWithClass(at('in'), at('b.zip')), /skipped: .*up\.txt/);
  assert.deepEqual(storedIn(at('b.zip')), expected);
  await zip([{ name: 'a\\b', path: at('in/a\\b') }], at('c.zip'));
  assert.deepEqual(storedIn(at('c.zip')), ['a\\b']);
  run('unzip', ['-q', at('a.zip'), 'a*', '-d', at('out')]);
  assert.deepEqual(fs.readdirSync(at('out')).sort(), ['a', 'a\\b']);
});

test('the archive itself is stored when it is named outright', async (t) => {
  const at = inside(writeTree(scratch(t), { a: 'precious', b: 'precious' }));
  const archive = newZip(at('a'));
  ok(archive, archive.AppendOneFileOrDir(at('a'), false) && archive.WriteZipAndClose());
  await zip([{ name: 'b', path: at('b') }], at('b'));
  for (const name of 'ab')
    assert.deepEqual(contentsOf(opened(fs.readFileSync(at(name)))), { [name]: 'precious' });
});

test('without overwrite, a destination that appears during the write is kept', async (t) => {
  const at = inside(scratch(t));
  const data = () => fs.writeFileSync(at('a.zip'), 'theirs') ?? 'text';
  await assert.rejects(zip([{ name: 'a', data }], at('a.zip'), { overwrite: false }), {
    code: 'EEXIST',
    path: at('a.zip'),
  });
  await zip([], at('b.zip'), { overwrite: false });
  assert.deepEqual(
    [fs.readdirSync(at()).sort(), fs.readFileSync(at('a.zip'), 'utf8')],
    [['a.zip', 'b.zip'], 'theirs'],
  );
});

test('/dev/stdout is written through its descriptor, and left out of a walk', linuxOnly, (t) => {
  const at = inside(writeTree(scratch(t), { a: 'text', out: 'earlier' }));
  const script = scriptOf(async (folder) => {
    const { Gzip, zip } = require('zipwright');
    new Gzip().CompressStringToFile('text', 'utf-8', '/dev/fd/1');
    await zip(folder, '/dev/stdout');
  }, at());
  const descriptor = fs.openSync(at('out'), 'a');
  spawnSync(process.execPath, ['-e', script], { stdio: ['ignore', descriptor, 'inherit'] });
  fs.closeSync(descriptor);
  const bytes = fs.readFileSync(at('out'));
  assert.deepEqual(
    [bytes.toString('latin1', 0, 9), contentsOf(opened(bytes))],
    ['earlier\x1f\x8b', { a: 'text' }],
  );
  assert.deepEqual(namesOf(opened(run(process.execPath, ['-e', script]))), ['a', 'out']);
});

test(
  'a rewrite in place keeps the bytes in front, and a copy elsewhere says that it does not',
  needsTools,
  (t) => {
    const at = inside(scratch(t));
    const script = '#!/bin/sh\nexec java -jar "$0"\n';
    fs.writeFileSync(at('a.jar'), Buffer.concat([Buffer.from(script), zipBytes({ old: 'old' })]));
    const archive = opened(at('a.jar'));
    for (const name of ['b', 'c'])
      ok(archive, archive.AddData(name, Buffer.from(name)) && archive.WriteZip());
    assert.ok(fs.readFileSync(at('a.jar'), 'latin1').startsWith(`${script}PK\x03\x04`));
    assert.equal(run('unzip', ['-p', at('a.jar')]).toString(), 'oldbc');
    archive.FileName = at('b.zip');
    ok(archive, archive.WriteZipAndClose());
    assert.match(archive.LastErrorText, new RegExp(`warning: the ${script.length} bytes in front`));
  },
);

test('a name that is stored twice is a warning', async (t) => {
  const at = inside(scratch(t));
  const { warnings } = await zip(
    ['a', 'b', './a', 'b/', 'c'].map((name) => ({ name, data: '' })),
    at('a.zip'),
  );
  assert.deepEqual(
    warnings.map(({ name }) => name),
    ['a', 'b/'],
  );
  const more = newZip('', { c: '', d: '', '../e': '' });
  ok(more, more.QuickAppend(at('a.zip')));
  assert.deepEqual(more.LastErrorText.match(/(?<=warning: )[^:]+/g), ['c', '../e']);
});

test('a file that grows is stored at the length it had, with a warning', async (t) => {
  const log = noise(12 * MIB);
  const at = inside(writeTree(scratch(t), { 'in/log': log }));
  const grow = () => fs.appendFileSync(at('in/log'), 'more');
  const download = zipStream(at('in'), { level: 0 }).on('data', grow);
  const [[summary], bytes] = await Promise.all([once(download, 'summary'), buffer(download)]);
  assert.ok((await (await openZip(bytes)).read('log')).equals(log));
  assert.match(summary.warnings[0].reason, /grew/);

  const size = 64 * MIB;
  fs.truncateSync(at('in/log'), size);
  const archive = newZip(at('a.zip'));
  ok(archive, archive.AddFile(at('in/log'), false));
  archive.FirstEntry().CompressionLevel = 1;
  archive.OnPercentDone = grow;
  ok(archive, archive.WriteZipAndClose());
  assert.match(archive.LastErrorText, new RegExp(`warning: log: .* ${size} bytes`));
});

test('a file that a walk found and that has gone is skipped, but one that was named fails', async (t) => {
  const at = inside(scratch(t));
  const lay = () => writeTree(at('in'), { a: 'a', long: noise(MIB + 1), short: 's', z: 'z' });
  const remove = () => ['long', 'short'].map((name) => fs.rmSync(at('in', name), { force: true }));
  const summary = await zip(lay(), at('a.zip'), { filter: remove });
  assert.deepEqual(codesOf(summary), { long: 'ENOENT', short: 'ENOENT' });
  const archive = newZip(at('b.zip'));
  ok(archive, archive.AppendFiles(`${lay()}/*`, true) && remove() && archive.WriteZipAndClose());
  assert.match(archive.LastErrorText, /skipped: long: .*\n.*skipped: short: /);
  for (const file of ['a.zip', 'b.zip'])
    assert.deepEqual(namesOf(opened(fs.readFileSync(at(file)))), ['a', 'z']);
  lay();
  await assert.rejects(zip([{ name: 's', path: at('in/short') }], at('a.zip'), { filter: remove }), {
    code: 'ENOENT',
  });
});

function brokenAfter(size) {
  return Readable.from(
    (function* () {
      yield noise(size);
      throw Object.assign(new Error('cable cut'), { code: 'ECONNRESET' });
    })(),
  );
}

test('keepGoing stores all that can be, and gives the code of each failure', needsTools, async (t) => {
  const at = inside(scratch(t));
  const entries = (...more) => [
    { name: 'first', data: 'first' },
    { name: 'gone', path: at('gone') },
    { name: '../up', data: '' },
    { name: 'Привет', data: '' },
    { name: 'thrower', data: () => assert.fail('no data') },
    { name: 'early', data: brokenAfter(9) },
    { name: 'middle', data: brokenAfter(600_000) },
    ...more,
    { name: 'last', data: 'last' },
  ];
  const codes = {
    gone: 'ENOENT',
    '../up': 'UNSAFE_PATH',
    Привет: 'EILSEQ',
    thrower: 'EIO',
    early: 'ECONNRESET',
    middle: 'ECONNRESET',
  };
  const options = { keepGoing: true, codePage: 1252, threads: 1, level: 1 };
  const late = () => ({ name: 'late', data: brokenAfter(7 * MIB) });
  const summary = await zip(entries(late()), at('a.zip'), options);
  assert.deepEqual(codesOf(summary), { ...codes, late: 'ECONNRESET' });
  assert.equal(summary.bytesOut, fs.statSync(at('a.zip')).size);
  assert.equal(run('sh', ['-c', 'cat a.zip | bsdtar xOf -'], { cwd: at() }).toString(), 'firstlast');

  const download = zipStream(entries(), options);
  const [[streamed], bytes] = await Promise.all([once(download, 'summary'), buffer(download)]);
  assert.deepEqual([codesOf(streamed), namesOf(opened(bytes))], [codes, ['first', 'last']]);
  // What has been sent cannot be taken back.
  await assert.rejects(buffer(zipStream([late()], options)), { code: 'ECONNRESET', entry: 'late' });
  await assert.rejects(zip([{ name: 'x'.repeat(70_000), data: '' }], at('a.zip'), options), {
    code: 'LIMIT_EXCEEDED',
  });
});

test(
  'a stream in a file gets its sizes in its local header, with room for a ZIP64 field',
  needsTools,
  async (t) => {
    const at = inside(scratch(t));
    const text = prose(2 * MIB);
    await zip([{ name: 'a', data: Readable.from([text]) }], at('a.zip'));
    const bytes = fs.readFileSync(at('a.zip'));
    assert.deepEqual(
      [bytes[6] & 8, bytes.readUInt32LE(22), bytes.toString('hex', 31, 35)],
      [0, 2 * MIB, '20a21000'],
    );
    assert.equal(sha256(run('sh', ['-c', 'cat a.zip | bsdtar xOf -'], { cwd: at() })), sha256(text));
    assert.equal(readWithPython(at('a.zip'))[0].sha256, sha256(text));
  },
);

test('an entry that is compressed anew keeps the local form of its timestamp', needsTools, (t) => {
  const at = inside(writeTree(scratch(t), { a: prose(999) }));
  run('zip', ['-0', 'a.zip', 'a'], { cwd: at() });
  const localExtra = (bytes) => bytes.subarray(31, 31 + bytes.readUInt16LE(28));
  const archive = opened(fs.readFileSync(at('a.zip')));
  archive.FirstEntry().CompressionMethod = 8;
  const rewritten = ok(archive, archive.WriteToMemory());
  assert.deepEqual([rewritten[8], localExtra(rewritten)], [8, localExtra(fs.readFileSync(at('a.zip')))]);
});

test('a deep tree is walked on a small stack', linuxOnly, (t) => {
  const at = inside(writeTree(scratch(t), { [`in/${'d/'.repeat(1500)}f`]: 'deep' }));
  const script = scriptOf((folder) => {
    const archive = new (require('zipwright').Zip)();
    archive.OnFileAdded = () => false;
    const task = archive.AppendFilesAsync(`${folder}/*`, true);
    task.Run();
    task.Wait(0);
    console.log(archive.NumEntries);
  }, at('in'));
  const output = run('sh', ['-c', 'ulimit -s 256 && exec "$0" -e "$1"', process.execPath, script]);
  run('rm', ['-rf', at('in')]);
  assert.equal(output.toString(), '1501\n');
});

test('a long list is written with the settings that it began with', async () => {
  const count = 5000;
  const archive = newZip(
    '',
    Object.fromEntries(Array.from({ length: count }, (_, i) => [`${i}.txt`, 'text'])),
  );
  const percents = [];
  archive.OnPercentDone = (percent) => void percents.push(percent);
  const writing = archive.WriteToMemoryAsync().toPromise();
  Object.assign(archive, { TextFlag: true, Encryption: 4, EncryptPassword: 'late' });
  const read = opened(await writing);
  const last = read.GetEntryByIndex(count - 1);
  assert.deepEqual([read.NumEntries, last.TextFlag, String(last.Inflate())], [count, false, 'text']);
  assert.ok(percents.length > 50 && percents.every((percent, i) => percent > (percents[i - 1] ?? -1)));
});
