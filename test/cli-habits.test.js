// The command beside what people type to zip, unzip, tar and gzip.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const zlib = require('node:zlib');
const { prose } = require('./support/data');
const { readTree, writeTree } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const shell = require('./support/shell');
const { needsTools, run } = require('./support/tools');

const TREE = {
  'src/a.txt': 'alpha',
  'src/b.log': 'beta',
  'src/deep/c.txt': 'gamma',
  'src/deep/d.log': 'delta',
};

const workplace = (t, files = TREE) => shell.workplace(t, files);

const lines = (text) => text.trimEnd().split('\n');
const listed = (text) => lines(text).map((line) => line.slice(32));

test('tar and untar agree with GNU tar, and the suffix chooses the format', needsTools, (t) => {
  const { at, ok } = workplace(t);
  ok(
    'zw tar a.tar.xz -C src . && xz -t a.tar.xz && mkdir theirs && tar xf a.tar.xz -C theirs && diff -r src theirs',
  );
  ok('zw zip b.tar.gz src && gzip -t b.tar.gz && tar tf b.tar.gz && zw tar c.zip src && unzip -t c.zip');
  ok('zw tar -cz - src | gzip -d | tar t && zw compress src/a.txt a.zst && zstd -qt a.zst');
  ok('tar cjf d.tbz src && zw untar d.tbz -C ours --strip 1 && diff -r src ours');
  ok('zw untar - -C piped src/deep -x "*.log" < d.tbz');
  assert.deepEqual(Object.keys(readTree(at('piped'))), ['src/', 'src/deep/', 'src/deep/c.txt']);
  assert.deepEqual(listed(ok('zw list d.tbz "*.log"')).sort(), ['src/b.log', 'src/deep/d.log']);
  assert.equal(JSON.parse(ok('zw list --json - < a.tar.xz')).find(({ name }) => name === 'a.txt').size, 5);
  assert.match(ok('zw test d.tbz'), /^Verified 6 entries/);
  assert.deepEqual(lines(ok('zw tar - src --exclude deep | tar t')), ['src/', 'src/a.txt', 'src/b.log']);
});

test("Info-ZIP's flags mean what they do there", needsTools, (t) => {
  const { at, sh, ok } = workplace(t, { ...TREE, 'long.txt': prose(9000) });
  const names = (script) => lines(ok(`rm -f a.zip; ${script} && unzip -Z1 a.zip`)).sort();
  for (const words of ["-qr9 a.zip src -x '*.log' src/a.txt", "-q -r a.zip src -x '*deep*'"])
    assert.deepEqual(names(`zw zip ${words}`), names(`zip ${words}`));
  assert.match(ok('zw zip -q0 b.zip src long.txt && unzip -v b.zip long.txt'), /Stored/);
  assert.deepEqual(listed(ok('zw unzip -l b.zip "*.txt" -x long.txt')), ['src/a.txt', 'src/deep/c.txt']);
  assert.equal(ok('zw unzip -p b.zip "*.log"'), ok('unzip -p b.zip "*.log"'));
  ok('zw unzip -oq b.zip src/a.txt -d out');
  assert.deepEqual(Object.keys(readTree(at('out'))), ['src/', 'src/a.txt']);
  const missing = sh('zw unzip -p b.zip src/a.txt nothing');
  assert.deepEqual([missing.status, missing.out], [1, 'alpha']);
  assert.match(missing.err, /no entry matches "nothing"/);
  assert.equal(sh('zw unzip b.zip -d out --max-size 8K').status, 5);
  ok('zw unzip b.zip -d out --max-size 1G && zw compress -9kc long.txt | gzip -d | cmp - long.txt');
});

test('--max-size stops a piped ZIP that never ends', needsTools, (t) => {
  const { at, sh } = workplace(t);
  const endless = sh('(zip -q - src/a.txt; cat /dev/zero) | zw unzip - -d out --max-size 1M');
  assert.equal(endless.status, 5);
  assert.match(endless.err, /the archive itself is over \d+ bytes/);
  assert.equal(fs.existsSync(at('out')), false);
});

test('zip -u adds and replaces, and keeps the rest as it was', needsTools, (t) => {
  const { at, sh, ok } = workplace(t, { ...TREE, mimetype: 'first', secret: 'secret' });
  ok('zip -q0 a.zip mimetype && zip -qr a.zip src && echo note | zip -qz a.zip');
  writeTree(at(), { 'src/a.txt': 'ALPHA', 'src/deep/new': 'new', 'src/b.log': 'older' });
  fs.utimesSync(at('src/b.log'), 1e9, 1e9);
  fs.rmSync(at('src/deep/c.txt'));
  assert.match(
    sh('zw zip -u9 a.zip src').err,
    /^zipwright: warning: src\/b.log: the entry is newer[^\n]*\n$/,
  );
  const names = lines(ok('unzip -Z1 a.zip'));
  assert.deepEqual([names[0], names.length, new Set(names).size], ['mimetype', 8, 8]);
  const texts = ['a.txt', 'b.log', 'deep/c.txt', 'deep/new'].map((name) => ok(`unzip -p a.zip src/${name}`));
  assert.deepEqual(texts, ['ALPHA', 'beta', 'gamma', 'new']);
  assert.match(ok('unzip -z a.zip'), /note/);

  fs.writeFileSync(at('evil.zip'), rawZip([{ name: 'src/link/secret', data: 'old' }]));
  fs.symlinkSync('..', at('src/link'));
  assert.equal(ok('zw zip -qu evil.zip src 2>/dev/null; unzip -p evil.zip src/link/secret'), 'old');
});

