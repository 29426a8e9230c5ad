// Each kind of call that changes files, on a small folder, for the tests that break it at every step.

const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const zipwright = require('zipwright');
const { noise, prose } = require('./data');
const { readTree, writeTree } = require('./files');
const { tarOf } = require('./tar');
const { aes, contentsOf, opened, zipBytes } = require('./zips');

const TEXT = prose(9000);
const EARLIER = { 'a.txt': 'earlier', 'deep/b.txt': TEXT.toString() };
const FILES = {
  'in/a.txt': TEXT,
  'in/deep/c.bin': noise(9000),
  'in.zip': zipBytes(EARLIER, aes(256)),
  'in.gz': zlib.gzipSync(TEXT),
  'in.tgz': zlib.gzipSync(tarOf({ name: 'a.txt', data: TEXT }, { name: 'deep/b.txt', data: 'new' })),
  'out/a.txt': 'to be replaced',
  'out.zip': zipBytes(EARLIER),
};

function layOut(root) {
  fs.rmSync(root, { recursive: true, force: true });
  writeTree(root, FILES);
}

/** The files below `root`. The archive that the calls write counts by its contents. */
function stateOf(root) {
  const zip = opened(path.join(root, 'out.zip'), { DecryptPassword: 'secret' });
  const state = { ...readTree(root), 'out.zip': JSON.stringify(contentsOf(zip)) };
  zip.CloseZip();
  return Object.fromEntries(Object.entries(state).filter(([name]) => !name.endsWith('/')));
}

/** Makes calls on a reference object, and throws the first failure as the promise API would. */
function calling(object, ...steps) {
  try {
    for (const [method, ...args] of steps) {
      object[method](...args);
      const log = object.LastErrorText;
      if (!object.LastMethodSuccess)
        throw Object.assign(new Error(log), { code: /code: (\w+)/.exec(log)[1] });
    }
  } finally {
    object.CloseZip?.();
  }
}

const { Gzip, Zip } = zipwright;
const withEvents = () => Object.assign(new Zip(), { DecryptPassword: 'secret', OnFileUnzipped: () => false });

const WORK = {
  WriteZip: (at) =>
    calling(new Zip(), ['OpenZip', at('out.zip')], ['AppendFiles', at('in/deep'), true], ['WriteZip']),
  QuickAppend: (at) =>
    calling(new Zip(), ['AppendFiles', at('in/deep'), true], ['QuickAppend', at('out.zip')]),
  Unzip: (at) => calling(withEvents(), ['OpenZip', at('in.zip')], ['Unzip', at('out')]),
  UncompressFile: (at) => calling(new Gzip(), ['UncompressFile', at('in.gz'), at('out/a.txt')]),
  zip: (at) => zipwright.zip(at('in'), at('out.zip'), { password: 'secret' }),
  unzip: (at) => zipwright.unzip(at('in.zip'), at('out'), { password: 'secret' }),
  tar: (at) => zipwright.tar(at('in'), at('out.tgz'), { mtime: 0 }),
  untar: (at) => zipwright.untar(at('in.tgz'), at('out')),
};

module.exports = { EARLIER, layOut, stateOf, WORK };
