// Each hostile input is tried in a child with little memory and little processor time.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const zlib = require('node:zlib');
const { unzip, untar } = require('zipwright');
const { inChild, measuresMemory, memoryCap } = require('./support/children');
const { assertFailed } = require('./support/failures');
const { isBuiltIn } = require('./support/features');
const { scratch } = require('./support/files');
const { extraField, fields, rawZip } = require('./support/raw-zip');
const { pax, tarOf } = require('./support/tar');
const { posixOnly, run } = require('./support/tools');
const { inside, opened, zipBytes } = require('./support/zips');

const caps = () => ({ limits: [memoryCap(), '-t 20'] });
const MIB = 1 << 20;
const GIB = 1 << 30;

async function attempt(how, file, destination, options) {
  const zipwright = require('zipwright');
  const calls = {
    unzip: () => zipwright.unzip(file, destination, options),
    untar: () => zipwright.untar(file, destination, options),
    read: async () => (await zipwright.openZip(file, options)).read('a'),
    decompress: () => zipwright.decompress(require('node:fs').readFileSync(file), options),
  };
  return calls[how]().catch(({ code, message }) => ({ code, message }));
}

/** `input` is bytes, or makes the file. */
function underCaps(t, how, input, options = {}) {
  const at = inside(scratch(t));
  if (Buffer.isBuffer(input)) fs.writeFileSync(at('input'), input);
  else input(at('input'));
  try {
    return inChild(attempt, [how, at('input'), at('out'), { threads: 2, ...options }], caps());
  } finally {
    // Node cannot remove paths this long.
    run('rm', ['-rf', at('out')]);
  }
}

const many = (length, make) => Array.from({ length }, (_, index) => make(index));

/** A sparse file whose end records claim this directory. */
const claiming = (count, size) => (file) => {
  const record = fields([4, 0x06064b50], [8, 44], [4, 0], [8, 0], [8, count], [8, count], [8, size], [8, 0]);
  const locator = fields([4, 0x07064b50], [4, 0], [8, size], [4, 1]);
  fs.writeFileSync(file, 'PK\x01\x02');
  fs.truncateSync(file, size);
  fs.appendFileSync(file, Buffer.concat([record, locator, rawZip([])]));
};

const zeros = zlib.deflateRawSync(Buffer.alloc(16 * MIB));
const sized = (size, entry) =>
  rawZip([{ name: 'a', size: 0xffffffff, extra: extraField(1, fields([8, size])), ...entry }]);
const gzipBomb = () => Buffer.concat(Array(64).fill(zlib.gzipSync(Buffer.alloc(16 * MIB))));
const withPax = (records, entry) => [pax(records), { name: 'short', ...entry }];
const lzmaAsking = (size) => fields([2, 9], [2, 5], [1, 0x5d], [4, size], Buffer.alloc(20));

const REFUSALS = {
  'too many entries': ['unzip', () => claiming(6e6, 6e6 * 46), /more entries than the limit of 5000000/],
  'too large a directory': ['unzip', () => claiming(1, 2 * GIB), /directory is larger/],
  'too deep a name': ['unzip', () => rawZip([{ name: `${'a/'.repeat(512)}b` }]), /512 levels/],
  'names that imply a mass of directories': [
    'unzip',
    () => rawZip(many(2000, (i) => ({ name: `${i}/${'a/'.repeat(500)}b` }))),
    /more directories/,
  ],
  'a mass of long links': [
    'untar',
    () => {
      const link = (i) =>
        tarOf(...withPax({ linkpath: 'x'.repeat(4000) }, { name: `${i}`, type: '2' })).subarray(0, -1024);
      return Buffer.concat(many(8000, link));
    },
    /need more memory/,
  ],
  'a mass of skipped entries with long names': [
    'untar',
    () => {
      const device = tarOf(...withPax({ path: 'x'.repeat(1e6) }, { type: '3' })).subarray(0, -1024);
      return Buffer.concat(Array(2000).fill(zlib.gzipSync(device)));
    },
    /need more memory/,
  ],
  'too large a tar header': [
    'untar',
    () => tarOf({ name: 'a', type: 'x', size: 4 * GIB }),
    /extension header/,
  ],
  'too long a gzip name': [
    'decompress',
    () => fields([4, 0x08088b1f], [6, 0], Buffer.alloc(2 * MIB, 'a')),
    /limit/,
  ],
  'an entry too large for memory': [
    'read',
    () => sized(5 * GIB, { method: 8, stored: zeros }),
    /4294967295 bytes/,
  ],
  'a gzip bomb': ['decompress', gzipBomb, /limit of 1000000 bytes/, { limits: { maxOutputSize: 1e6 } }],
  ...(isBuiltIn('lzma') && {
    'too large a dictionary': [
      'unzip',
      () => sized(3 * GIB, { method: 14, stored: lzmaAsking(2 * GIB) }),
      /dictionary/,
    ],
  }),
};

