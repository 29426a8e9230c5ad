const assert = require('node:assert/strict');
const { test } = require('node:test');
const { brotliCompressSync, brotliDecompressSync, deflateSync, inflateSync } = require('node:zlib');
const { defineCodec, deltaCodec, transforms } = require('zipwright/delta');
const { centsCodec, failure, timestamps } = require('./support/delta');

test('plain arrays of numbers and of bigints come back as they were', async () => {
  const times = [...timestamps(70_000)];
  for (const list of [
    [1, 2, 3],
    [0.1, -0, Number.NaN, Number.POSITIVE_INFINITY, Number.MAX_VALUE, 2 ** 53],
    [-(2n ** 63n), 2n ** 63n - 1n],
    [0n, 2n ** 64n - 1n],
    [],
    times,
    times.map(Number),
  ]) {
    assert.deepEqual(deltaCodec.decode(deltaCodec.encode(list)), list);
    assert.deepEqual(
      await deltaCodec.decodeAsync(await deltaCodec.encodeAsync(list, { numBlocks: 3 })),
      list,
    );
  }
  assert.ok(deltaCodec.encode(times.map(Number)).length < times.length / 2);
  assert.deepEqual(centsCodec.decode(centsCodec.encode([19.99, 20.05])), [19.99, 20.05]);
  assert.throws(() => centsCodec.encode([19.999]), failure('EINVAL'));
  assert.throws(() => deltaCodec.encode([10, 25], { granularity: 10 }), failure('EINVAL'));
});

test('a plain array that would not come back is refused, naming the item', () => {
  for (const list of [[1, 2n], [1n, 2], [1, null], [1, new Date()], Object.assign([1], { length: 2 })])
    assert.throws(() => deltaCodec.encode(list), { name: 'TypeError', message: /list\[1\]/ });
  for (const list of [
    [0n, 2n ** 64n],
    [2n ** 63n, -1n],
    [0n, -(2n ** 63n) - 1n],
  ])
    assert.throws(() => deltaCodec.encode(list), { name: 'RangeError', message: /list\[1\]/ });
});

test('a custom finisher compresses each block, at the level asked for', async () => {
  const levels = new Set();
  const codec = defineCodec({
    name: 'brotli',
    finisher: {
      encode: (bytes, level) => levels.add(level) && brotliCompressSync(bytes),
      decode: (bytes, size) => brotliDecompressSync(bytes, { maxOutputLength: size }),
    },
  });
  const list = timestamps(3000);
  const frame = await codec.encodeAsync(list, { numBlocks: 3, level: 'optimal' });
  const unfinished = codec.encode(list, { numBlocks: 3, level: 'none' });
  assert.deepEqual([...levels], ['optimal']);
  assert.ok(frame.length < unfinished.length / 2);
  for (const bytes of [frame, unfinished]) assert.deepEqual(await codec.decodeAsync(bytes), list);
  assert.deepEqual(codec.decode(codec.encode([])), []);
  assert.throws(() => defineCodec({ name: 'brotli' }).decode(frame), failure('CORRUPT', /custom finisher/));
  const changed = defineCodec({ name: 'brotli', finisher: { encode: Buffer.of, decode: (bytes) => bytes } });
  assert.throws(() => changed.decode(frame), failure('CORRUPT', /finisher/));
});

test('a finisher that loses data or returns no bytes is refused', () => {
  const encodeWith = (encode, decode) =>
    defineCodec({ name: 'x', finisher: { encode, decode } }).encode([1, 2]);
  const deflate = (bytes) => deflateSync(bytes);
  assert.throws(() => encodeWith(deflate, (bytes) => inflateSync(bytes).subarray(1)), failure('EINVAL'));
  assert.throws(() => encodeWith(String, Buffer.from), /encode must return a Uint8Array/);
  assert.throws(() => encodeWith(deflate), /encode and decode functions/);
});

test('a custom transform is given the granularity and monotonicity, for decoding too', () => {
  const seen = [];
  const noting = (method) => (values, options) => seen.push(options) && transforms.delta[method](values);
  const define = () =>
    defineCodec({ name: 'noting', transform: { encode: noting('encode'), decode: noting('decode') } });
  for (const [list, options, granularity, monotonicity] of [
    [Int32Array.of(10, 30), {}, null, 'none'],
    [Int32Array.of(10, 30), { granularity: 10n, monotonicity: 'increasing' }, 10, 'nonDecreasing'],
    [[30n, 10n], { granularity: 10, monotonicity: 'nonIncreasing' }, 10n, 'nonIncreasing'],
    [[0.5, 1.25], { granularity: 0.25 }, 0.25, 'none'],
    [Uint8Array.of(4, 8), { granularity: 0 }, 0, 'none'],
  ]) {
    assert.deepEqual(define().decode(define().encode(list, options)), list);
    assert.deepEqual(seen.splice(0), Array(3).fill({ granularity, monotonicity }));
  }
});

test('an unknown option gives one warning, and the call goes on', (t) => {
  const { mock } = t.mock.method(process, 'emitWarning', () => {});
  for (let round = 0; round < 2; round++)
    assert.deepEqual(deltaCodec.decode(deltaCodec.encode([1], { granularty: 1 }), { maxLen: 0 }), [1]);
  assert.deepEqual(
    mock.calls.map((call) => /granularty|maxLen\b/.exec(call.arguments[0])[0]),
    ['granularty', 'maxLen'],
  );
});
