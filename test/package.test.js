const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const zipwright = require('zipwright');
const { addonFile: addon, onMusl } = require('./support/addon');
const { prose } = require('./support/data');
const { scratch, writeTree } = require('./support/files');
const { onWindows } = require('./support/tools');
const { inside } = require('./support/zips');

const ROOT = path.join(__dirname, '..');
const linuxOnly = { skip: (process.platform !== 'linux' || onMusl) && 'pretends to be other Linux systems' };

/** The package as it is installed, with today's addon as its glibc prebuild. */
function installed(t) {
  const at = inside(scratch(t));
  for (const name of ['dist', 'package.json', 'scripts/install.cjs'])
    fs.cpSync(path.join(ROOT, name), at(name), { recursive: true });
  fs.symlinkSync(path.join(ROOT, 'node_modules'), at('node_modules'));
  fs.cpSync(addon, at(`prebuilds/linux-${process.arch}/zipwright.glibc.node`));
  return (args, env) =>
    spawnSync(process.execPath, args, {
      cwd: at(),
      encoding: 'utf8',
      env: { ...process.env, ZIPWRIGHT_ADDON: '', CXX: 'false', ...env },
    });
}

test('require and import give the same names, and these are all of them', async () => {
  const classes =
    'BinData Compression Global Gzip JsonObject Stream StringArray StringBuilder Task Zip ZipCrc ZipEntry'.split(
      ' ',
    );
  const others =
    'CkDateTime ZipwrightError features zip zipStream unzip untar openZip crc32 compress compressSync compressStream decompress decompressSync decompressStream compressFile decompressFile extract openArchive zipBuffer zipSize tar tarSize tarStream updateArchive sevenZip readArchive httpSource';
  const expected = [...classes, ...classes.map((name) => `Ck${name}`), ...others.split(' ')].sort();
  assert.deepEqual(Object.keys(zipwright).sort(), expected);
  for (const name of [...classes, 'ZipwrightError']) assert.equal(zipwright[name].name, name);
  const imported = await import('zipwright');
  for (const name of expected) assert.equal(imported[name], zipwright[name], name);
});

test('a prebuild that fits is used, and the install builds nothing', linuxOnly, (t) => {
  const node = installed(t);
  assert.equal(node(['scripts/install.cjs']).status, 0);
  assert.equal(node(['-p', "String(require('./').crc32('a'))"]).stdout, `${0xe8b7be43}\n`);
});

test(
  'musl never loads the glibc binary, and both the load and the install explain the remedy',
  linuxOnly,
  (t) => {
    const node = installed(t);
    assert.match(
      node(['-e', "require('./').crc32('a')"], { LIBC: 'musl' }).stderr,
      /cannot load its native addon.*libc=musl.*npm rebuild zipwright/,
    );
    const install = node(['scripts/install.cjs'], { LIBC: 'musl' });
    assert.equal(install.status, 1);
    assert.match(install.stderr, /apt-get install .*g\+\+/);
  },
);

test('packing refuses prebuilds that are older than the native sources', linuxOnly, (t) => {
  const targets = ['linux-x64', 'linux-arm64', 'win32-x64'];
  const cwd = writeTree(scratch(t), {
    'CMakeLists.txt': '',
    'cmake/a': '',
    'native/os/a.cc': 'old',
    ...Object.fromEntries(targets.map((name) => [`prebuilds/${name}/`, ''])),
  });
  const hash = (...args) =>
    spawnSync(
      path.join(ROOT, 'node_modules/.bin/tsx'),
      [path.join(ROOT, 'scripts/release/source-hash.ts'), ...args],
      { cwd, encoding: 'utf8' },
    );
  for (const target of targets) hash('--write', `prebuilds/${target}`);
  assert.equal(hash('--check').status, 0);
  writeTree(cwd, { 'native/os/a.cc': 'new' });
  const { status, stderr } = hash('--check');
  assert.deepEqual([status, stderr.includes('npm run prebuild')], [1, true]);
});

// Electron refuses external buffers. There is no path with them to switch off: the addon cannot make one.
test("results are buffers of the engine's own, and the addon links to no way of making others", async () => {
  const imports = fs.readFileSync(addon);
  assert.ok(imports.includes('napi_create_buffer_copy'));
  if (!onWindows)
    assert.ok(
      !imports.includes('napi_create_external_buffer') &&
        !imports.includes('napi_create_external_arraybuffer'),
    );
  const { buffer: memory } = await zipwright.decompress(zipwright.compressSync(prose(4 << 20)));
  // Node does not let an external buffer be transferred.
  assert.deepEqual(Buffer.from(structuredClone(memory, { transfer: [memory] })), prose(4 << 20));
  assert.equal(memory.byteLength, 0);
});
