// minizip-ng reads what we write, and we read what it writes. scripts/release/minizip.sh fetches it and runs this.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { openZip, unzip, zip } = require('zipwright');
const { noise, prose } = require('../support/data');
const { readTree, scratch, writeTree } = require('../support/files');
const { run } = require('../support/tools');
const { inside } = require('../support/zips');

const FLAG_OF_METHOD = {
  store: '-0',
  deflate: '-6',
  bzip2: '-b',
  lzma: '-m',
  xz: '-n',
  zstd: '-t',
  ppmd: '-g',
};
const PASSWORD = 'correct horse';
// It writes AES with 256 bits only.
const FLAGS_OF_ENCRYPTION = { none: [], zipcrypto: ['-p', PASSWORD], 'aes-256': ['-p', PASSWORD, '-s'] };

// Its PPMd writes some long random inputs so that no program reads them, itself included. So the noise is short.
const FILES = {
  'in/long.txt': prose(200_000),
  'in/deep/żółw.bin': noise(3000),
  'in/one.txt': '1',
  'in/empty': '',
};

const minizip = (cwd, ...args) => run(process.env.MINIZIP, args, { cwd });

async function assertStoredAs(file, method, encryption) {
  const archive = await openZip(file);
  const entry = archive.entries.find(({ name }) => name.endsWith('long.txt'));
  await archive.close();
  assert.deepEqual([entry.method, entry.encrypted], [method, encryption !== 'none']);
}

for (const [method, methodFlag] of Object.entries(FLAG_OF_METHOD)) {
  for (const encryption of ['none', 'zipcrypto', 'aes-128', 'aes-192', 'aes-256']) {
    test(`minizip-ng reads our ${method}, encryption ${encryption}`, async (t) => {
      const at = inside(writeTree(scratch(t), FILES));
      const secrecy = encryption === 'none' ? {} : { password: PASSWORD, encryption };
      await zip(at('in'), at('a.zip'), { method, ...secrecy });
      await assertStoredAs(at('a.zip'), method, encryption);
      minizip(at(), '-x', '-o', '-d', 'out', '-p', PASSWORD, 'a.zip');
      assert.deepEqual(readTree(at('out')), readTree(at('in')));
    });
  }

  for (const [encryption, flags] of Object.entries(FLAGS_OF_ENCRYPTION)) {
    test(`we read minizip-ng's ${method}, encryption ${encryption}`, async (t) => {
      const at = inside(writeTree(scratch(t), FILES));
      minizip(at(), methodFlag, '-i', ...flags, 'a.zip', ...Object.keys(FILES));
      await assertStoredAs(at('a.zip'), method, encryption);
      await unzip(at('a.zip'), at('out'), { password: PASSWORD });
      assert.deepEqual(readTree(at('out/in')), readTree(at('in')));
    });
  }
}
