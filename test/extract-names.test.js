const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { openZip, untar, unzip, zip } = require('zipwright');
const { linuxOnly } = require('./support/children');
const { textsIn } = require('./support/extracting');
const { scratch, writeTree } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const { posixOnly, run } = require('./support/tools');
const { inside, ok, opened } = require('./support/zips');

// Names are held as Latin-1 here, which makes each character one byte.
const bytes = (text) => Buffer.from(text, 'latin1');
const utf8 = (text) => Buffer.from(text).toString('latin1');

function rawTree(root, prefix = '') {
  const tree = {};
  for (const name of fs.readdirSync(bytes(root), 'latin1')) {
    const path = `${root}/${name}`;
    if (fs.lstatSync(bytes(path)).isFile()) tree[prefix + name] = fs.readFileSync(bytes(path), 'latin1');
    else Object.assign(tree, { [`${prefix}${name}/`]: '' }, rawTree(path, `${prefix}${name}/`));
  }
  return tree;
}

function writeRawTree(root, names) {
  for (const [index, name] of names.entries()) {
    fs.mkdirSync(bytes(`${root}/${name}`.replace(/[^/]*$/, '')), { recursive: true });
    fs.writeFileSync(bytes(`${root}/${name}`), `file ${index}`);
  }
  return rawTree(root);
}

const PIECES = [
  'a',
  'B',
  '\\',
  'c:',
  ' ',
  '.',
  '*',
  '?',
  '[',
  '-',
  '"',
  '\n',
  '\x01',
  '\x7f',
  '\x82',
  '\xe9',
  '\xff',
].concat('\xc3', '\x95\\', '\xed\xb2\x82', ['é', 'e\u0301', '表', '😀', '\ufeff', '\ufffd'].map(utf8));

function arbitraryNames(seed) {
  let state = seed;
  const below = (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const piece = () => (below(8) > 0 ? PIECES[below(PIECES.length)] : String.fromCharCode(48 + below(208)));
  const part = () => Array.from({ length: 1 + below(4) }, piece).join('');
  const folders = ['', 'c:/', ...Array.from({ length: 6 }, () => `${part()}/`)];
  const names = new Set(
    Array.from({ length: 60 }, () => folders[below(8)] + folders[below(2) * below(8)] + part()),
  );
  const isFolder = (name) => folders.includes(`${name.split('/').at(-1)}/`);
  // A part made only of dots is no name, and between backslashes it would climb or vanish on Windows.
  return [...names].filter((name) => !isFolder(name) && !/(^|[/\\])\.\.?($|[/\\])/.test(name));
}

const AWKWARD = [
  'by\\x2dlabel.swap',
  'a\\b',
  'a/b',
  'c:/x',
  'x',
  '\\lead',
  'trail\\',
  '\x82',
  utf8('é'),
  `${utf8('Fotos ü')}/caf\xe9.txt`,
];

for (const seed of [0, 1, 2, 3, 4, 5, 6]) {
  test(
    `Linux names come back as the same bytes, with Info-ZIP at either end (seed ${seed})`,
    linuxOnly,
    async (t) => {
      const at = inside(writeTree(scratch(t), { 'tree/': '' }));
      const tree = writeRawTree(at('tree'), seed === 0 ? AWKWARD : arbitraryNames(seed));
      assert.ok(Object.keys(tree).length > 10);
      assert.deepEqual((await zip(at('tree'), at('ours.zip'))).skipped, []);
      run('zip', ['-qr', '-nw', at('theirs.zip'), '.'], { cwd: at('tree') });
      run('tar', ['-cf', at('theirs.tar'), '-C', at('tree'), '.']);
      const extractions = {
        ours: (to) => unzip(at('ours.zip'), to),
        theirs: (to) => unzip(at('theirs.zip'), to),
        renamed: (to) => unzip(at('ours.zip'), to, { map: ({ name }) => ({ name: `./${name}` }) }),
        classes: (to) => {
          const rewritten = opened(opened(at('theirs.zip')).WriteToMemory());
          ok(rewritten, rewritten.Unzip(to));
        },
        infoZip: (to) => run('unzip', ['-q', '-^', at('ours.zip'), '-d', to]),
        tar: (to) => untar(at('theirs.tar'), to, { strip: 1 }),
      };
      for (const [how, extract] of Object.entries(extractions)) {
        await extract(at(how));
        assert.deepEqual(rawTree(at(how)), tree, how);
      }
    },
  );
}

test(
  'each such name comes back from an archive that holds nothing else, and can be looked up',
  linuxOnly,
  async (t) => {
    for (const name of AWKWARD) {
      const at = inside(writeTree(scratch(t), { 'tree/': '' }));
      const tree = writeRawTree(at('tree'), [name]);
      await zip(at('tree'), at('a.zip'));
      await unzip(at('a.zip'), at('out'));
      assert.deepEqual(rawTree(at('out')), tree);
      const reader = await openZip(at('a.zip'));
      const listed = reader.entries.at(-1).name;
      assert.equal(String(await reader.read(listed)), 'file 0');
      assert.equal(String(opened(at('a.zip')).GetEntryByName(listed)?.Inflate()), 'file 0');
      await reader.close();
    }
  },
);

test('a Windows program that claims to be from Unix still divides names at backslashes', async (t) => {
  const to = scratch(t);
  const archive = rawZip([
    { name: 'dir\\', mode: 0o40777 },
    { name: 'dir\\sub/a', data: 'a', mode: 0o100666 },
  ]);
  assert.match((await unzip(archive, to)).warnings[0].reason, /backslashes.*2 names/);
  assert.deepEqual(textsIn(to), { 'dir/sub/a': 'a' });
});

test('a guessed name is warned of, and not divided inside a character', posixOnly, async (t) => {
  const archive = rawZip([{ name: bytes('\x95\\\x8e\xa6.txt') }, { name: bytes('\x83\\\x83t\\\x95\\') }]);
  const [guessed, known, byClass] = [scratch(t), scratch(t), scratch(t)];
  assert.match((await unzip(archive, guessed)).warnings[0].reason, /codePage/);
  assert.deepEqual(Object.keys(textsIn(guessed)).sort(), ['â\\ât/ò\\', 'ò\\Äª.txt']);
  assert.deepEqual((await unzip(archive, known, { codePage: 932 })).warnings, []);
  assert.deepEqual(Object.keys(textsIn(known)).sort(), ['ソフ/表', '表示.txt']);
  const zip = opened(archive);
  assert.equal(zip.Unzip(byClass), 2);
  assert.match(zip.LastErrorText, /warning: .*OemCodePage/);
});

test('two stored names that read alike are warned of', async (t) => {
  const { warnings } = await unzip(rawZip([{ name: bytes('\x82') }, { name: 'é' }]), scratch(t));
  assert.ok(warnings.some(({ name, reason }) => name === 'é' && /same name/.test(reason)));
});
