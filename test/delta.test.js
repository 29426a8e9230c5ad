const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { test } = require('node:test');
const { runInNewContext } = require('node:vm');
const { gzipSync } = require('node:zlib');
const fc = require('fast-check');
const { defineCodec, deltaCodec, transforms } = require('zipwright/delta');
const { noise } = require('./support/data');
const {
  assertSameList,
  centsCodec,
  FINISHERS,
  failure,
  INTEGER_ARRAYS,
  timestamps,
} = require('./support/delta');
const { isBuiltIn } = require('./support/features');
const { onWindows } = require('./support/tools');

const SEEDED = { seed: 1951, numRuns: 400 };
const ARRAYS = [...INTEGER_ARRAYS, BigInt64Array, BigUint64Array, Float32Array, Float64Array];
if (globalThis.Float16Array) ARRAYS.push(globalThis.Float16Array);

const long = { maxLength: 300, size: 'max' };
// Repeating a few values makes a list compressible, so that its blocks are not simply stored.
const repeated = (list) =>
  list.constructor.from({ length: 20 * list.length }, (_, at) => list[at % list.length]);
const anyBits = fc
  .tuple(fc.constantFrom(...ARRAYS), fc.uint8Array({ minLength: 64, maxLength: 64 }))
  .map(([Kind, bytes]) => new Kind(new Uint8Array(Buffer.concat(Array(10).fill(bytes))).buffer));
const anyList = fc.oneof(
  anyBits,
  fc.oneof(fc.int8Array(), fc.uint32Array(), fc.bigInt64Array(), fc.bigUint64Array()).map(repeated),
  fc.oneof(fc.float32Array(), fc.float64Array()).map(repeated),
  fc.array(fc.integer(), long).map((cents) => Float64Array.from(cents, (cent) => cent / 100)),
  fc.array(fc.date({ noInvalidDate: false }), long),
  fc.uint8Array(long).map((bytes) => Buffer.from(bytes)),
);
const anyOptions = fc.record(
  {
    numBlocks: fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 500 })),
    level: fc.constantFrom('none', 'fastest', 'optimal'),
    granularity: fc.constantFrom(0, 0n, null),
    monotonicity: fc.constantFrom('none', 'nonDecreasing', 'nonIncreasing'),
  },
  { requiredKeys: [] },
);
const inJavaScript = ({ encode, decode }) => ({
  encode: (list) => encode(list),
  decode: (list) => decode(list),
});
const anyCodec = fc
  .constantFrom(...Object.values(transforms), ...Object.values(transforms).map(inJavaScript))
  .map((transform) => defineCodec({ name: 'any', transform }));

function roundTrip(list, options, codec = deltaCodec) {
  const frame = codec.encode(list, options);
  assertSameList(codec.decode(frame), list);
  return frame.length;
}

test('any list comes back bit for bit', () => {
  const comesBack = (list, options, codec) => assertSameList(codec.decode(codec.encode(list, options)), list);
  fc.assert(fc.property(anyList, anyOptions, anyCodec, comesBack), SEEDED);
});

test('the async twins give the same results', async () => {
  const agree = async (list, options, codec) => {
    const frame = await codec.encodeAsync(list, options);
    assert.deepEqual(frame, codec.encode(list, options));
    assertSameList(await codec.decodeAsync(frame), list);
  };
  await fc.assert(fc.asyncProperty(anyList, anyOptions, anyCodec, agree), { ...SEEDED, numRuns: 40 });
});

test('empty lists, views, special floats and arrays of another realm', () => {
  for (const Kind of [...ARRAYS, Array]) roundTrip(new Kind(0));
  roundTrip(timestamps(100).subarray(7, 60));
  roundTrip(repeated(Float64Array.of(0, -0, 1, Number.NaN, Number.MIN_VALUE, 2 ** 63)), { granularity: 0 });
  roundTrip(repeated(Float64Array.of(0, -0, 1)));
  assertSameList(
    deltaCodec.decode(deltaCodec.encode(runInNewContext('Int16Array.of(1, 2)'))),
    Int16Array.of(1, 2),
  );
  const frame = deltaCodec.encode(Int16Array.of(1, 2));
  assertSameList(deltaCodec.decode(new Uint8Array(frame).buffer), Int16Array.of(1, 2));
});

