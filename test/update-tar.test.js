// What an update must keep of a tar that another program wrote.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { updateArchive } = require('zipwright');
const { scratch, writeTree } = require('./support/files');
const { needsTools, python, run } = require('./support/tools');
const { inside } = require('./support/zips');

const WRITE_WITH_PYTHON = `
import io, sys, tarfile
with tarfile.open(sys.argv[1], 'w', format=tarfile.PAX_FORMAT, pax_headers={'comment': 'c0ffee'}) as tar:
    def add(name, data=b'', **fields):
        info = tarfile.TarInfo(name)
        info.size, info.uid, info.uname, info.mode = len(data), 3000000, 'ann', 0o4755
        info.pax_headers = {'SCHILY.xattr.user.a': 'b', 'mtime': '1.123456789', 'VENDOR.unknown': name}
        for key, value in fields.items(): setattr(info, key, value)
        tar.addfile(info, io.BytesIO(data))
    add('./first', b'1')
    add('./file', b'2' * 600)
    add('./again', type=tarfile.LNKTYPE, linkname='./file')
    add('./link', type=tarfile.SYMTYPE, linkname='/etc/' + 'x' * 200)
    add('./null', type=tarfile.CHRTYPE, devmajor=1, devminor=3)
print(0)`;

const DESCRIBE_WITH_PYTHON = `
import json, sys, tarfile
with tarfile.open(sys.argv[1]) as tar:
    print(json.dumps([[i.name, i.offset, i.uid, i.mode, i.pax_headers] for i in tar]))`;

test(
  'the entries that stay keep their very bytes, and a global header outlives the first entry',
  needsTools,
  async (t) => {
    const file = inside(scratch(t))('a.tar');
    python(WRITE_WITH_PYTHON, file);
    const before = fs.readFileSync(file);
    const [, [, start]] = python(DESCRIBE_WITH_PYTHON, file);
    const kept = before.subarray(
      start,
      before.findLastIndex((byte) => byte !== 0),
    );
    await updateArchive(file, {
      add: [
        { name: 'first', data: 'new' },
        { name: 'last', data: '' },
      ],
    });
    const after = fs.readFileSync(file);
    assert.deepEqual(after.subarray(0, 1024), before.subarray(0, 1024));
    assert.ok(after.includes(kept));
    assert.equal(String(run('tar', ['-tf', file])), 'first\n./file\n./again\n./link\n./null\nlast\n');

    await updateArchive(file, { remove: ['first', 'file'] });
    const [[name, , uid, mode, records]] = python(DESCRIBE_WITH_PYTHON, file);
    assert.deepEqual(
      [name, uid, mode, records.comment, records.mtime, records['SCHILY.xattr.user.a']],
      ['./again', 3000000, 0o4755, 'c0ffee', '1.123456789', 'b'],
    );
  },
);

const LONG = 'l'.repeat(120);

for (const flags of ['--format=gnu -S', '--format=pax -S -z', '--format=pax -j']) {
  test(`hard links keep their contents when their target goes: tar ${flags}`, needsTools, async (t) => {
    const at = inside(writeTree(scratch(t), { 'in/a': 'old', 'in/between': '' }));
    fs.truncateSync(at('in/a'), 100_000);
    const contents = fs.readFileSync(at('in/a'));
    for (const name of [LONG, 'c']) fs.linkSync(at('in/a'), at('in', name));
    run('tar', [...flags.split(' '), '-cf', at('archive'), '-C', at('in'), 'a', 'between', LONG, 'c']);
    await updateArchive(at('archive'), { add: [{ name: 'a', data: 'new' }] });
    for (const program of ['tar', 'bsdtar']) {
      fs.mkdirSync(at(program));
      assert.equal(String(run(program, ['-tf', at('archive')])), `a\nbetween\n${LONG}\nc\n`);
      run(program, ['-xf', at('archive'), '-C', at(program)]);
      assert.equal(fs.readFileSync(at(program, 'a'), 'utf8'), 'new');
      assert.ok(fs.readFileSync(at(program, 'c')).equals(contents));
      assert.equal(fs.statSync(at(program, LONG)).ino, fs.statSync(at(program, 'c')).ino);
    }
  });
}

test('an added hard link that takes a place before its target holds the data', needsTools, async (t) => {
  const at = inside(writeTree(scratch(t), { 'old/z': 'old', 'new/a': 'new', 'out/': '' }));
  fs.linkSync(at('new/a'), at('new/z'));
  run('tar', ['-cf', at('a.tar'), '-C', at('old'), 'z']);
  await updateArchive(at('a.tar'), { add: at('new') });
  assert.equal(String(run('tar', ['-xvf', at('a.tar'), '-C', at('out')])), 'z\na\n');
  assert.deepEqual([fs.readFileSync(at('out/a'), 'utf8'), fs.statSync(at('out/z')).nlink], ['new', 2]);
});
