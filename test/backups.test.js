// Owners, special bits, extended attributes, links and exact times, against GNU tar, bsdtar and Info-ZIP.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { extract, openArchive, readArchive, tar, untar, unzip, zip } = require('zipwright');
const { asPlainUser, inChild } = require('./support/children');
const { command } = require('./support/every-extractor');
const { asRoot, describeTree, EVERYTHING, faithfulTree } = require('./support/faithful-tree');
const { scratch, writeTree } = require('./support/files');
const { extraField, fields, rawZip } = require('./support/raw-zip');
const { pax, tarOf } = require('./support/tar');
const { membersOf, outlineOf, tarByStream } = require('./support/tar-reading');
const { needsTools, run } = require('./support/tools');
const { inside } = require('./support/zips');

const RESTORE = { preserve: EVERYTHING, symlinks: 'keep' };
const THEIRS = {
  tar: { create: ['--format=pax', '--xattrs'], extract: ['-p', '--xattrs', '--xattrs-include=*'] },
  bsdtar: { create: ['--format=pax'], extract: ['-p'] },
};
const ownerOf = (file) => [fs.lstatSync(file).uid, fs.lstatSync(file).gid];
const modeOf = (file) => fs.statSync(file).mode & 0o7777;
const remarksOf = ({ skipped, warnings }) => [...skipped, ...warnings];

function withTree(t) {
  const at = inside(writeTree(scratch(t), { 'theirs/': '' }));
  return { at, original: describeTree(faithfulTree(at('tree'))) };
}

for (const [program, flags] of Object.entries(THEIRS)) {
  test(`${program} restores our backup with no difference`, asRoot, async (t) => {
    const { at, original } = withTree(t);
    assert.deepEqual(remarksOf(await tar(at('tree'), at('a.tar'), { preserve: EVERYTHING })), []);
    run(program, ['-xf', at('a.tar'), '-C', at('theirs'), ...flags.extract]);
    assert.deepEqual(describeTree(at('theirs')), original);
    assert.equal(run('sh', ['-c', 'tar --compare -f a.tar -C tree 2>&1'], { cwd: at() }).toString(), '');
    await tarByStream(at('tree'), at('b.tar'), { preserve: EVERYTHING });
    assert.ok(fs.readFileSync(at('b.tar')).equals(fs.readFileSync(at('a.tar'))));
  });

  test(`we restore a backup by ${program} with no difference`, asRoot, async (t) => {
    const { at, original } = withTree(t);
    fs.chmodSync(at('tree'), 0o751);
    run(program, ['-cf', at('a.tar'), ...flags.create, '-C', at('tree'), '.']);
    // The second time, everything is there already.
    for (const restore of [untar, extract]) {
      assert.deepEqual(remarksOf(await restore(at('a.tar'), at('ours'), RESTORE)), []);
      assert.deepEqual([describeTree(at('ours')), modeOf(at('ours'))], [original, 0o751]);
      assert.equal(
        run('sh', ['-c', 'tar --compare --warning=no-unknown-keyword -f a.tar -C ours 2>&1'], {
          cwd: at(),
        }).toString(),
        '',
      );
      fs.chmodSync(at('ours/tmp'), 0o700);
    }
  });
}

const SET_RIGHTS = `
import os, struct, sys
os.chdir(sys.argv[1])
os.chown('ping', 1234, 1234)
os.setxattr('ping', 'security.capability', struct.pack('<5I', 0x02000001, 1 << 13, 0, 0, 0))
rules = [(1, 7, -1), (2, 5, 1234), (4, 5, -1), (16, 5, -1), (32, 0, -1)]
acl = struct.pack('<I', 2) + b''.join(struct.pack('<HHi', *rule) for rule in rules)
os.setxattr('shared/file', 'system.posix_acl_access', acl)
os.setxattr('shared', 'system.posix_acl_default', acl)
os.symlink('ping', 'link')
os.setxattr('link', 'trusted.own', b'1', follow_symlinks=False)`;

