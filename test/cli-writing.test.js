// The command's -u under contention, -s, -T and -@.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { noise } = require('./support/data');
const { workplace } = require('./support/shell');
const { needsTools } = require('./support/tools');

test('updates that run at once lose nothing, whether or not the archive was there', needsTools, (t) => {
  const { ok } = workplace(t, { old: noise(3e6), f1: '', f2: '', f3: '', f4: '' });
  const together = (name) =>
    `for i in 1 2 3 4; do zw zip -qu ${name} f$i & done; wait; unzip -Z1 ${name} | sort | xargs`;
  assert.equal(ok(`zip -q0 a.zip old; ${together('a.zip')}`), 'f1 f2 f3 f4 old\n');
  assert.equal(ok(together('b.zip')), 'f1 f2 f3 f4\n');
});

test(
  'zip -u warns of a plain file among encrypted ones, and with a password encrypts all',
  needsTools,
  (t) => {
    const { sh, ok } = workplace(t, { a: 'alpha', b: 'beta', c: 'gamma' });
    const { status, err } = sh('zip -qP right a.zip a && zw zip -qu a.zip b');
    assert.equal(status, 0);
    assert.match(err, /^zipwright: warning: b: .*not encrypted/);
    assert.equal(sh('ZIPWRIGHT_PASSWORD=wrong zw zip -qu a.zip c').status, 4);
    assert.equal(
      ok('ZIPWRIGHT_PASSWORD=right zw zip -qu a.zip c && unzip -pP right a.zip'),
      'alphabetagamma',
    );
    assert.equal(ok('7zz l -slt a.zip | grep -c "Encrypted = +"'), '3\n');
  },
);

test('-s splits a ZIP', needsTools, (t) => {
  const { at, sh, ok } = workplace(t, { big: noise(1_200_000) });
  ok('zw zip -q -s 500k a.zip big && zw zip -qs1 b.zip big && 7zz x -so a.zip | cmp - big');
  assert.deepEqual(
    ['a.z02', 'b.z01'].map((name) => fs.statSync(at(name)).size),
    [512_000, 1 << 20],
  );
  for (const line of [
    'zip -s 1m - big',
    'zip -us 1m a.zip big',
    'zip -s 1m c.tar big',
    'zip -s much c.zip big',
  ])
    assert.equal(sh(`zw ${line}`).status, 2, line);
  assert.match(sh('zw zip -s 20B c.zip big').err, /too small for a header/);
  assert.deepEqual(fs.readdirSync(at()).sort(), ['a.z01', 'a.z02', 'a.zip', 'b.z01', 'b.zip', 'big']);
});

test('-T and -@ take the paths from a list', needsTools, (t) => {
  const { sh, ok } = workplace(t, {
    'd/a b': '1',
    'd/-c': '2',
    'd/new\nline': '3',
    e: '4',
    list: 'a b\r\n\n-c\n',
  });
  assert.equal(ok('zw tar -q -C d -T list a.tar && tar tf a.tar'), 'a b\n-c\n');
  assert.equal(ok('printf "d/a b\\n" | zw zip -q@ a.zip e && unzip -p a.zip'), '41');
  assert.equal(ok('find d -print0 | zw tar -q --null -T - b.tar && tar tf b.tar | wc -l'), '4\n');
  for (const line of [
    'find d -print0 | zw zip -@ c.zip',
    'zw zip -@ c.zip </dev/null',
    'zw zip -@ c.zip - <list',
  ])
    assert.equal(sh(line).status, 2, line);
  assert.match(sh('echo missing | zw zip -@ c.zip').err, /missing.*ENOENT/);
});
