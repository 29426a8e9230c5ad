const assert = require('node:assert/strict');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const zlib = require('node:zlib');
const { compressStream, compressSync, openZip, zipStream } = require('zipwright');
const { noise } = require('./support/data');

// How small our own compressor makes data of few distinct parts, where a shallow search does worst.

const draws = noise(1 << 20);
let drawn = 0;
const draw = (limit) => draws[drawn++ % draws.length] % limit;
const pick = (text) => text.split(' ')[draw(text.split(' ').length)];
const several = (count, make) => Array.from({ length: count }, (_, index) => make(index));

function made(size, record) {
  const bytes = Buffer.alloc(size);
  drawn = 0;
  for (let at = 0, index = 0; at < size; index++) at += bytes.write(record(index), at, 'latin1');
  return bytes;
}

const name = () => pick('alpha beta gamma delta epsilon zeta eta theta iota kappa lambda omicron');
const frame = () =>
  `  File "/app/${name()}/${name()}.py", line ${draw(250)}, in ${name()}\n    return self.${name()}(request)\n`;
const TRACEBACKS = several(30, () => several(4 + draw(10), frame).join(''));

const RECORDS = {
  categories: () =>
    `${pick('north south east west')},${pick('toys furniture groceries')},${pick('card cash')}\n`,
  'true, false and null': () => pick('true, false, null,'),
  'indented flags': () => `        ${pick('true false')},\n`,
  'rows of 0 and 1': () => `${several(40, () => draw(2))}\n`,
  digits: () => `${draw(10)},`,
  'a counter': (index) => `${index}\n`,
  hexadecimal: () => draw(256).toString(16),
  'stack traces': () =>
    `Error\n${several(3 + draw(8), () => `    at ${pick('get put send next run')} (/srv/app/lib/router.js:7:21)\n`).join('')}`,
  'thirty tracebacks': () => `Traceback:\n${TRACEBACKS[draw(30)]}KeyError: ${draw(250)}${draw(250)}\n`,
};

function assertAsSmallAsZlib(plain) {
  const ours = compressSync(plain, { format: 'deflate' });
  assert.ok(zlib.inflateRawSync(ours).equals(plain));
  const theirs = zlib.deflateRawSync(plain).length;
  // A few bytes either way are chance.
  assert.ok(ours.length <= 1.03 * theirs + 8, `${ours.length} against ${theirs}, of ${plain.length}`);
}

for (const [kind, record] of Object.entries(RECORDS)) {
  test(`${kind}: within 3% of zlib's size, short or long`, () => {
    const plain = made(400_000, record);
    for (const size of [1024, 10_240, 65_536, plain.length]) assertAsSmallAsZlib(plain.subarray(0, size));
  });
}

test("data that changes its kind stays within 3% of zlib's size, whatever was compressed before it", () => {
  const plain = Buffer.concat(Object.values(RECORDS).map((record) => made(90_000, record)));
  const first = compressSync(plain);
  assertAsSmallAsZlib(plain.toReversed());
  assertAsSmallAsZlib(plain);
  assert.ok(compressSync(plain).equals(first));
});

test("a long period with scattered changes stays within 3% of zlib's size", () => {
  const period = noise(31_000, 1);
  const rounds = several(40, () => {
    for (let change = 0; change < 60; change++)
      period[(256 * draw(256) + draw(256)) % period.length] = draw(256);
    return Buffer.from(period);
  });
  assertAsSmallAsZlib(Buffer.concat(rounds));
});

const PERIOD = 20_000;
const periodic = Buffer.alloc((3 << 20) + PERIOD, noise(PERIOD));
// One period, and about four bytes for each of the longest matches.
const MOST = PERIOD + periodic.length / 64;

test('each piece of a long input refers to the one before, however the input is cut', async () => {
  for (const level of [1, 2, 6, 9]) {
    const whole = compressSync(periodic, { level, threads: 1 });
    assert.ok(whole.length < MOST, `${whole.length} at level ${level}`);
    assert.ok(zlib.gunzipSync(whole).equals(periodic));
    const stream = compressStream({ level });
    for (let at = 0; at < periodic.length; at += 300_001) stream.write(periodic.subarray(at, at + 300_001));
    assert.ok((await buffer(stream.end())).equals(whole));
  }
});

test("so does each piece of a ZIP's long entry, but never to another entry", async () => {
  for (const method of ['deflate', 'deflate64']) {
    const contents = [periodic.subarray(0, 3 << 20), periodic, periodic];
    const entries = contents.map((data, index) => ({ name: `${index}`, data }));
    const reader = await openZip(await buffer(zipStream(entries, { method })));
    for (const [index, entry] of [...reader.entries].entries()) {
      assert.ok(entry.compressedSize < MOST, `${entry.compressedSize} with ${method}`);
      assert.ok((await reader.read(entry)).equals(contents[index]));
    }
    await reader.close();
  }
});