test("capabilities, ACLs and a link's own attributes come back", asRoot, async (t) => {
  const at = inside(
    writeTree(scratch(t), { 'tree/ping': 'x', 'tree/shared/file': '', 'tree/shared/plain': '' }),
  );
  try {
    run('python3', ['-c', SET_RIGHTS, at('tree')]);
  } catch {
    return t.skip('this system does not let root set them');
  }
  await tar(at('tree'), at('a.tar'), { preserve: EVERYTHING });
  assert.deepEqual(remarksOf(await untar(at('a.tar'), at('ours'), RESTORE)), []);
  assert.deepEqual(describeTree(at('ours')), describeTree(at('tree')));
});

test('the command makes and restores a backup', asRoot, (t) => {
  const { at, original } = withTree(t);
  const flags = ['--preserve-permissions', '--same-owner', '--xattrs'];
  const succeeds = (...args) => {
    const { status, stderr } = command([...args, '-q'], { cwd: at() });
    assert.deepEqual([status, stderr], [0, '']);
  };
  succeeds('tar', 'a.tar', 'tree', ...flags);
  succeeds('untar', 'a.tar', '-C', 'ours', '--keep-symlinks', ...flags);
  assert.deepEqual(describeTree(at('ours/tree')), original);
  succeeds('tar', 'b.tar', 'tree', '--numeric-owner', '--hard-dereference');
  const members = membersOf(at('b.tar'));
  assert.deepEqual(members.find(({ name }) => name === 'tree/home/long').owner, [1, 1, '', '']);
  assert.ok(members.every(({ type }) => type !== '1'));
  writeTree(at(), { 'root/usr/tree/': '' });
  fs.symlinkSync('usr/tree', at('root/tree'));
  succeeds(
    'extract',
    'b.tar',
    '-C',
    'root',
    '--keep-symlinks',
    '--keep-directory-symlink',
    '--numeric-owner',
  );
  assert.deepEqual(ownerOf(at('root/usr/tree/home/long')), [1, 1]);
});

test(
  'by default nothing of a stranger is restored, and each word of preserve adds its own',
  asRoot,
  async (t) => {
    const { at } = withTree(t);
    await tar(at('tree'), at('a.tar'), { preserve: EVERYTHING });
    const restored = async (...preserve) => {
      const summary = await untar(at('a.tar'), at(`to-${preserve}`), { preserve });
      const tree = describeTree(at(`to-${preserve}`));
      assert.deepEqual(
        summary.skipped.map(({ name }) => name),
        ['bin/climbs', 'bin/editor'],
      );
      const modes = ['bin/passwd', 'bin/mine', 'tmp'].map((name) => tree[name].mode.slice(-4));
      return [tree.home.owner[0], Object.keys(tree.home.xattrs).length, ...modes, summary.warnings.length];
    };
    assert.deepEqual(await restored(), [0, 0, '0755', '0711', '0775', 0]);
    assert.deepEqual(await restored('owner'), [1234, 0, '0755', '0711', '0777', 0]);
    assert.deepEqual(await restored('xattrs'), [0, 1, '0755', '0711', '0777', 0]);
    // Another user's programs would have become setuid root.
    assert.deepEqual(await restored('specialBits'), [0, 0, '4755', '0711', '1777', 2]);
    await untar(at('a.tar'), at('masked'), { preserve: ['owner'], umask: 0o027 });
    assert.equal(modeOf(at('masked/tmp')), 0o750);
  },
);

test("an owner's name wins over its number, unless numericOwner says otherwise", asRoot, async (t) => {
  const at = inside(scratch(t));
  const archive = tarOf(pax({ uid: 77, uname: 'root', gid: 88, gname: 'no-such-group-here' }), { name: 'a' });
  await untar(archive, at('named'), { preserve: ['owner'] });
  await untar(archive, at('numeric'), { preserve: ['owner'], numericOwner: true });
  assert.deepEqual(
    [ownerOf(at('named/a')), ownerOf(at('numeric/a'))],
    [
      [0, 88],
      [77, 88],
    ],
  );
});

