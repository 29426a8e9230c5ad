// No option is ignored in silence, and a harmless extra one stops nothing.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const zlib = require('node:zlib');
const zipwright = require('zipwright');
const { inChild } = require('./support/children');
const { scratch } = require('./support/files');
const { inside, zipBytes } = require('./support/zips');

const { compress, decompress, decompressSync, decompressStream, openZip, untar, unzip, zip } = zipwright;
const ENTRIES = [{ name: 'a', data: 'x'.repeat(1000) }];
const refused = (message) => ({ name: 'TypeError', message });
const exceeded = { code: 'LIMIT_EXCEEDED' };

test('a password that would be ignored is refused, and nothing is written', async (t) => {
  const at = inside(scratch(t));
  for (const key of ['pasword', 'passwrod', 'Password', 'passWord', 'passphrase', 'pwd', 'zip_password']) {
    const options = { [key]: 'hunter2' };
    await assert.rejects(
      zip(ENTRIES, at('a.zip'), options),
      refused(`zip has no option "${key}": use "password"`),
    );
    await assert.rejects(zipwright.zipBuffer(ENTRIES, options), refused(/use "password"/));
    assert.throws(() => zipwright.zipStream(ENTRIES, options), refused(/use "password"/));
    await assert.rejects(zipwright.tar(ENTRIES, at('a.tar'), options), refused(/cannot encrypt/));
    await assert.rejects(zip([{ ...ENTRIES[0], ...options }], at('a.zip')), refused(/options\.password/));
  }
  await assert.rejects(zip([{ ...ENTRIES[0], password: 'x' }], at('a.zip')), refused(/options\.password/));
  await assert.rejects(zip(ENTRIES, at('a.zip'), { encrypt: true }), refused(/use "encryption"/));
  await assert.rejects(zip(ENTRIES, at('a.zip'), { overWrite: false }), refused(/use "overwrite"/));
  await assert.rejects(compress('text', { password: 'x' }), refused(/cannot encrypt/));
  assert.throws(() => zipwright.compressStream({ password: 'x' }), refused(/cannot encrypt/));
  assert.deepEqual(fs.readdirSync(at()), []);
});

test('a limit under another name holds, or is refused with the right name', async (t) => {
  const at = inside(scratch(t));
  const archive = zipBytes({ a: ENTRIES[0].data });
  const tarball = await buffer(zipwright.tarStream(ENTRIES));
  const gzipped = zlib.gzipSync(ENTRIES[0].data);
  const readers = [
    (options) => unzip(archive, at('out'), options),
    (options) => untar(tarball, at('out'), options),
    (options) => openZip(archive, options),
    async (options) => {
      for await (const entry of zipwright.readArchive(archive, options)) await entry.read();
    },
  ];
  for (const read of readers) {
    for (const options of [{ maxOutputSize: 999 }, { limits: { maxOutputLength: 999 } }])
      await assert.rejects(read(options), exceeded);
    for (const options of [
      { limits: { maxSize: 9 } },
      { maxFileSize: 9 },
      { limits: { files: 1 } },
      { maxTotalSise: 9 },
    ])
      await assert.rejects(read(options), refused(/use limits\.maxTotalSize or limits\.maxEntrySize/));
    await assert.rejects(read({ limit: { maxTotalSize: 9 } }), refused(/use "limits"/));
  }
  for (const key of ['maxOutputLength', 'maxTotalSize', 'maxEntrySize', 'maxSize']) {
    for (const options of [{ [key]: 999 }, { limits: { [key]: 999 } }]) {
      await assert.rejects(decompress(gzipped, options), exceeded);
      assert.throws(() => decompressSync(gzipped, options), exceeded);
      await assert.rejects(buffer(decompressStream(options).end(gzipped)), exceeded);
    }
  }
  await assert.rejects(
    (await openZip(archive)).read('a', { limits: { maxEntrySize: 9 } }),
    refused(/openZip/),
  );

  const shared = { limits: { maxEntries: 5, maxTotalSize: 1000, maxOutputSize: 9 } };
  assert.equal((await unzip(archive, at('out'), shared)).bytesOut, 1000);
  assert.equal((await (await openZip(archive, shared)).read('a', shared)).length, 1000);
});

test('any other unknown option gives one process warning, and the call goes on', () => {
  const warnings = inChild(async () => {
    const { compress, decompress, openZip, zipBuffer } = require('zipwright');
    const seen = [];
    process.on('warning', ({ message }) => seen.push(message.split(':')[0]));
    for (let count = 0; count < 3; count++) {
      const options = { requestId: 7, unset: undefined };
      const text = await decompress(await compress('text', options), { maxRetries: 3 });
      const archive = await zipBuffer([{ name: 'a', data: text, date: 0 }], { password: 'p', pwd: '/srv' });
      require('node:assert').equal(
        String(await (await openZip(archive, { password: 'p' })).read('a')),
        'text',
      );
    }
    await new Promise(setImmediate);
    return seen;
  });
  assert.deepEqual(warnings, [
    'compress ignores the option "requestId"',
    'decompress ignores the option "maxRetries"',
    'zipBuffer ignores the option "pwd"',
    'an entry ignores the option "date"',
  ]);
});

test('a limit given to one read is refused under any name', async () => {
  const reader = await openZip(zipBytes({ a: 'text' }));
  for (const key of ['maxOutputSize', 'maxOutputLength', 'maxSize', 'maxEntrySize'])
    await assert.rejects(reader.read('a', { [key]: 1 }), { name: 'TypeError', message: /openZip/ });
  await reader.close();
});
