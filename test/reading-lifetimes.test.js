// What the reading functions do with a source that the caller goes on to reuse, or that is not read to its end.

const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { PassThrough } = require('node:stream');
const { test } = require('node:test');
const { extract, openArchive, readArchive } = require('zipwright');
const { ARCHIVERS } = require('./support/archives');
const { noise } = require('./support/data');
const { scratch } = require('./support/files');

for (const [kind, archiveOf] of Object.entries(ARCHIVERS)) {
  test(`${kind}: bytes are copied when the call begins`, async (t) => {
    const [bytes, folder] = [archiveOf({ f: 'alice' }), scratch(t)];
    const [entries, opening, extracting] = [readArchive(bytes), openArchive(bytes), extract(bytes, folder)];
    archiveOf({ f: 'bobby' }).copy(bytes);
    const found = [];
    for await (const entry of entries) found.push(await entry.read());
    const reader = await opening;
    found.push(await reader.read('f').finally(() => reader.close()));
    await extracting;
    assert.equal(String([...found, fs.readFileSync(path.join(folder, 'f'))]), 'alice,alice,alice');
  });

  test(`${kind}: readArchive destroys its stream however it is dropped`, async () => {
    const ways = [
      (entries) => entries.return(),
      (entries) => entries.throw(new Error('enough')).catch(() => {}),
      (_, stopper) => stopper.abort(),
      (entries, stopper) => entries.next().then(() => stopper.abort()),
      (entries) => entries.next().then(() => entries.return()),
    ];
    for (const drop of ways) {
      const [source, stopper] = [new PassThrough(), new AbortController()];
      const closed = once(source, 'close').catch(() => {});
      source.write(archiveOf({ a: 'x', b: noise(2000) }));
      await drop(readArchive(source, { signal: stopper.signal }), stopper);
      await closed;
      assert.ok(source.destroyed);
    }
  });
}
