const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const zipwright = require('zipwright');
const { prose } = require('./support/data');
const { serveExample } = require('./support/example-server');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const { notUnderWine, run } = require('./support/tools');
const { inside, zipBytes } = require('./support/zips');

const example = (name) => path.join(__dirname, '../examples', name);
const TREE = { 'a.txt': 'a', 'sub/b.txt': prose(2 << 20) };

test('the download server sends a folder, also after a client has hung up', notUnderWine, async (t) => {
  const tree = writeTree(scratch(t), TREE);
  const url = await serveExample(t, 'download-server.mjs', tree);
  await (await fetch(url)).body.cancel();
  const out = scratch(t);
  await zipwright.unzip(await (await fetch(url)).arrayBuffer(), out);
  assert.deepEqual(readTree(out), readTree(tree));
});

test('the upload extractor takes a good archive and refuses bad ones', notUnderWine, async (t) => {
  const uploads = scratch(t);
  const url = await serveExample(t, 'upload-extractor.mjs', uploads);
  const post = async (body) => {
    const response = await fetch(url, { method: 'POST', body });
    return { status: response.status, ...(await response.json()) };
  };
  assert.deepEqual(await post(zipBytes({ bomb: Buffer.alloc(11e6) })), {
    status: 413,
    code: 'LIMIT_EXCEEDED',
    entry: 'bomb',
  });
  assert.deepEqual(await post(rawZip([{ name: '../x' }])), {
    status: 400,
    code: 'UNSAFE_PATH',
    entry: '../x',
  });
  assert.deepEqual(await post('hello'), { status: 400, code: 'NOT_AN_ARCHIVE' });
  const { status, folder } = await post(zipBytes({ 'a.txt': 'a' }));
  assert.deepEqual(
    [status, readTree(uploads)],
    [201, { [`${folder}/`]: 'dir', [`${folder}/a.txt`]: sha256('a') }],
  );
});

test('the ported program and the round trip run', (t) => {
  const tree = writeTree(scratch(t), TREE);
  const at = inside(scratch(t));
  assert.match(
    String(run(process.execPath, [example('ported-from-chilkat.cjs'), tree, at('a.zip'), at('out')])),
    /Restored 3 files/,
  );
  assert.deepEqual(readTree(at('out/sub')), readTree(path.join(tree, 'sub')));
  assert.match(
    String(run(process.execPath, [example('round-trip.mjs'), tree])),
    /Zipped 3 entries[\s\S]*Every extracted file equals/,
  );
});