test('a slip of the hand destroys no file', needsTools, (t) => {
  const files = { one: 'one', two: 'two', 'a.gz': zlib.gzipSync('a'), 'b.gz': zlib.gzipSync('b') };
  const { at, sh, ok } = workplace(t, files);
  ok('tar cf a.tar one');
  const before = readTree(at());
  const slips = {
    'zip one two': 1,
    'tar a.gz two': 1,
    'compress one two': 1,
    'decompress a.gz b.gz': 1,
    'tar -xf a.tar two': 2,
    'tar czf a.tar two': 2,
    'zip -d a.tar one': 2,
    'zip -e a.tgz one': 2,
    'compress -19 one': 2,
    'compress one one.zip': 2,
  };
  for (const [words, status] of Object.entries(slips)) assert.equal(sh(`zw ${words}`).status, status, words);
  assert.deepEqual(readTree(at()), before);
  ok('zw zip -f one two && zw zip one two && unzip -t one && zw tar a.tar two');
});

test('a redirected archive does not hold itself, and appending erases nothing', needsTools, (t) => {
  const { at, ok } = workplace(t);
  ok('cd src && zw zip - . > z.zip && zw tar - . -x z.zip > z.tar');
  assert.deepEqual(lines(ok('unzip -Z1 src/z.zip')), ['a.txt', 'b.log', 'deep/', 'deep/c.txt', 'deep/d.log']);
  assert.deepEqual(ok('tar tf src/z.tar'), ok('unzip -Z1 src/z.zip'));
  ok(
    'printf earlier > log && zw compress src/a.txt /dev/stdout >> log && zw compress - /dev/stdout < src/b.log >> log',
  );
  const log = fs.readFileSync(at('log'));
  assert.deepEqual(
    [log.toString('latin1', 0, 7), String(zlib.gunzipSync(log.subarray(7)))],
    ['earlier', 'alphabeta'],
  );
});

test('--keep-going does the rest and still fails, and warnings reach standard error', needsTools, (t) => {
  const entries = [
    { name: 'a', data: 'a' },
    { name: 'bad', data: 'x', crc: 1 },
    { name: 'z', data: 'z' },
  ];
  const { at, sh } = workplace(t, {
    'a.zip': rawZip(entries),
    'junk.zip': Buffer.concat([rawZip([entries[0]]), Buffer.from('junk')]),
  });
  for (const words of ['unzip a.zip -d out', 'test a.zip', 'test a.zip bad z']) {
    const { status, err } = sh(`zw ${words} --keep-going`);
    assert.equal(status, 3, words);
    assert.match(err, /^zipwright: skipped bad: .*CRC/);
  }
  assert.deepEqual(fs.readdirSync(at('out')), ['a', 'z']);
  assert.equal(sh('zw zip b.zip missing out --keep-going').status, 1);
  assert.equal(String(run('unzip', ['-Z1', at('b.zip')])), 'out/\nout/a\nout/z\n');
  for (const words of ['unzip junk.zip -d out', 'test junk.zip', 'list junk.zip']) {
    const { status, err } = sh(`zw ${words}`);
    assert.equal(status, 0);
    assert.match(err, /^zipwright: warning: .*4 bytes follow/);
  }
});

test('zip -u keeps the comment and a script in front when it replaces every entry', needsTools, (t) => {
  const { at, sh, ok } = workplace(t, { a: 'old' });
  ok('echo note | zip -qz plain.zip a && (echo "#!/bin/sh"; cat plain.zip) > a.jar');
  assert.equal(sh('printf new > a && zw zip -u a.jar a').status, 0);
  assert.match(fs.readFileSync(at('a.jar'), 'latin1'), /^#!\/bin\/sh\nPK.*note$/s);
  assert.equal(ok('unzip -Z1 a.jar && unzip -p a.jar'), 'a\nnew');
});

test('two files that get one name are both stored, and one file is stored once', needsTools, (t) => {
  const { sh, ok } = workplace(t, { f: 'outer', 'in/f': 'inner' });
  assert.match(sh('cd in && zw zip ../a.zip f ../f').err, /warning: f: .*same name/);
  assert.equal(ok('unzip -p a.zip'), 'innerouter');
  assert.equal(ok('zw zip -q b.zip in in/f ./in && unzip -p b.zip'), 'inner');
  assert.equal(sh('echo x | zw zip c.zip - -').status, 2);
});

test('compress -n keeps an output that appears while a pipe is read', needsTools, (t) => {
  const { sh, ok } = workplace(t);
  const appearing = 'until ls .zipwright-* >/dev/null 2>&1; do sleep 0.02; done; printf mine > o.gz';
  assert.match(sh(`(echo a; ${appearing}) | zw compress -n -o o.gz`).err, /EEXIST/);
  assert.equal(ok('cat o.gz; echo b | zw compress -n -o p.gz; zcat p.gz; ls -A'), 'mineb\no.gz\np.gz\nsrc\n');
});

test('a name that begins with a backslash comes back from a tar', needsTools, (t) => {
  const { ok } = workplace(t, { 'in/x': '' });
  ok(`touch 'in/\\x' && zw tar a.tar -C in . && zw untar a.tar -d out && diff -r in out`);
});

test('test --keep-going goes past a tar entry that cannot be read', needsTools, (t) => {
  const { sh, ok } = workplace(t, { long: prose(15_000), z: 'last' });
  ok('tar -c -M -L 10 -f 1.tar -f 2.tar long z');
  const { status, out, err } = sh('zw test --keep-going 2.tar');
  assert.equal(status, 3);
  assert.match(err, /skipped long/);
  assert.match(out, /Verified 1 entry/);
});
