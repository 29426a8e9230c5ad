// Names that hold punctuation, and exceptions to what is excluded.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { test } = require('node:test');
const { openZip, tar, zip, zipBuffer } = require('zipwright');
const { EXTRACTORS, textsIn } = require('./support/extracting');
const { scratch, writeTree } = require('./support/files');
const { posixOnly } = require('./support/tools');

const CLI = path.join(__dirname, '..', require('../package.json').bin.zipwright);

const entriesOf = (names) => names.map((name) => ({ name, data: name }));
const treeOf = (t, names) => writeTree(scratch(t), Object.fromEntries(names.map((name) => [name, name])));
const filesIn = (folder) => Object.keys(textsIn(folder)).sort();

async function stored(source, options) {
  let summary;
  const reader = await openZip(await zipBuffer(source, { ...options, onSummary: (it) => (summary = it) }));
  const names = reader.entries.filter(({ type }) => type === 'file').map(({ name }) => name);
  await reader.close();
  return { names: names.sort(), warnings: summary.warnings };
}

async function extracted(extract, folder, names, options) {
  const { warnings } = await extract(entriesOf(names), folder, options);
  return { names: filesIn(folder), warnings };
}

const CHOOSERS = {
  'a folder': (t, names, options) => stored(treeOf(t, names), options),
  'a list': (_, names, options) => stored(entriesOf(names), options),
  unzip: (t, names, options) => extracted(EXTRACTORS.unzip, scratch(t), names, options),
  untar: (t, names, options) => extracted(EXTRACTORS.untar, scratch(t), names, options),
};

/** A glob, the names that it matches, and names that it must not. */
const PUNCTUATED = [
  ['Report (1).pdf', ['Report (1).pdf'], ['Report 1.pdf']],
  ['x (1)/*.js', ['x (1)/a.js'], ['x 1/a.js']],
  ['app/(shop)/*', ['app/(shop)/page.js'], ['app/shop/page.js']],
  ['app/(shop)', ['app/(shop)/cart/page.js'], ['app/shop/cart/page.js']],
  ['**/(..)photo/*', ['app/@modal/(..)photo/page.js'], ['app/@modal/..photo/page.js']],
  ['a (b (c))/*', ['a (b (c))/d'], ['a b c/d', 'a (b c)/d']],
  ['smile :)/*', ['smile :)/a'], ['smile :/a']],
  ['open (/*', ['open (/a'], ['open /a']],
  ['(a)+b/*', ['(a)+b/c'], ['aab/c', '(a))b/c']],
  ['{one,two} (1)/*', ['one (1)/a', 'two (1)/a'], ['one 1/a']],
  ['*(1).pdf', ['Report (1).pdf'], ['Report 1.pdf']],
  ['C++(old)/*', ['C++(old)/a'], ['C++/a']],
  ['say "hi"/*', ['say "hi"/a'], ['say hi/a']],
  ['a \\(1\\)/*', ['a (1)/b'], ['a 1/b']],
  ['a[(]1[)]/*', ['a(1)/b'], ['a1/b']],
  ['*.(c|h)', ['a.c', 'a.h'], ['a.md']],
  ['@(a (1)|b)/*', ['a (1)/c', 'b/c'], ['a 1/c']],
];

const VENDOR = ['index.html', 'vendor/a.js', 'vendor/kit/img/logo.png', 'vendor/kit/main.js'];
const EXCEPTIONS = [
  [['vendor/**', '!vendor/*/img/**'], ['vendor/kit/img/logo.png']],
  [['vendor', '!vendor/**/*.png'], ['vendor/kit/img/logo.png']],
  [['vendor/', '!vendor/kit/main.js'], ['vendor/kit/main.js']],
  [['vendor/*', '!vendor/*/img'], ['vendor/kit/img/logo.png']],
  [['**/kit', 'vendor/a.js', '!**/kit/*.js'], ['vendor/kit/main.js']],
  [['vendor/**', '**/*.js', '!vendor/kit'], ['vendor/kit/img/logo.png']],
  [
    ['vendor/**', '**/img', '!vendor/**/*.{png,js}'],
    ['vendor/a.js', 'vendor/kit/main.js'],
  ],
  [['**', '!**/*.{html,png}'], ['vendor/kit/img/logo.png']],
];

for (const [chooser, choose] of Object.entries(CHOOSERS)) {
  test(`${chooser}: parentheses are characters, unless they make a choice`, posixOnly, async (t) => {
    const extglobs = [
      ['*.js?(x)', ['a.js', 'a.jsx'], ['a.jsxx']],
      ['!(a).js', ['b.js'], ['a.js']],
    ];
    for (const [glob, wanted, others] of [...PUNCTUATED, ...extglobs]) {
      const all = [...wanted, ...others];
      assert.deepEqual((await choose(t, all, { include: glob })).names, wanted.toSorted(), glob);
      assert.deepEqual((await choose(t, all, { exclude: glob })).names, others.toSorted(), glob);
    }
  });

  test(`${chooser}: an exception that names an excluded folder applies inside it`, async (t) => {
    for (const [exclude, kept] of EXCEPTIONS) {
      const expected = { names: ['index.html', ...kept], warnings: [] };
      assert.deepEqual(await choose(t, VENDOR, { exclude }), expected, exclude.join(' '));
    }
  });

  test(`${chooser}: any other exception leaves the folder out, and warns if it did nothing`, async (t) => {
    const { names, warnings } = await choose(t, VENDOR, { exclude: ['vendor/**', '!**/*.png'] });
    assert.deepEqual(names, ['index.html']);
    assert.match(warnings[0].reason, /"!\*\*\/\*\.png" does not apply.*"!vendor\/"/);
    assert.deepEqual(
      await choose(t, ['main.js', 'b.js', ...VENDOR], { exclude: ['vendor', '**/*.js', '!**/main.js'] }),
      {
        names: ['index.html', 'main.js'],
        warnings: [],
      },
    );
  });
}

test('the command takes parentheses as characters too', posixOnly, async (t) => {
  const patterns = PUNCTUATED.map(([pattern]) => pattern);
  const wanted = [...new Set(PUNCTUATED.flatMap(([, names]) => names))].sort();
  const others = [...new Set([...PUNCTUATED.flatMap(([, , names]) => names), '1.pdf'])].sort();
  const [tree, cwd] = [treeOf(t, [...wanted, ...others]), scratch(t)];
  const zipwright = (...args) => {
    const { status, stderr } = spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: 'utf8' });
    assert.equal(status, 0, stderr);
  };
  await zip(tree, path.join(cwd, 'a.zip'));
  await tar(tree, path.join(cwd, 'a.tar'));
  for (const format of ['zip', 'tar']) {
    zipwright(`un${format}`, `a.${format}`, ...patterns, '-d', format);
    assert.deepEqual(filesIn(path.join(cwd, format)), wanted);
  }
  zipwright('zip', 'b.zip', '-C', tree, '.', '-x', ...patterns);
  zipwright('unzip', 'b.zip', '-d', 'rest');
  assert.deepEqual(filesIn(path.join(cwd, 'rest')), others);
});
