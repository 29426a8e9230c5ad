const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { once } = require('node:events');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const zlib = require('node:zlib');
const { compressStream, compressSync, decompressStream, decompressSync, features } = require('zipwright');
const { noise, prose } = require('./support/data');
const { onWindows } = require('./support/tools');

const { Z_FINISH, Z_FULL_FLUSH, Z_NO_FLUSH, Z_SYNC_FLUSH } = zlib.constants;
const ZLIB_READERS = { gzip: zlib.gunzipSync, zlib: zlib.inflateSync, deflate: zlib.inflateRawSync };
const PROGRAMS = { bzip2: features.bzip2, xz: features.lzma, zstd: features.zstd };
const MESSAGES = [
  Buffer.from('a'),
  prose(300),
  Buffer.alloc(0),
  prose(1 << 20, 1),
  noise(20_000),
  prose(9, 2),
];

/** A stream whose `send` writes, flushes, and gives the output that came of it. */
function sender(options) {
  const stream = compressStream(options);
  const chunks = [];
  stream.on('data', (chunk) => chunks.push(chunk));
  const send = (message, kind) =>
    new Promise((resolve, reject) => {
      const start = chunks.length;
      stream.write(message);
      stream.flush(kind, (error) => (error ? reject(error) : resolve(Buffer.concat(chunks.slice(start)))));
    });
  const end = async () => {
    await once(stream.end(), 'end');
    return Buffer.concat(chunks);
  };
  return { stream, send, end, sent: () => Buffer.concat(chunks) };
}

for (const [format, read] of Object.entries(ZLIB_READERS)) {
  test(`after each flush of ${format}, zlib decodes all that was written`, async () => {
    for (const level of [0, 1, 6, 8]) {
      const { send, end, sent } = sender({ format, level });
      for (const [index, message] of MESSAGES.entries()) {
        assert.equal((await send(message)).subarray(-4).toString('hex'), '0000ffff');
        const expected = Buffer.concat(MESSAGES.slice(0, index + 1));
        assert.ok(read(sent(), { finishFlush: Z_SYNC_FLUSH }).equals(expected));
      }
      assert.ok(read(await end()).equals(Buffer.concat(MESSAGES)));
    }
  });
}

for (const format of [...Object.keys(ZLIB_READERS), ...Object.keys(PROGRAMS)]) {
  const skip = PROGRAMS[format] === false && 'not in this build';

  test(`decompressStream hands over flushed ${format} without further input`, { skip }, async () => {
    for (const options of [{ format }, ...(format === 'deflate' ? [] : [{}])]) {
      const { stream, send, end } = sender({ format, level: 1 });
      const receiver = decompressStream(options);
      const chunks = [];
      receiver.on('data', (chunk) => chunks.push(chunk));
      stream.on('data', (chunk) => receiver.write(chunk));
      for (const message of MESSAGES) {
        await send(message);
        await new Promise((resolve) => receiver.write('', resolve));
        assert.ok(Buffer.concat(chunks.splice(0)).equals(message), `a message of ${message.length} bytes`);
      }
      const whole = await end();
      await once(receiver.end(), 'end');
      if (!(format in PROGRAMS) || onWindows) continue;
      const plain = execFileSync(format, ['-dc'], { input: whole, maxBuffer: 1 << 24 });
      assert.ok(plain.equals(Buffer.concat(MESSAGES)));
    }
  });

  test(`${format} that is flushed with no input is still sound`, { skip }, async () => {
    const { send, end } = sender({ format });
    await send('');
    assert.equal(decompressSync(await end(), { format }).length, 0);
  });
}

test('matches reach back across flushes at every level, but not across a full one', async () => {
  const message = noise(17_000);
  for (let level = 1; level <= 9; level++) {
    const { send } = sender({ format: 'deflate', level });
    await send(message);
    await send('between');
    assert.ok((await send(message, Z_FULL_FLUSH)).length < 500, `level ${level}`);
    assert.deepEqual(zlib.inflateRawSync(await send(message), { finishFlush: Z_SYNC_FLUSH }), message);
  }
});

test('flushes keep their order among writes that are not waited for, on any number of threads', async () => {
  const outputs = [];
  for (const threads of [1, 2]) {
    const { stream, end, sent } = sender({ threads });
    const sizes = [];
    stream.cork();
    for (const size of [10, 2_200_000, 30]) {
      stream.write(prose(size));
      stream.flush(() => sizes.push(zlib.gunzipSync(sent(), { finishFlush: Z_SYNC_FLUSH }).length));
    }
    outputs.push(await end());
    assert.deepEqual(sizes, [10, 2_200_010, 2_200_040]);
  }
  assert.ok(outputs[0].equals(outputs[1]));
});

test('Z_NO_FLUSH changes nothing, and Z_FINISH completes the data', async () => {
  const { send, end, sent } = sender();
  await send('one, ', Z_NO_FLUSH);
  await send('two', Z_FINISH);
  assert.deepEqual(sent(), compressSync('one, two'));
  assert.deepEqual(await end(), compressSync('one, two'));

  const finished = compressStream();
  finished.flush(Z_FINISH);
  await assert.rejects(buffer(finished.end('more')), { code: 'EINVAL', message: /already ended/ });
});

test('a flush after the end calls back', async () => {
  const stream = compressStream().end('text').resume();
  for (let round = 0; round < 2; round++)
    assert.ifError(await new Promise((resolve) => stream.flush(resolve)));
});

test('a flush that cannot be done says why', async () => {
  assert.throws(() => compressStream().flush(6), RangeError);
  assert.throws(() => compressStream().flush('sync'), TypeError);
  assert.throws(() => compressStream().flush(Z_SYNC_FLUSH, 'callback'), TypeError);
  const cases = [
    ['lzw', undefined, /cannot be flushed/],
    ...(features.zstd ? [['zstd', Z_FULL_FLUSH, /no full flush/]] : []),
  ];
  for (const [format, kind, message] of cases) {
    const stream = compressStream({ format });
    stream.flush(kind);
    await assert.rejects(buffer(stream), { code: 'UNSUPPORTED', message });
  }
});
