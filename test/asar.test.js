// The patterns of docs/electron.md, tried with the library that Electron's packagers make an asar with.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { scratch, writeTree } = require('./support/files');
const { notUnderWine } = require('./support/tools');
const { inside } = require('./support/zips');

const ROOT = path.join(__dirname, '..');
const page = fs.readFileSync(path.join(ROOT, 'docs/electron.md'), 'utf8');
const filesUnder = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => fs.statSync(path.join(folder, name)).isFile())
    .map((name) => name.replaceAll(path.sep, '/'))
    .sort();
const prebuilt = [
  'darwin-arm64/zipwright.node',
  'darwin-x64/zipwright.node',
  'linux-x64/zipwright-sfx',
  'linux-x64/zipwright.glibc.node',
  'win32-x64/zipwright-sfx.exe',
  'win32-x64/zipwright.node',
];
const addonsIn = (folder, start = '') =>
  prebuilt
    .filter((name) => name.startsWith(start) && name.endsWith('.node'))
    .map((name) => `${folder}/prebuilds/${name}`);

/** The files that `unpack` leaves beside the asar of an app whose copy of the package is in `folder`. */
async function unpackedBy(t, unpack, folder) {
  const files = ['dist/index.js', ...prebuilt.map((name) => `prebuilds/${name}`)];
  const at = inside(
    writeTree(scratch(t), Object.fromEntries(files.map((name) => [`app/${folder}/${name}`, name]))),
  );
  await require('@electron/asar').createPackageWithOptions(at('app'), at('app.asar'), { unpack });
  return filesUnder(at('app.asar.unpacked'));
}

test(
  "Forge's pattern unpacks every addon and nothing else, in pnpm's hidden folder too",
  notUnderWine,
  async (t) => {
    const [, pattern] = page.match(/unpack: '(.*?)'/);
    for (const folder of ['node_modules/zipwright', 'node_modules/.pnpm/zipwright@1/node_modules/zipwright'])
      assert.deepEqual(await unpackedBy(t, pattern, folder), addonsIn(folder));
  },
);

test("electron-builder's pattern does too, from the app's folder", notUnderWine, async (t) => {
  const [, pattern] = page.match(/"asarUnpack": \["(.*?)"\]/);
  const folder = 'node_modules/zipwright';
  assert.deepEqual(await unpackedBy(t, `**/app/${pattern}`, folder), addonsIn(folder));
});

test('x64ArchFiles matches the addons for both Macs, and no other', notUnderWine, async (t) => {
  const [, pattern] = page.match(/x64ArchFiles: '(.*?)'/);
  const folder = 'node_modules/zipwright';
  assert.deepEqual(await unpackedBy(t, pattern, folder), addonsIn(folder, 'darwin-'));
});
