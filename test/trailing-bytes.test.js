// What follows the last stream: padding, junk, or data that must not be lost.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const zlib = require('node:zlib');
const zipwright = require('zipwright');
const { noise, pieces, prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { isBuiltIn } = require('./support/features');
const { scratch } = require('./support/files');
const { inside, ok } = require('./support/zips');

const { Compression, compressSync, decompress, decompressFile, decompressStream, decompressSync, Gzip } =
  zipwright;

const PLAIN = prose(3000);
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

/** Each way of the promise API to decompress `bytes`, giving the output and what it warned of. */
function promiseForms(t, bytes, format) {
  const at = inside(scratch(t));
  fs.writeFileSync(at('in'), bytes);
  const chunks = () => pieces(bytes, 97);
  const listening = (form) => async () => {
    const reasons = [];
    return [await form({ format, onWarning: ({ reason }) => reasons.push(reason) }), reasons];
  };
  return [
    listening((options) => decompressSync(bytes, options)),
    listening((options) => decompress(bytes, options)),
    listening((options) => buffer(Readable.from(chunks()).pipe(decompressStream(options)))),
    async () => {
      const { warnings } = await decompressFile(at('in'), at('out'), { format });
      for (const { name } of warnings) assert.equal(name, at('in'));
      return [fs.readFileSync(at('out')), warnings.map(({ reason }) => reason)];
    },
  ];
}

/** Each way of the classes, as the object and a call on it that gives the output. */
function classForms(t, bytes, format) {
  const at = inside(scratch(t));
  fs.writeFileSync(at('in'), bytes);
  const written = (succeeded) => (succeeded ? fs.readFileSync(at('out')) : null);
  const object = format === 'gzip' ? new Gzip() : Object.assign(new Compression(), { Algorithm: format });
  const calls =
    format === 'gzip'
      ? [
          () => object.UncompressMemory(bytes),
          () => object.UncompressFileToMem(at('in')),
          () => written(object.UncompressFile(at('in'), at('out'))),
        ]
      : [
          () => object.DecompressBytes(bytes),
          () => written(object.DecompressFile(at('in'), at('out'))),
          () => {
            const first = object.BeginDecompressBytes(bytes);
            const last = first && object.EndDecompressBytes();
            return last && join(first, last);
          },
        ];
  return calls.map((call) => [object, call]);
}

async function assertRead(t, bytes, format, reasons) {
  for (const form of promiseForms(t, bytes)) assert.deepEqual(await form(), [PLAIN, reasons]);
  for (const [object, call] of classForms(t, bytes, format)) {
    assert.deepEqual(ok(object, call()), PLAIN);
    assert.deepEqual(object.LastErrorText.match(/(?<=warning: ).*/g) ?? [], reasons);
  }
}

async function assertRefused(t, bytes, format, fact) {
  for (const form of promiseForms(t, bytes, format))
    await assert.rejects(form, { code: 'CORRUPT', message: new RegExp(fact) });
  for (const [object, call] of classForms(t, bytes, format)) {
    assert.equal(call(), null);
    assertFailed(object, 'CORRUPT', fact);
  }
}

for (const format of ['zlib', 'gzip', 'bzip2'].filter(isBuiltIn)) {
  const packed = compressSync(PLAIN, { format });

  test(`${format}: zeros are padding, and other junk is ignored with a warning`, async (t) => {
    await assertRead(t, packed, format, []);
    await assertRead(t, join(packed, Buffer.alloc(512)), format, []);
    await assertRead(t, join(packed, '\n'), format, [`ignored 1 byte after the end of the ${format} data`]);
    await assertRead(t, join(packed, noise(5000)), format, [
      `ignored 5000 bytes after the end of the ${format} data`,
    ]);
  });

  test(`${format}: compressed data behind a gap is not dropped`, async (t) => {
    await assertRefused(t, join(packed, '\r\n', packed), format, 'would be lost');
    await assertRefused(t, join(packed, Buffer.alloc(1000), packed), format, 'would be lost');
    await assertRefused(t, join(packed, noise(1000), zlib.gzipSync('more')), format, 'would be lost');
  });
}

test('zlib with junk gives what node:zlib gives, but a second stream is refused', async (t) => {
  const packed = zlib.deflateSync(PLAIN);
  assert.deepEqual(decompressSync(join(packed, 'junk\r\n')), zlib.inflateSync(join(packed, 'junk\r\n')));
  await assertRefused(t, join(packed, packed), 'zlib', 'would be lost');
});

test('a later member whose signature is wiped out is refused', async (t) => {
  for (const [format, wiped] of [
    ['gzip', 2],
    ['bzip2', 20],
  ].filter(([format]) => isBuiltIn(format))) {
    const packed = compressSync(PLAIN, { format });
    await assertRefused(t, join(packed, Buffer.from(packed).fill(0, 0, wiped)), format, 'would be lost');
  }
});

test('bare deflate allows nothing after it, and names zlib or gzip data given in its place', async (t) => {
  await assertRefused(t, join(zlib.deflateRawSync(PLAIN), '\n'), 'deflate', 'follow the end');
  await assertRefused(t, zlib.deflateSync(PLAIN), 'deflate', 'looks like zlib data');
  await assertRefused(t, zlib.gzipSync(PLAIN), 'deflate', 'looks like gzip data');
});
