const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { noise, prose } = require('./support/data');
const { readTree, scratch, writeTree } = require('./support/files');
const { needsTools, run } = require('./support/tools');
const { inside } = require('./support/zips');

const ROOT = path.join(__dirname, '..');
const PAGES = [
  'README.md',
  ...['docs', 'docs/api/functions'].flatMap((folder) =>
    fs
      .readdirSync(path.join(ROOT, folder))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `${folder}/${name}`),
  ),
];
const read = (page) => fs.readFileSync(path.join(ROOT, page), 'utf8');
const blocks = (page, language) =>
  Array.from(
    read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, 'gms')),
    (match) => match[1],
  );

const PEERS = ['adm-zip', 'archiver', 'extract-zip', 'jszip', 'tar', 'unzipper', 'yauzl', 'yazl'];

/** What a sample may assume: the package and its peers, a folder of photos, a text file, and two archives of the photos. */
function sampleFolder(t) {
  const at = inside(
    writeTree(scratch(t), {
      'photos/beach.jpg': noise(9000),
      'photos/notes.txt': 'Sunny',
      'photos/raw/1.tmp': prose(9000),
      'data.txt': prose(90_000),
      'node_modules/.bin/': '',
    }),
  );
  fs.symlinkSync(ROOT, at('node_modules/zipwright'));
  for (const peer of PEERS) fs.symlinkSync(path.join(ROOT, 'node_modules', peer), at('node_modules', peer));
  fs.writeFileSync(
    at('node_modules/.bin/zipwright'),
    `#!/bin/sh\nexec '${process.execPath}' '${ROOT}/dist/cli/main.js' "$@"\n`,
    { mode: 0o755 },
  );
  run('zip', ['-r', '../photos.zip', '.'], { cwd: at('photos') });
  run('tar', ['czf', 'photos.tar.gz', 'photos'], { cwd: at() });
  return at;
}

function assertRuns(sample, program, args, cwd) {
  const env = { ...process.env, PATH: `${cwd}/node_modules/.bin:${process.env.PATH}` };
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env,
    encoding: 'utf8',
    timeout: 120_000,
  });
  assert.equal(status, 0, `${sample}\n${stdout}${stderr}`);
}

/** What a folder, an archive or a gzip file holds, as other programs read it. */
function contentsOf(output) {
  if (output.endsWith('.gz')) return run('gzip', ['-dc', output]);
  if (fs.statSync(output).isDirectory()) return readTree(output);
  const folder = fs.mkdtempSync(`${output}-`);
  run('bsdtar', ['-xf', output, '-C', folder]);
  return readTree(folder);
}

/** A sample that does one job with a peer and with zipwright names the outputs `theirs…` and `ours…`. */
function assertSameOutputs(at) {
  for (const theirs of fs.readdirSync(at()).filter((name) => name.startsWith('theirs'))) {
    const expected = contentsOf(at(theirs));
    assert.notDeepEqual(expected, {}, `${theirs} is empty`);
    assert.deepEqual(contentsOf(at(theirs.replace('theirs', 'ours'))), expected);
  }
}

for (const page of PAGES) {
  for (const [index, sample] of blocks(page, 'js').entries()) {
    test(`${page}: sample ${index + 1} runs`, needsTools, (t) => {
      const at = sampleFolder(t);
      const file = /^import /m.test(sample) ? 'sample.mjs' : 'sample.cjs';
      fs.writeFileSync(at(file), sample);
      assertRuns(sample, process.execPath, [file], at());
      assertSameOutputs(at);
    });
  }

  // The other commands in the docs build or test the project itself.
  for (const [index, sample] of blocks(page, 'sh')
    .filter((block) => block.startsWith('zipwright '))
    .entries()) {
    test(`${page}: commands ${index + 1} run`, needsTools, (t) =>
      assertRuns(sample, 'bash', ['-eo', 'pipefail', '-c', sample], sampleFolder(t)()),
    );
  }
}

const anchorsOf = (page) =>
  Array.from(read(page).matchAll(/^#+ (.*)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

function leadsSomewhere(page, link) {
  const [file, anchor] = link.split('#');
  const target = file ? path.join(path.dirname(page), file) : page;
  return fs.existsSync(path.join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor));
}

test('every link between pages leads to a file, and to a heading if it names one', () => {
  const broken = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:)([^)]+)/g), (match) => match[1])
      .filter((link) => !leadsSomewhere(page, link))
      .map((link) => `${page}: ${link}`),
  );
  assert.deepEqual(broken, []);
});
