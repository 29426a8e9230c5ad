const assert = require('node:assert/strict');
const { defineCodec, deltaCodec, transforms, ZipwrightError } = require('zipwright/delta');
const { noise } = require('./data');
const { isBuiltIn } = require('./features');

/** Milliseconds that rise by 1 to 4 whole seconds. */
function timestamps(length) {
  let time = 1_700_000_000_000n;
  return BigInt64Array.from(noise(length), (byte) => {
    time += BigInt(1000 * (1 + (byte % 4)));
    return time;
  });
}

function bitsOf(list) {
  const array = Array.isArray(list) ? Float64Array.from(list, (date) => date.getTime()) : list;
  return Buffer.from(array.buffer, array.byteOffset, array.byteLength);
}

function assertSameList(actual, expected) {
  assert.equal(actual.constructor, expected.constructor);
  assert.ok(bitsOf(actual).equals(bitsOf(expected)), 'the values differ');
}

/** For `assert.throws` and `assert.rejects`. */
function failure(code, message = /./) {
  return (error) => {
    assert.ok(error instanceof ZipwrightError, error);
    assert.equal(error.code, code, error.message);
    assert.match(error.message, message);
    return true;
  };
}

const centsCodec = defineCodec({
  name: 'test.cents',
  transform: {
    ...transforms.delta,
    Float64Array: {
      encode: (prices) =>
        transforms.delta.encode(Int32Array.from(prices, (price) => Math.round(price * 100))),
      decode: (steps) => Float64Array.from(transforms.delta.decode(steps), (cents) => cents / 100),
    },
  },
});

const series = (length, valueAt) => Array.from({ length }, (_, index) => valueAt(index));
const wavy = series(200, (index) => 3 * index + (index % 3));
const prices = Float64Array.from(wavy, (cents) => (1999 + cents) / 100);
const INTEGER_ARRAYS = [
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
];
const FINISHERS = ['deflate', 'zlib', 'gzip', 'bzip2', 'zstd', 'xz', 'lzma', 'lzw', 'none'].filter(isBuiltIn);

/** The codec, list and options behind each frame in delta-frames.json. Add cases; never change one. */
const STORED_CASES = {
  ...Object.fromEntries(
    [...INTEGER_ARRAYS, Float32Array, Float64Array, Buffer].map((kind) => [
      kind.name,
      [deltaCodec, kind.from(wavy)],
    ]),
  ),
  ...Object.fromEntries(
    FINISHERS.map((finisher) => [
      `finisher ${finisher}`,
      [defineCodec({ name: finisher, finisher }), Int32Array.from(wavy)],
    ]),
  ),
  ...Object.fromEntries(
    Object.entries(transforms).map(([name, transform]) => [
      `transform ${name}`,
      [defineCodec({ name, transform }), Int32Array.from(wavy.slice(0, 40))],
    ]),
  ),
  empty: [deltaCodec, new Int32Array(0)],
  plain: [deltaCodec, Float64Array.of(Number.POSITIVE_INFINITY, -0, Math.PI)],
  extremes: [
    deltaCodec,
    BigInt64Array.from(series(40, (index) => (index % 2 ? 2n ** 63n - 1n : -(2n ** 63n)))),
  ],
  falling: [
    deltaCodec,
    BigUint64Array.from(wavy, (step) => 2n ** 64n - 1n - BigInt(step)),
    { monotonicity: 'nonIncreasing' },
  ],
  blocks: [deltaCodec, timestamps(100), { numBlocks: 3, granularity: 0, monotonicity: 'nonDecreasing' }],
  dates: [deltaCodec, wavy.map((second) => new Date(1000 * (second - 300))), { granularity: 1000 }],
  prices: [deltaCodec, prices, { granularity: 0, level: 'optimal' }],
  custom: [centsCodec, prices],
};

module.exports = { assertSameList, centsCodec, FINISHERS, failure, INTEGER_ARRAYS, STORED_CASES, timestamps };
