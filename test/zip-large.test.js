const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { noise } = require('./support/data');
const { scratch, writeTree } = require('./support/files');
const { crc32, rawZip } = require('./support/raw-zip');
const { needsTools, posixOnly, run } = require('./support/tools');
const { contentsOf, inside, newZip, ok, opened, readWithPython, zipBytes } = require('./support/zips');

// Offsets past 4 GiB, in sparse files. `npm run bench -- large` moves that much real data.

const GIB = 2 ** 30;

function writeSparse(file, parts) {
  const descriptor = fs.openSync(file, 'w');
  for (const [offset, bytes] of parts) fs.writeSync(descriptor, bytes, 0, bytes.length, offset);
  fs.closeSync(descriptor);
  return file;
}

test('entries beyond 4 GiB are read by position, and appending there switches to ZIP64', needsTools, (t) => {
  const file = writeSparse(path.join(scratch(t), 'far.zip'), [[5 * GIB, zipBytes({ old: 'first' })]]);
  const zip = newZip('', { new: 'second' });
  ok(zip, zip.QuickAppend(file));
  const read = readWithPython(file);
  assert.deepEqual(
    read.map(({ text }) => text),
    ['first', 'second'],
  );
  assert.ok(read.every(({ offset, extra }) => offset >= 5 * GIB && extra.startsWith('0100')));
  assert.deepEqual(contentsOf(opened(file)), { old: 'first', new: 'second' });
});

test('offsets that wrapped at 4 GiB are restored', posixOnly, (t) => {
  const archive = rawZip([{ name: 'a', data: 'first' }]);
  const directory = archive.indexOf('PK\x01\x02');
  const parts = [
    [0, archive.subarray(0, directory)],
    [4 * GIB + directory, archive.subarray(directory)],
  ];
  const zip = opened(writeSparse(path.join(scratch(t), 'wrapped.zip'), parts));
  assert.deepEqual([contentsOf(zip), zip.HasZipFormatErrors], [{ a: 'first' }, true]);
});

test('a long stored entry has its CRC and sizes in its local header, with no descriptor', () => {
  const bytes = zipBytes({ 'long.png': noise(3 << 20) });
  assert.deepEqual(
    [6, 14, 18, 22].map((offset) => bytes.readUInt32LE(offset)),
    [0x800, crc32(noise(3 << 20)), 3 << 20, 3 << 20],
  );
});

test('far more files are zipped and unzipped than may be open at once', posixOnly, (t) => {
  const at = inside(
    writeTree(
      scratch(t),
      Object.fromEntries(Array.from({ length: 2000 }, (_, i) => [`in/${i % 200}/${i}`, `${i}`])),
    ),
  );
  const script = `
    const zip = new (require('zipwright').Zip)();
    const done = zip.NewZip('${at('a.zip')}') && zip.AppendFiles('${at('in/*')}', true) && zip.WriteZip();
    console.log(done && zip.Unzip('${at('out')}'));`;
  const limit = 48 + 8 * require('node:os').availableParallelism();
  assert.equal(
    run('sh', ['-c', `ulimit -n ${limit} && exec "$0" -e "$1"`, process.execPath, script]).toString(),
    '2000\n',
  );
});