for (const [name, [how, make, expected, options]] of Object.entries(REFUSALS)) {
  test(`${name} is refused under caps on memory and time`, measuresMemory, (t) => {
    const { code, message } = underCaps(t, how, make(), options);
    assert.equal(code, 'LIMIT_EXCEEDED', message);
    assert.match(message, expected);
  });
}

const LIES = {
  'a size far above the truth': ['read', sized(3 * GIB, { method: 8, data: 'short' }), /size is wrong/],
  'a size far below the truth': [
    'unzip',
    sized(10, { method: 8, stored: zeros }),
    /more than its declared size/,
  ],
  'a count far above the truth': [
    'unzip',
    rawZip([{ name: 'a' }], { count: 65000 }),
    /declares 65000 entries/,
  ],
  'entries that share their bytes': [
    'unzip',
    rawZip(many(200, () => ({ name: 'a', method: 8, stored: zeros, size: 16 * MIB, offset: 0 }))),
    /overlaps/,
  ],
  'a tar entry far larger than its archive': ['untar', tarOf({ name: 'a', size: 7 * GIB }), /truncated/],
};

for (const [name, [how, input, expected]] of Object.entries(LIES)) {
  test(`${name} is found out under caps on memory and time`, measuresMemory, (t) => {
    const { code, message } = underCaps(t, how, input);
    assert.equal(code, 'CORRUPT', message);
    assert.match(message, expected);
  });
}

test('links that wind through deep folders are given up on quickly', measuresMemory, (t) => {
  const deep = 'd/'.repeat(500);
  const winding = (i) => ({ name: `${deep}${i}`, link: `${'../../d/d/'.repeat(400)}${i + 1}` });
  const { skipped } = underCaps(t, 'unzip', rawZip(many(39, winding)));
  assert.equal(skipped.length, 39);
  assert.match(skipped[0].reason, /too many steps/);
});

test('the deepest name allowed, and many links, are extracted', posixOnly, async (t) => {
  const at = inside(scratch(t));
  const name = `${'a/'.repeat(511)}b`;
  const links = many(2000, (i) => ({ name: `links/${i}`, link: '../file' }));
  const summary = await unzip(rawZip([{ name, data: 'deep' }, { name: 'file' }, ...links]), at());
  assert.deepEqual([summary.entries, summary.skipped], [2002, []]);
  assert.equal(fs.readFileSync(at(name), 'utf8'), 'deep');
});

test('a directory that a deeper name implied still gets its mode', posixOnly, async (t) => {
  const at = inside(scratch(t));
  await untar(tarOf({ name: 'a/b/c/file' }, { name: 'a/b', type: '5', mode: 0o700 }), at());
  assert.equal(fs.statSync(at('a/b')).mode & 0o777, 0o700);
});

test('names that imply a mass of directories are not listed as XML', () => {
  const zip = opened(rawZip(many(200, (i) => ({ name: `${i}/${'a/'.repeat(30_000)}` }))));
  assert.equal(zip.GetDirectoryAsXML(), null);
  assertFailed(zip, 'LIMIT_EXCEEDED', 'more directories');
});

test('a pattern of many stars is not exponential', () => {
  const zip = opened(zipBytes({ ['a'.repeat(5000)]: 'text' }));
  assert.equal(zip.FirstMatchingEntry(`${'*a'.repeat(100)}b`), null);
  assert.notEqual(zip.FirstMatchingEntry('*a'.repeat(100)), null);
});
