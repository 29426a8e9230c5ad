// The package in an app that is traced, as Next.js and serverless hosts do, or bundled.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { addonFile, prebuildName } = require('./support/addon');
const { scratch, writeTree } = require('./support/files');
const { notUnderWine, posixOnly } = require('./support/tools');

const ROOT = path.join(__dirname, '..');
const { dependencies, imports } = require('../package.json');

/** An app with the package installed, and today's addon as its prebuild. */
function app(t, main) {
  const folder = writeTree(scratch(t), { 'package.json': '{}', 'main.js': main });
  const copy = (from, to) => fs.cpSync(path.resolve(ROOT, from), path.join(folder, to), { recursive: true });
  for (const name of ['dist', 'package.json', 'prebuilds', 'scripts/install.cjs'])
    copy(name, `node_modules/zipwright/${name}`);
  copy(addonFile, `node_modules/zipwright/prebuilds/${prebuildName}`);
  const names = new Set(Object.keys(dependencies));
  for (const name of names) {
    copy(`node_modules/${name}`, `node_modules/${name}`);
    const manifest = JSON.parse(fs.readFileSync(path.join(folder, 'node_modules', name, 'package.json')));
    for (const next of Object.keys(manifest.dependencies ?? {})) names.add(next);
  }
  copy('test/support/every-part.js', 'every-part.js');
  return folder;
}

const node = (cwd, file, env) =>
  spawnSync(process.execPath, [file], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, ZIPWRIGHT_ADDON: '', ...env },
  });

test(
  'the files that tracing finds are enough to run, and hold no more than that needs',
  notUnderWine,
  async (t) => {
    const base = app(
      t,
      "require('./every-part').useEveryPart(require('zipwright')).then(() => console.log('done'))",
    );
    const { fileList } = await require('@vercel/nft').nodeFileTrace([path.join(base, 'main.js')], { base });
    const traced = [...fileList].map((file) => file.replaceAll(path.sep, '/'));

    // node-addon-api holds headers, for a build from source.
    const libraries = Object.keys(dependencies).filter((name) => name !== 'node-addon-api');
    const lazyFiles = Object.values(imports).map((file) => path.posix.join('zipwright', file));
    for (const file of [...libraries.map((name) => `${name}/package.json`), ...lazyFiles])
      assert.ok(traced.includes(`node_modules/${file}`), file);
    assert.deepEqual(
      traced.filter((file) => /\.d\.ts$|install\.cjs$|\/cli\//.test(file)),
      [],
    );

    const deployed = scratch(t);
    for (const file of traced) fs.cpSync(path.join(base, file), path.join(deployed, file));
    const { stdout, stderr } = node(deployed, 'main.js');
    assert.equal(stdout, 'done\n', stderr);
  },
);

test('a bundle says which setting it needs, or works when it is given the addon', notUnderWine, (t) => {
  const base = app(t, "console.log(String(require('zipwright').crc32('a')))");
  const out = scratch(t);
  for (const [format, name] of [
    ['cjs', 'dist/bundle.cjs'],
    ['esm', 'dist/bundle.mjs'],
  ]) {
    const { warnings } = require('esbuild').buildSync({
      entryPoints: [path.join(base, 'main.js')],
      outfile: path.join(out, name),
      bundle: true,
      platform: 'node',
      format,
    });
    assert.deepEqual(warnings, []);
    assert.match(
      node(out, name).stderr,
      /^\w*Error\w*: .*has been bundled.*serverExternalPackages.*--external:zipwright/m,
    );
  }
  assert.equal(node(out, 'dist/bundle.cjs', { ZIPWRIGHT_ADDON: addonFile }).stdout, `${0xe8b7be43}\n`);
});

test('a Mac with no prebuild is given the commands to run', posixOnly, (t) => {
  const pretend = `Object.defineProperty(process, 'platform', { value: 'darwin' });
    Object.defineProperty(process, 'arch', { value: 'ppc' });`;
  const base = app(t, `${pretend} require('zipwright').crc32('a')`);
  assert.match(
    node(base, 'main.js').stderr,
    /darwin-ppc.*xcode-select --install; brew install cmake .*openssl@3.*npm rebuild zipwright/,
  );
  writeTree(base, { 'install.js': `${pretend} require('./node_modules/zipwright/scripts/install.cjs')` });
  const { status, stderr } = node(base, 'install.js', { PATH: '' });
  assert.equal(status, 1);
  assert.match(stderr, /\n {2}xcode-select --install\n {2}brew install cmake/);
});