test('every finisher works at every level, under any usual spelling', () => {
  const list = timestamps(2000);
  for (const finisher of [...FINISHERS, 'BZip2', 'bz2', 'deflate-raw', 'stored'].filter(isBuiltIn)) {
    const codec = defineCodec({ name: 'finished', finisher });
    const [none, ...others] = ['none', 'fastest', 'optimal'].map((level) =>
      roundTrip(list, { level }, codec),
    );
    for (const size of others) assert.equal(size < none, !['none', 'stored'].includes(finisher), finisher);
  }
});

test('timestamps come to under a quarter of their gzip, and noise hardly grows', () => {
  const list = timestamps(70_000);
  assert.ok(4 * roundTrip(list, { level: 'optimal' }) < gzipSync(list).length);
  assert.ok(roundTrip(new BigInt64Array(new Uint8Array(noise(8000)).buffer)) <= 8000 + 33);
});

test('granularity is found, or used when given', () => {
  const cents = Array.from(noise(500), (byte) => 1999 + (byte % 50));
  const cases = [
    [timestamps(500), 1000n],
    [Int32Array.from(cents, (cent) => (cent - 2020) * 500), 500],
    [Array.from(cents, (cent) => new Date(cent * 60_000)), 60_000],
    [Float64Array.from(cents, (cent) => cent / 100), 0.01],
    [Float32Array.from(cents, (cent) => cent / 100), 0.01],
    [Float64Array.from(cents, (cent) => cent / 4), 0.25],
  ];
  for (const [list, unit] of cases) {
    assert.ok(roundTrip(list, { level: 'none' }) > 900);
    for (const granularity of [0, unit]) assert.ok(roundTrip(list, { level: 'none', granularity }) < 700);
  }
  roundTrip(
    Float64Array.from(cents, (cent) => cent * 0.01),
    { granularity: 0.01 },
  );
});

test('a granularity that would lose data fails, naming the value', () => {
  const lossy = failure('EINVAL', /would lose data.*index 3 /);
  const custom = defineCodec({ name: 'custom', transform: inJavaScript(transforms.xor) });
  for (const codec of [deltaCodec, custom]) {
    const options = { granularity: 10, numBlocks: 2 };
    roundTrip(Int32Array.of(-10, 0, 30, 50), options, codec);
    assert.throws(() => codec.encode(Int32Array.of(-10, 0, 30, -41), options), lossy);
    assert.throws(
      () =>
        codec.encode(
          [0, 10, 20, 31].map((time) => new Date(time)),
          options,
        ),
      lossy,
    );
    for (const odd of [0.5, -0, Number.NaN, Number.POSITIVE_INFINITY]) {
      assert.throws(() => codec.encode(Float64Array.of(10, 20, 30, odd), options), lossy);
    }
  }
});

test('a right monotonicity saves space, and a wrong one costs nothing', () => {
  const rising = Int32Array.from({ length: 500 }, (_, index) => index * 100);
  const size = (list, monotonicity) => roundTrip(list, { level: 'none', monotonicity });
  for (const hint of ['nonDecreasing', 'non-decreasing', 'NonDecreasing', 'increasing']) {
    assert.ok(size(rising, hint) < 0.6 * size(rising));
  }
  assert.ok(size(rising.toReversed(), 'non_increasing') < 0.6 * size(rising));
  assert.equal(size(rising, 'nonIncreasing'), size(rising));
});

test('the supplied transforms can be called', () => {
  const list = Int8Array.of(1, 3, 6, -128);
  assert.deepEqual(transforms.none.encode(list), list);
  assert.deepEqual(transforms.delta.encode(list), Int8Array.of(1, 2, 3, 122));
  assert.deepEqual(transforms.deltaOfDelta.encode(list), Int8Array.of(1, 1, 1, 119));
  assert.deepEqual(transforms.xor.encode(list), Int8Array.of(1, 2, 5, -122));
});

