const assert = require('node:assert/strict');
const path = require('node:path');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { pathToFileURL } = require('node:url');
const { readArchive, tarStream, zipBuffer, zipStream } = require('zipwright');
const { scratch, writeTree } = require('./support/files');
const { oldStreamOf } = require('./support/old-streams');
const { inside } = require('./support/zips');

const WRITERS = {
  zipBuffer,
  zipStream: (source) => buffer(zipStream(source)),
  tarStream: (source) => buffer(tarStream(source)),
};

for (const [name, write] of Object.entries(WRITERS)) {
  const stored = async (source) => {
    const found = [];
    for await (const entry of readArchive(await write(source)))
      found.push(`${entry.name}=${await entry.read()}`);
    return found;
  };

  test(`${name} takes one file, or a list of paths`, async (t) => {
    const before = process.cwd();
    const at = inside(writeTree(scratch(t), { 'a.txt': '1', 'd/b': '2', 'd/e/c': '3' }));
    assert.deepEqual(await stored(at('d/b')), ['b=2']);
    assert.deepEqual(await stored([at('d/e'), pathToFileURL(at('a.txt'))]), ['e/=', 'e/c=3', 'a.txt=1']);
    await assert.rejects(stored([at('missing')]), { code: 'ENOENT' });
    process.chdir(at());
    try {
      assert.deepEqual(await stored(['./a.txt', path.join('d', 'b'), { name: 'x', data: '4' }]), [
        'a.txt=1',
        'd/b=2',
        'x=4',
      ]);
    } finally {
      process.chdir(before);
    }
  });

  test(`${name} takes data from a stream of readable-stream 2`, async () => {
    const source = [
      { name: 'a', data: oldStreamOf(Buffer.from('1')) },
      { name: 'b', data: () => oldStreamOf(Buffer.from('2')) },
    ];
    assert.deepEqual(await stored(source), ['a=1', 'b=2']);
  });
}
