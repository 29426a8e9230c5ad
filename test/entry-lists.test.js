// Lists of entries that can be gone through only once.

const assert = require('node:assert/strict');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const { zipBuffer, zipSize, zipStream } = require('..');

test('entries that zipSize has used up do not make an empty archive', async () => {
  const list = [{ name: 'a', data: 'alpha' }];
  for (const source of [list.values(), Readable.from(list)]) {
    await zipSize(source, { level: 0 });
    await assert.rejects(buffer(zipStream(source, { level: 0 })), { code: 'EINVAL', message: /used up/ });
  }
  assert.equal(await zipSize(list, { level: 0 }), (await buffer(zipStream(list, { level: 0 }))).length);
});

test('every stream that a getter opens is closed', async () => {
  const opened = [];
  const entry = {
    name: 'a',
    get data() {
      opened.push(Readable.from(['alpha']));
      return opened.at(-1);
    },
  };
  await zipBuffer([entry]);
  assert.deepEqual(new Set(opened.map((stream) => stream.destroyed)), new Set([true]));
});
