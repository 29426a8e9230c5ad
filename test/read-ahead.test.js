// Reads that come in order are decoded ahead of time, which must change nothing that a program can see.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { openZip } = require('zipwright');
const { prose } = require('./support/data');
const { scratch } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const { inside } = require('./support/zips');

const TEXT = prose(3e6);
const ENTRIES = Array.from({ length: 900 }, (_, index) => ({
  name: `${index}`,
  data: TEXT.subarray(index, index + (index === 400 ? 2e6 : index % 50 === 0 ? 0 : (index * 37) % 9000)),
  ...(index === 333 && { crc: 1 }),
}));

for (const from of ['a file', 'memory']) {
  test(`from ${from}, each entry gives its own bytes or its own failure, in any order`, async (t) => {
    const at = inside(scratch(t));
    fs.writeFileSync(at('a.zip'), rawZip(ENTRIES));
    const reader = await openZip(from === 'memory' ? fs.readFileSync(at('a.zip')) : at('a.zip'), {
      limits: { maxEntrySize: 8990 },
    });
    const expectRight = async (index) => {
      const { name, data, crc } = ENTRIES[index];
      const reading = reader.read(index % 2 ? name : reader.entries[index]);
      if (crc || data.length > 8990)
        return assert.rejects(reading, { code: crc ? 'CORRUPT' : 'LIMIT_EXCEEDED', entry: name });
      const bytes = await reading;
      assert.ok(bytes.equals(data) && bytes.buffer.byteLength === data.length, name);
      bytes.fill(0);
    };
    const all = [...ENTRIES.keys()];
    for (const order of [
      all,
      all.flatMap((index) => [index, index]),
      all.filter((index) => index % 7 === 0),
      all.slice(0, 99).reverse(),
    ])
      for (const index of order) await expectRight(index);
    const together = all.map(expectRight);
    await reader.close();
    await Promise.all(together);
    await assert.rejects(reader.read('899'), { code: 'EBADF' });
  });
}
