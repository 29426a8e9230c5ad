// Messages stay short and name the cause, whatever the input holds.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const {
  decompressFile,
  Gzip,
  openZip,
  readArchive,
  tarStream,
  untar,
  unzip,
  Zip,
  zipBuffer,
} = require('zipwright');
const { noise } = require('./support/data');
const { scratch } = require('./support/files');
const { pax, tarOf } = require('./support/tar');
const { posixOnly } = require('./support/tools');

const CLI = path.join(__dirname, '..', require('../package.json').bin.zipwright);
const LONGEST_MESSAGE = 1000;
const LONG_NAME = 'n'.repeat(1_000_000);

function isShort(pattern, most = LONGEST_MESSAGE) {
  return ({ message }) => {
    assert.ok(message.length < most, `${message.length} characters`);
    assert.match(message, pattern);
    return true;
  };
}

async function archives() {
  const entries = (size) => [{ name: 'a', data: noise(size) }];
  return Promise.all([
    zipBuffer(entries(9)),
    zipBuffer(entries(50_000)),
    buffer(tarStream(entries(50_000), { format: 'gzip' })),
  ]);
}

test('an archive that is given as a string is not copied into the message', posixOnly, async (t) => {
  const out = path.join(scratch(t), 'out');
  const check = isShort(/a string is always a path/);
  for (const bytes of await archives()) {
    for (const text of ['utf8', 'latin1', 'base64'].map((encoding) => bytes.toString(encoding))) {
      for (const read of [openZip, (it) => readArchive(it).next()]) await assert.rejects(read(text), check);
      for (const extract of [unzip, untar, decompressFile]) await assert.rejects(extract(text, out), check);
      const [zip, gzip] = [new Zip(), new Gzip()];
      assert.deepEqual([zip.OpenZip(text), gzip.UncompressFile(text, out)], [false, false]);
      for (const { LastErrorText } of [zip, gzip]) isShort(/always a path/, 4000)({ message: LastErrorText });
    }
  }
  await assert.rejects(openZip(out), (error) => !/always a path/.test(error.message));
});

test('an archive that comes through a stream with an encoding is refused for that', async (t) => {
  const [bytes] = await archives();
  const check = isShort(/is a string: read the stream with no encoding/);
  for (const encoding of ['utf8', 'latin1', 'base64']) {
    const text = () => Readable.from([bytes], { objectMode: false }).setEncoding(encoding);
    for (const extract of [unzip, untar]) await assert.rejects(extract(text(), scratch(t)), check);
    await assert.rejects(readArchive(text()).next(), check);
    await assert.rejects(openZip({ size: bytes.length, read: text }), check);
  }
});

test('a name of a megabyte is shortened in messages, and whole in the error', posixOnly, async (t) => {
  const named = (name, entry) => tarOf(pax({ path: name }), { name: 'short', ...entry });
  const check = isShort(/characters left out/);
  const folder = scratch(t);
  await assert.rejects(untar(named(LONG_NAME), folder), (error) => check(error) && error.entry === LONG_NAME);
  await assert.rejects(untar(named(`../${LONG_NAME}`), folder), check);
  await assert.rejects(zipBuffer([{ name: LONG_NAME, data: '' }]), check);
  await assert.rejects(zipBuffer([{ name: LONG_NAME, data: '', path: 'a' }]), check);
  const reader = await openZip(await zipBuffer([]));
  await assert.rejects(reader.read(LONG_NAME), check);
  await reader.close();

  // The first is refused, and the second is a pipe, which is skipped.
  for (const archive of [named(LONG_NAME), named(LONG_NAME, { type: '6' })]) {
    const file = path.join(folder, 'a.tar.gz');
    fs.writeFileSync(file, require('node:zlib').gzipSync(archive));
    check({
      message: spawnSync(process.execPath, [CLI, 'untar', file, '-C', folder], { encoding: 'utf8' }).stderr,
    });
    const gzip = new Gzip();
    gzip.UnTarGz(file, folder, true);
    isShort(/characters left out/, 2000)({ message: gzip.LastErrorText });
  }
});
