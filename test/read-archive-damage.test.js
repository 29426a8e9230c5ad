const assert = require('node:assert/strict');
const { test } = require('node:test');
const { readArchive, Zip } = require('zipwright');
const { rawZip } = require('./support/raw-zip');

const ENTRIES = [
  { name: 'a', data: 'first' },
  { name: 'b', data: 'second', method: 8 },
];
const DAMAGE_CODES = /^(CORRUPT|NOT_AN_ARCHIVE|UNSUPPORTED|PASSWORD_REQUIRED)$/;

async function frontToBack(bytes) {
  const found = [];
  for await (const entry of readArchive(bytes)) found.push([entry.name, String(await entry.read())]);
  return found;
}

test('a damaged archive gives its own entries or an error, and passes only if it also opens as a file', async () => {
  const zip = new Zip();
  for (const descriptor of [undefined, 'signed', 'bare']) {
    const sound = rawZip(ENTRIES.map((entry) => ({ ...entry, descriptor })));
    for (let at = 0; at < sound.length; at++) {
      const bytes = Buffer.from(sound).fill(sound[at] ^ (1 << (at % 8)), at, at + 1);
      const found = await frontToBack(bytes).catch((error) =>
        assert.match(error.code, DAMAGE_CODES, error.stack),
      );
      if (!found) continue;
      const expected = ENTRIES.map(({ name, data }) => [name, data]);
      assert.deepEqual(found, expected, `${descriptor}, byte ${at}`);
      assert.ok(zip.OpenFromMemory(bytes), `${descriptor}, byte ${at}`);
      assert.equal(zip.NumEntries, 2);
    }
  }
});
