// The shape of ts/, as docs/architecture.md gives it. Imports of types count.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');

/** From the top. A file may import from its own folder and from lower rows, but not from its row's others. */
const LAYERS = [
  ['cli'],
  ['index.ts'],
  ['generated', 'class-descriptions'],
  ['classes', 'promises', 'delta', 'features.ts'],
  ['engine'],
  ['text'],
  ['binding.ts'],
  ['seam'],
  ['base'],
  ['error.ts', 'package.ts', 'seam-fingerprint.ts'],
];

const root = path.join(__dirname, '../ts');
const files = fs
  .readdirSync(root, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.replaceAll(path.sep, '/'));

function importsOf(file) {
  const text = fs.readFileSync(path.join(root, file), 'utf8');
  return [...text.matchAll(/(?:from |import ?\(?|require\()'(\.[^']*)'/g)].flatMap(([, relative]) => {
    const target = path.posix.join(path.posix.dirname(file), relative);
    return [`${target}.ts`, path.posix.join(target, 'index.ts')].find((name) => files.includes(name)) ?? [];
  });
}

const imports = new Map(files.map((file) => [file, importsOf(file)]));
const folderOf = (file) => file.split('/')[0];
const layerOf = (file) => LAYERS.findIndex((row) => row.includes(folderOf(file)));

test('imports point down the layers', () => {
  assert.ok(imports.get('index.ts').includes('error.ts'));
  const faults = [...imports].flatMap(([file, targets]) =>
    layerOf(file) < 0
      ? `${file} is in no layer`
      : targets
          .filter((target) => folderOf(target) !== folderOf(file) && layerOf(target) <= layerOf(file))
          .map((target) => `${file} imports ${target}`),
  );
  assert.deepEqual(faults, []);
});

test('the command calls only the public API', () => {
  const used = [...imports].flatMap(([file, targets]) =>
    folderOf(file) === 'cli' ? targets.map(folderOf) : [],
  );
  assert.deepEqual([...new Set(used)].sort(), ['base', 'cli', 'index.ts', 'package.ts']);
});

test('no imports form a ring', () => {
  const visited = new Set();
  const ringsFrom = (file, route) => {
    if (route.includes(file)) return [[...route.slice(route.indexOf(file)), file].join(' > ')];
    if (visited.has(file)) return [];
    visited.add(file);
    return imports.get(file).flatMap((target) => ringsFrom(target, [...route, file]));
  };
  assert.deepEqual(
    files.flatMap((file) => ringsFrom(file, [])),
    [],
  );
});

test('no folder holds more than 20 files', () => {
  const folders = files.map((file) => path.posix.dirname(file));
  const crowded = [...new Set(folders)].filter(
    (name) => folders.filter((other) => other === name).length > 20,
  );
  assert.deepEqual(crowded, []);
});
