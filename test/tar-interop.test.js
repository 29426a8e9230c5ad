// Our tar archives against those of GNU tar, bsdtar, Python and node-tar.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const fc = require('fast-check');
const nodeTar = require('tar');
const { tar, tarStream, untar } = require('zipwright');
const { linuxOnly } = require('./support/children');
const { noise, prose } = require('./support/data');
const { isBuiltIn } = require('./support/features');
const { readTree, scratch, writeTree } = require('./support/files');
const { membersOf } = require('./support/tar-reading');
const { needsTools, run } = require('./support/tools');
const { inside } = require('./support/zips');

const PYTHON_PACKS = `
import os, sys, tarfile
with tarfile.open(sys.argv[1], 'w') as archive:
    for name in os.listdir(): archive.add(name)`;
const PYTHON_EXTRACTS = 'import sys, tarfile; tarfile.open(sys.argv[1]).extractall()';

const program = (name) => ({
  pack: (file, cwd) => run(name, ['-cf', file, '.'], { cwd }),
  extract: (file, cwd) => run(name, ['-xpf', file], { cwd }),
});
const PEERS = {
  'GNU tar': program('tar'),
  bsdtar: program('bsdtar'),
  Python: {
    pack: (file, cwd) => run('python3', ['-c', PYTHON_PACKS, file], { cwd }),
    extract: (file, cwd) => run('python3', ['-c', PYTHON_EXTRACTS, file], { cwd }),
  },
  'node-tar': {
    pack: (file, cwd) => nodeTar.create({ file, cwd, sync: true }, ['.']),
    extract: (file, cwd) => nodeTar.extract({ file, cwd, sync: true, strict: true }),
  },
};

// The lengths cluster around the 100 and 155 bytes of ustar's fields.
const part = fc.oneof(
  fc.stringMatching(/^[a-z][a-z0-9 _.=-]{0,9}$/),
  fc.constantFrom(49, 54, 55, 98, 99, 100, 101, 154, 155, 156).map((length) => 'n'.repeat(length)),
  fc.constantFrom('é', '日本語', '😀.txt', 'ж'.repeat(50), 'ü'.repeat(70)),
);
const node = fc.record({
  kind: fc.constantFrom('file', 'file', 'folder', 'folder', 'symlink', 'hardlink'),
  name: part,
  pick: fc.nat(),
  size: fc.oneof(fc.constantFrom(0, 511, 512, 513, 262_144, 1_100_000), fc.nat(5000)),
  mode: fc.constantFrom(0o644, 0o755, 0o600),
  mtime: fc.integer({ min: 1, max: 2 ** 32 }),
});

function plant(root, nodes) {
  const [folders, files] = [[root], []];
  fs.mkdirSync(root);
  for (const { kind, name, pick, size, mode, mtime } of nodes) {
    const file = path.join(pick % 3 ? folders.at(-1) : folders[pick % folders.length], name);
    const other = files[pick % files.length];
    if (Buffer.byteLength(file) > 800 || fs.existsSync(file)) continue;
    if (kind === 'folder') {
      fs.mkdirSync(file);
      folders.push(file);
    } else if (kind === 'file' || !other) {
      fs.writeFileSync(file, noise(size, pick), { mode });
      fs.utimesSync(file, mtime, mtime);
      files.push(file);
    } else if (kind === 'symlink') {
      fs.symlinkSync(path.relative(path.dirname(file), other), file);
    } else {
      fs.linkSync(other, file);
    }
  }
}

/** The tree, with each file's mode, time and number of names. */
function describe(root) {
  const described = Object.entries(readTree(root)).map(([name, what]) => {
    const stats = fs.lstatSync(path.join(root, name));
    return [name, stats.isFile() ? [what, stats.mode, stats.mtimeMs, stats.nlink] : what];
  });
  return Object.fromEntries(described);
}

test('random trees pass both ways between us and four other programs', needsTools, async (t) => {
  const roundTrips = async (nodes, suffix) => {
    const at = inside(scratch(t));
    plant(at('in'), nodes);
    const expected = describe(at('in'));
    await tar(at('in'), at(`ours${suffix}`));
    await untar(at(`ours${suffix}`), at('back'));
    assert.deepEqual(describe(at('back')), expected);
    for (const [name, { pack, extract }] of Object.entries(PEERS)) {
      fs.mkdirSync(at(name));
      extract(at(`ours${suffix}`), at(name));
      assert.deepEqual(describe(at(name)), expected, `as ${name} reads it`);
      pack(at(`${name}.tar`), at('in'));
      await untar(at(`${name}.tar`), at(`from ${name}`));
      assert.deepEqual(describe(at(`from ${name}`)), expected, `as ${name} writes it`);
    }
  };
  const trees = fc.array(node, { minLength: 20, maxLength: 40 });
  await fc.assert(fc.asyncProperty(trees, fc.constantFrom('.tar', '.tgz'), roundTrips), {
    seed: 1988,
    numRuns: Number(process.env.TAR_TREE_RUNS ?? 6),
    endOnFailure: true,
  });
});

