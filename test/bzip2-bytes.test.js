// The prebuilds replace steps of libbz2 with quicker ones, which must change no byte.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { compress, decompress } = require('zipwright');
const { noise, prose } = require('./support/data');
const { needsTools, run } = require('./support/tools');

const repeated = (unit, size) => Buffer.alloc(size, unit);
const withLastByte = (bytes, last) => bytes.fill(last, bytes.length - 1);

function fibonacciWord(size) {
  let [shorter, longer] = ['a', 'ab'];
  while (longer.length < size) [shorter, longer] = [longer, longer + shorter];
  return Buffer.from(longer.slice(0, size));
}

const INPUTS = {
  'text in several blocks': prose(350_000),
  'every byte value': noise(120_000),
  'two byte values': Buffer.from(noise(70_000).map((byte) => 254 + (byte & 1))),
  'one byte': Buffer.from('a'),
  'a short block': prose(2500),
  'a pair repeated': repeated('ba', 60_000),
  'a long string three times': repeated(noise(20_000), 60_000),
  'a long string, not a whole number of times': repeated(noise(20_000), 70_001),
  'repeats but for a lesser last byte': withLastByte(repeated('cab', 60_000), 0),
  'repeats but for a greater last byte': withLastByte(repeated('cab', 60_000), 255),
  'runs that shorten to a repeated string': Buffer.alloc(255 * 12_000),
  'a Fibonacci word': fibonacciWord(75_025),
};

for (const [name, bytes] of Object.entries(INPUTS)) {
  test(`the bytes are those of the bzip2 command, and decode: ${name}`, needsTools, async () => {
    const theirs = run('bzip2', ['-1'], { input: bytes });
    assert.ok((await compress(bytes, { format: 'bzip2', level: 1 })).equals(theirs));
    assert.ok((await decompress(theirs, { format: 'bzip2' })).equals(bytes));
  });
}
