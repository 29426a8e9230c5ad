const assert = require('node:assert/strict');
const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const zlib = require('node:zlib');
const { noise, prose } = require('./support/data');
const { readTree, scratch, writeTree } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const { needsTools, posixOnly, python, run } = require('./support/tools');
const { inside, opened, textsByPython } = require('./support/zips');

const CLI = path.join(__dirname, '..', require('../package.json').bin.zipwright);

function cli(cwd, args, { env, input } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    cwd,
    input,
    env: { ...process.env, ...env },
  });
  return { status, bytes: stdout, out: stdout.toString(), err: stderr.toString() };
}

test('zip stores paths as Info-ZIP does, and unzip, list and test read them', needsTools, (t) => {
  const at = inside(writeTree(scratch(t), { 'work/dir/a.txt': 'a', 'work/dir/sub/b': 'b', 'work/c': 'c' }));
  for (const paths of [['dir', './c', 'dir/a.txt'], ['.'], [at('work/c')], ['dir/']]) {
    fs.rmSync(at('theirs.zip'), { force: true });
    run('zip', ['-r', at('theirs.zip'), ...paths], { cwd: at('work') });
    const zipped = cli(at('work'), ['zip', '../a.zip', ...paths]);
    assert.deepEqual([zipped.status, zipped.err], [0, '']);
    assert.deepEqual(textsByPython(at('a.zip')), textsByPython(at('theirs.zip')));
  }
  assert.match(cli(at(), ['list', 'a.zip']).out, /^ +1 {2}\d{4}-\d\d-\d\d \d\d:\d\d {2}dir\/a.txt$/m);
  assert.deepEqual(
    JSON.parse(cli(at(), ['list', '--json', 'a.zip']).out).map(({ name, size }) => `${name} ${size}`),
    ['dir/ 0', 'dir/a.txt 1', 'dir/sub/ 0', 'dir/sub/b 1'],
  );
  assert.match(cli(at(), ['test', 'a.zip']).out, /^Verified 4 entries/);
  assert.equal(cli(at(), ['unzip', 'a.zip', '-d', 'out', '-q']).out, '');
  assert.deepEqual(readTree(at('out/dir')), readTree(at('work/dir')));
});

test('a dash is a pipe', (t) => {
  const at = inside(scratch(t));
  const input = prose(300_000);
  cli(at(), ['unzip', '-'], { input: cli(at(), ['zip', '-', '-'], { input }).bytes });
  assert.deepEqual(fs.readFileSync(at('-')), input);
  const packed = cli(at(), ['compress', '-'], { input }).bytes;
  assert.deepEqual(
    [zlib.gunzipSync(packed), cli(at(), ['decompress'], { input: packed }).bytes],
    [input, input],
  );
});

test('compress and decompress name their output, and never lose a file', posixOnly, (t) => {
  const at = inside(
    writeTree(scratch(t), { a: 'text', 'bad.gz': zlib.gzipSync(noise(2e6)).subarray(0, -9) }),
  );
  fs.chmodSync(at('a'), 0o600);
  assert.equal(cli(at(), ['compress', 'a', '--format', 'bzip2']).status, 0);
  assert.equal(fs.statSync(at('a.bz2')).mode & 0o777, 0o600);
  assert.match(cli(at(), ['decompress', 'a.bz2']).err, /exists already/);
  assert.equal(cli(at(), ['decompress', 'a.bz2', 'b']).status, 0);
  assert.equal(cli(at(), ['decompress', 'bad.gz', '-o', 'b']).status, 3);
  assert.deepEqual(
    [fs.readFileSync(at('b'), 'utf8'), fs.readdirSync(at())],
    ['text', ['a', 'a.bz2', 'b', 'bad.gz']],
  );
});

test('each kind of failure is one line, with its own exit code', (t) => {
  const at = inside(writeTree(scratch(t), { text: 'not a zip', 'evil.zip': rawZip([{ name: '../x' }]) }));
  assert.equal(cli(at(), ['zip', 'locked.zip', 'text'], { env: { ZIPWRIGHT_PASSWORD: 'secret' } }).status, 0);
  const cases = [
    [1, 'list', 'missing.zip'],
    [2],
    [2, 'frobnicate'],
    [2, 'zip', 'a.zip'],
    [2, 'list', '--bogus'],
    [2, 'compress', '-e', 'text'],
    [2, 'zip', 'a.zip', 'text', '-l', '12'],
    [3, 'test', 'text'],
    [4, 'test', 'locked.zip'],
    [4, 'zip', '-e', 'a.zip', 'text'],
    [5, 'unzip', 'evil.zip'],
    [5, 'list', 'evil.zip', '--max-entries', '0'],
  ];
  for (const [expected, ...args] of cases) {
    const { status, err } = cli(at(), args);
    assert.equal(status, expected, args.join(' '));
    assert.match(err, /^zipwright: .+\n$/);
  }
  assert.equal(cli(at(), ['test', 'locked.zip'], { env: { ZIPWRIGHT_PASSWORD: 'secret' } }).status, 0);
  assert.match(cli(at(), ['--help']).out, /^Usage/);
});

test('control characters in names are never printed', (t) => {
  const name = 'a\x1b[2J\r\n\x7f\u009b\u202eb';
  const at = inside(
    writeTree(scratch(t), {
      'a.zip': rawZip([{ name, data: 'x', crc: 1 }]),
      'link.zip': rawZip([{ name, link: `/${name}` }]),
    }),
  );
  for (const args of [
    ['list', 'a.zip'],
    ['list', '--json', 'a.zip'],
    ['test', 'a.zip'],
    ['unzip', 'link.zip', '-q'],
  ]) {
    const { out, err } = cli(at(), args);
    assert.match(out + err, /a\\u001b\[2J/);
    assert.match(out + err, /^[ -~\n]*$/);
  }
  assert.equal(JSON.parse(cli(at(), ['list', '--json', 'a.zip']).out)[0].name, name);
});

test('a terminal gets a progress bar and a password prompt without echo', needsTools, (t) => {
  const at = inside(writeTree(scratch(t), { a: 'text' }));
  const typeAtPrompts = `
import json, os, pty, sys
child, terminal = pty.fork()
if child == 0: os.execv(sys.argv[1], sys.argv[1:])
seen = b''
try:
    while chunk := os.read(terminal, 4096):
        seen += chunk
        if chunk.endswith((b'Password: ', b'Again: ')): os.write(terminal, b'hunter2\\r')
except OSError: pass
print(json.dumps([os.waitpid(child, 0)[1], seen.decode()]))`;
  for (const args of [
    ['zip', '-e', at('a.zip'), at('a')],
    ['test', at('a.zip')],
  ]) {
    const [status, screen] = python(typeAtPrompts, process.execPath, CLI, ...args);
    assert.equal(status, 0, screen);
    assert.match(screen, /Password: [\s\S]*\] \d+%/);
    assert.doesNotMatch(screen, /hunter2/);
  }
  assert.equal(opened(at('a.zip'), { DecryptPassword: 'hunter2' }).VerifyPassword(), true);
});

test('an interrupt leaves no file', posixOnly, async (t) => {
  const cwd = scratch(t);
  for (const args of [
    ['zip', 'a.zip', '-'],
    ['compress', '-', 'a.gz'],
  ]) {
    const child = spawn(process.execPath, [CLI, ...args], { cwd });
    while (fs.readdirSync(cwd).length === 0) await sleep(10);
    child.kill('SIGINT');
    assert.deepEqual([(await once(child, 'exit'))[0], fs.readdirSync(cwd)], [130, []]);
  }
});