test('the suffix chooses the compression, and the bytes do not depend on threads', needsTools, async (t) => {
  const at = inside(scratch(t));
  writeTree(at('in'), { 'long.txt': prose(2_200_000), 'deep/short.txt': 'short', 'empty/': '' });
  const options = { mtime: 1e12, level: 1 };
  await tar(at('in'), at('plain.tar'), { mtime: 1e12 });
  const suffixes = { gzip: '.TGZ', bzip2: '.tar.bz2', xz: '.txz', zstd: '.tar.zst' };
  for (const [format, suffix] of Object.entries(suffixes).filter(([name]) => isBuiltIn(name))) {
    const { bytesOut } = await tar(at('in'), at(`a${suffix}`), options);
    const bytes = fs.readFileSync(at(`a${suffix}`));
    assert.equal(bytesOut, bytes.length);
    assert.ok(run(format, ['-dc'], { input: bytes }).equals(fs.readFileSync(at('plain.tar'))), format);
    const streamed = await tarStream(at('in'), { ...options, format, threads: 1 }).toArray();
    assert.ok(Buffer.concat(streamed).equals(bytes), format);
  }
});

test('pax is used only for what ustar cannot hold', needsTools, async (t) => {
  const file = path.join(scratch(t), 'a.tar');
  const long = (...lengths) => lengths.map((length) => 'n'.repeat(length)).join('/');
  const cases = [
    [{ name: long(100) }],
    [{ name: long(155, 100) }],
    [{ name: `${long(155, 99)}/` }],
    [{ name: 'last', mtime: (2 ** 33 - 1) * 1000 }],
    [{ name: 'link', linkTarget: long(100) }],
    [{ name: 'latin-\udce9' }],
    [{ name: long(101) }, 'path'],
    [{ name: `${long(100)}/` }, 'path'],
    [{ name: long(156, 100) }, 'path'],
    [{ name: long(99, 101) }, 'path'],
    // The record's length gains a digit here.
    ...[989, 990, 991].map((length) => [{ name: long(length) }, 'path']),
    [{ name: 'é\n=' }, 'path'],
    [{ name: `${long(101)}\udce9` }, 'hdrcharset', 'path'],
    [{ name: 'far', linkTarget: long(101) }, 'linkpath'],
    [{ name: 'early', mtime: -86_400_000 }, 'mtime'],
    [{ name: 'late', mtime: 2 ** 33 * 1000 }, 'mtime'],
  ];
  await tar(
    cases.map(([entry]) => ({ mtime: 0, ...(entry.linkTarget ? {} : { data: '' }), ...entry })),
    file,
  );
  assert.deepEqual(
    membersOf(file).map(({ name, link, mtime, pax, owner }) => [name, link, mtime, pax, owner]),
    cases.map(([{ name, linkTarget = '', mtime = 0 }, ...pax]) => [
      name.replace(/\/$/, ''),
      linkTarget,
      mtime / 1000,
      pax,
      [0, 0, '', ''],
    ]),
  );
  for (const name of ['tar', 'bsdtar'])
    assert.equal(run(name, ['-tf', file]).toString().trimEnd().split('\n').length, cases.length);
});

test('names that are not UTF-8 keep their bytes', linuxOnly, async (t) => {
  const at = inside(writeTree(scratch(t), { 'in/': '', 'tar/': '', 'bsdtar/': '' }));
  const names = ['caf\xe9', 'caf\xe8', `${'n'.repeat(120)}\xff`, 'back\\slash', 'c:'].sort();
  for (const name of names) fs.writeFileSync(Buffer.from(at('in', name), 'latin1'), name);
  await tar(at('in'), at('a.tar'));
  await untar(at('a.tar'), at('ours'));
  for (const name of ['tar', 'bsdtar']) run(name, ['-xPf', at('a.tar')], { cwd: at(name) });
  for (const name of ['ours', 'tar', 'bsdtar'])
    assert.deepEqual(fs.readdirSync(at(name), 'latin1').sort(), names, name);
});

test('a size over 8 GiB is in the header for all four to read', needsTools, async (t) => {
  const at = inside(writeTree(scratch(t), { 'in/huge': '' }));
  const size = 2 ** 33 + 5;
  fs.truncateSync(at('in/huge'), size);
  for await (const start of tarStream(at('in'))) {
    fs.writeFileSync(at('a.tar'), start);
    break;
  }
  // The rest is all zeros, so a hole completes the archive.
  fs.truncateSync(at('a.tar'), 2 ** 33 + 10_240);
  for (const name of ['tar', 'bsdtar'])
    assert.match(run(name, ['-tvf', at('a.tar')]).toString(), / 8589934597 .* huge\n$/);
  const script = 'import sys, tarfile; print(*[i.size for i in tarfile.open(sys.argv[1])])';
  assert.equal(Number(run('python3', ['-c', script, at('a.tar')])), size);
  const [start] = await fs.createReadStream(at('a.tar'), { end: 4095 }).toArray();
  const entry = await new Promise((onReadEntry) => new nodeTar.Parser({ onReadEntry }).write(start));
  assert.equal(entry.size, size);
});