test('an override applies to its own kind of list only', () => {
  const prices = Float64Array.from(noise(500), (byte) => (1999 + (byte % 50)) / 100);
  assert.ok(3 * roundTrip(prices, { level: 'none' }, centsCodec) < roundTrip(prices, { level: 'none' }));
  const others = Float32Array.from(prices, Math.sqrt);
  assert.equal(roundTrip(others, {}, centsCodec), roundTrip(others));
});

test('a custom transform may work in place, but may not lose data', async () => {
  const reversing = { encode: (list) => list.reverse(), decode: (list) => list.reverse() };
  const list = timestamps(100);
  roundTrip(list, { numBlocks: 3 }, defineCodec({ name: 'reversing', transform: reversing }));
  assertSameList(list, timestamps(100));
  assert.throws(() => centsCodec.encode(Float64Array.of(0.001)), failure('EINVAL', /would lose data/));

  const define = (encode) => defineCodec({ name: 'broken', transform: { encode, decode: (same) => same } });
  assert.throws(() => define(() => [1]).encode(list), TypeError);
  assert.throws(() => define((values) => values.subarray(1)).encode(list), failure('EINVAL'));
  await assert.rejects(define(() => assert.fail('its own error')).encodeAsync(list), /its own error/);
});

test('the event loop turns between the blocks of an async call', async () => {
  let turns = 0;
  const countTurn = () => {
    turns++;
    ticker = setImmediate(countTurn);
  };
  let ticker = setImmediate(countTurn);
  const turnsSeen = new Set();
  const note = (values) => {
    turnsSeen.add(turns);
    return values;
  };
  const codec = defineCodec({ name: 'noting', transform: { encode: note, decode: note } });
  const list = Uint16Array.from({ length: 20 * 65_536 }, (_, index) => index);
  try {
    assertSameList(await codec.decodeAsync(await codec.encodeAsync(list, { numBlocks: 2 })), list);
  } finally {
    clearImmediate(ticker);
  }
  // On Windows one turn may take several completions.
  assert.ok(turnsSeen.size >= (onWindows ? 5 : 40), String(turnsSeen.size));
});

test('wrong types and ranges are refused', async () => {
  const list = Int32Array.of(1);
  assert.throws(() => deltaCodec.decode([1, 2]), TypeError);
  for (const wrong of [undefined, 'text', [1, '2'], [new Date(), null], new DataView(list.buffer)]) {
    assert.throws(() => deltaCodec.encode(wrong), TypeError);
    assert.throws(() => deltaCodec.decode(wrong), TypeError);
    await assert.rejects(deltaCodec.encodeAsync(wrong), TypeError);
    await assert.rejects(deltaCodec.decodeAsync(wrong), TypeError);
  }
  for (const options of [
    null,
    { numBlocks: '2' },
    { level: 9 },
    { granularity: '1' },
    { monotonicity: 'up' },
  ]) {
    assert.throws(() => deltaCodec.encode(list, options), TypeError);
  }
  for (const options of [
    { numBlocks: 0 },
    ...[-1, 0.5, Number.NaN, 2 ** 64].map((granularity) => ({ granularity })),
  ]) {
    assert.throws(() => deltaCodec.encode(list, options), RangeError);
  }
  const wrongParts = [
    { name: '' },
    { finisher: 'rar' },
    { transform: {} },
    { transform: { ...transforms.xor, Date: 1 } },
  ];
  for (const part of wrongParts) assert.throws(() => defineCodec({ name: 'wrong', ...part }), TypeError);
});

test('codecs are frozen, importable by name, and not loaded by the package root', async () => {
  assert.ok([deltaCodec, centsCodec, transforms, transforms.delta].every(Object.isFrozen));
  assert.equal((await import('zipwright/delta')).deltaCodec, deltaCodec);
  const program = `require('zipwright'); require.resolve('zipwright/delta') in require.cache`;
  assert.equal(
    execFileSync(process.execPath, ['-p', program], { cwd: __dirname, encoding: 'utf8' }).trim(),
    'false',
  );
});