test('a ZIP keeps owners and special bits, both ways with Info-ZIP', asRoot, async (t) => {
  const { at, original } = withTree(t);
  const preserve = ['owner', 'specialBits'];
  const essentials = (tree) =>
    Object.entries(tree)
      .sort()
      .map(([name, { mode, owner, holds }]) => [name, mode, owner, holds]);
  assert.deepEqual(remarksOf(await zip(at('tree'), at('ours.zip'), { preserve })), []);
  run('zip', ['-qry', at('theirs.zip'), '.'], { cwd: at('tree') });
  run('bsdtar', ['-xpf', at('ours.zip'), '-C', at('theirs')]);
  await unzip(at('theirs.zip'), at('ours'), { preserve, symlinks: 'keep' });
  for (const way of ['ours', 'theirs'])
    assert.deepEqual(essentials(describeTree(at(way))), essentials(original));
  run('unzip', ['-qXK', at('ours.zip'), '-d', at('unzip')]);
  assert.deepEqual([ownerOf(at('unzip/bin/mine')), modeOf(at('unzip/bin/mine'))], [[1234, 5678], 0o6711]);
  const reader = await openArchive(at('theirs.zip'));
  assert.deepEqual([reader.get('home/notes').uid, reader.get('home/notes').gid], [3_000_000, 3_000_001]);
  await reader.close();
});

test("the owner in a ZIP's older field is restored", asRoot, async (t) => {
  const to = scratch(t);
  const archive = rawZip([{ name: 'a', extra: extraField(0x7855, fields([2, 501], [2, 20])) }]);
  archive.writeUInt16LE(0, archive.lastIndexOf('Ux') + 2);
  await unzip(archive, to, { preserve: ['owner'] });
  assert.deepEqual(ownerOf(`${to}/a`), [501, 20]);
});

test(
  'entries give their owners and attributes, and every way of reading shows them',
  needsTools,
  async (t) => {
    const at = inside(writeTree(scratch(t), { 'in/a': '' }));
    const xattrs = { 'user.a=b%3D': Buffer.from([0, 255, 10]), 'user.é': Buffer.alloc(0) };
    const given = { uid: 4_000_000_000, gid: 7, uname: 'n'.repeat(40), gname: 'équipe', xattrs };
    const entries = [
      { name: 'data', data: 'x', ...given },
      { name: 'folder', path: at('in'), uid: 5, xattrs: { 'user.top': 'only' } },
      { name: 'mapped', linkTarget: 'data' },
    ];
    await tar(entries, at('a.tar'), {
      map: (entry) => (entry.name === 'mapped' ? { gid: 9, gname: 'nine' } : entry),
    });
    assert.deepEqual(
      membersOf(at('a.tar')).map(({ owner, pax }) => [
        ...owner,
        pax.filter((key) => key.startsWith('SCHILY')).length,
      ]),
      [
        [4_000_000_000, 7, given.uname, 'équipe', 2],
        [5, 0, '', '', 1],
        [5, 0, '', '', 0],
        [0, 9, '', 'nine', 0],
      ],
    );
    const seen = [];
    const reader = await openArchive(at('a.tar'));
    seen.push(reader.get('data'));
    await reader.close();
    for await (const entry of readArchive(at('a.tar'))) if (entry.name === 'data') seen.push(entry);
    await untar(at('a.tar'), at('to'), { filter: (entry) => entry.name === 'data' && seen.push(entry) });
    const shown = seen.map(({ uid, gid, uname, gname, xattrs }) => ({ uid, gid, uname, gname, xattrs }));
    assert.deepEqual(shown, [given, given, given]);
  },
);

test("libarchive's own form of attributes is read, and an empty name cancels a global one", async () => {
  const archive = tarOf(
    pax({ uname: 'all', uid: 3 }, 'g'),
    pax({ 'LIBARCHIVE.xattr.user.a%20b': 'AP8KAQ', uname: '' }),
    { name: 'a' },
  );
  const reader = await openArchive(archive);
  const { uid, uname, xattrs } = reader.get('a');
  assert.deepEqual([uid, uname, xattrs], [3, undefined, { 'user.a b': Buffer.from([0, 255, 10, 1]) }]);
  await reader.close();
});

test(
  'names of one file are stored in full with hardLinks: false, or with different owners',
  needsTools,
  async (t) => {
    const at = inside(writeTree(scratch(t), { 'in/a': 'text' }));
    fs.linkSync(at('in/a'), at('in/b'));
    await tar(at('in'), at('a.tar'), { hardLinks: false });
    await tar(at('in'), at('b.tar'), { map: ({ name }) => ({ uid: name === 'a' ? 1 : 2 }) });
    for (const file of ['a.tar', 'b.tar'])
      assert.deepEqual(outlineOf(at(file)), [
        ['a', 'text'],
        ['b', 'text'],
      ]);
  },
);

async function restoreAsUser(to) {
  const { untar } = require('zipwright');
  const { pax, tarOf } = require('./support/tar');
  const archive = tarOf(pax({ uid: 1, gid: 1, 'SCHILY.xattr.nonsense.a': 'x' }), {
    name: 'a',
    data: 'a',
    mode: 0o4555,
  });
  // Loads the addon while the project's folder can still be read.
  await untar(archive, to, { filter: () => false });
  if (process.getuid() === 0) process.setuid(65534);
  const { warnings } = await untar(archive, to, { preserve: ['owner', 'xattrs', 'specialBits'] });
  return warnings.map(({ name, reason }) => `${name}: ${reason}`).join('\n');
}

test('what cannot be restored is a warning, and the file is extracted', asPlainUser, (t) => {
  const to = scratch(t);
  fs.chmodSync(to, 0o777);
  const warnings = inChild(restoreAsUser, [to]);
  assert.match(
    warnings,
    /^a: cannot set the owner: .*\(1:1\)\n(a: cannot set the extended .*nonsense.a\)\n)?a: setuid/,
  );
  assert.deepEqual([fs.readFileSync(`${to}/a`, 'utf8'), modeOf(`${to}/a`)], ['a', 0o555]);
});

test('bad options and fields are refused, and nothing is written', async (t) => {
  const at = inside(scratch(t));
  const one = (more) => [{ name: 'a', data: '', ...more }];
  for (const [call, expected] of [
    [() => tar(one(), at('a.tar'), { preserve: true }), /preserve must be an array/],
    [() => tar(one(), at('a.tar'), { preserve: ['owners'] }), /one of owner, xattrs, specialBits/],
    [() => tar(one({ uid: -1 }), at('a.tar')), RangeError],
    [() => tar(one({ uname: 'a\0' }), at('a.tar')), /NUL/],
    [() => tar(one({ xattrs: new Map() }), at('a.tar')), /a plain object/],
    [
      () => tar(one({ xattrs: { 'user.a': Buffer.alloc(2 ** 20) } }), at('a.tar')),
      { code: 'LIMIT_EXCEEDED' },
    ],
    [() => zip(one(), at('a.zip'), { preserve: ['xattrs'] }), /only a tar/],
    [() => zip(one({ uname: 'me' }), at('a.zip')), /uname, which a ZIP archive cannot store/],
    [() => untar(tarOf({ name: 'a' }), at('to'), { symlinks: true }), TypeError],
    [
      () => untar(tarOf({ name: 'a' }), at('to'), { map: () => ({ uid: 5 }) }),
      /only when an archive is written/,
    ],
  ])
    await assert.rejects(call(), expected);
  assert.deepEqual(fs.readdirSync(at()), []);
});
