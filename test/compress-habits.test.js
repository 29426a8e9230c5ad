// What people expect of a compressor because gzip, xz and zstd do it.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const zipwright = require('zipwright');
const { noise, pieces, prose } = require('./support/data');
const { needsCodec } = require('./support/features');
const { scratch, writeTree } = require('./support/files');
const { needsTools, posixOnly, run } = require('./support/tools');
const { inside } = require('./support/zips');

const { compress, compressFile, compressStream, compressSync } = zipwright;
const { decompress, decompressFile, decompressStream, decompressSync } = zipwright;

const CLI = require.resolve(`../${require('../package.json').bin.zipwright}`);
const TEXT = prose(50_000);
const command = (...args) => run(process.execPath, [CLI, ...args]);
const through = (bytes, stream) => buffer(Readable.from(pieces(bytes, 1 << 20)).pipe(stream));

test("the output gets the input's time and mode, whatever the umask", posixOnly, async (t) => {
  const umask = process.umask(0o077);
  t.after(() => process.umask(umask));
  const at = inside(writeTree(scratch(t), { plain: TEXT, 'private.gz': '' }));
  const time = new Date('2001-02-03T04:05:06.5Z');
  fs.chmodSync(at('plain'), 0o4755);
  fs.utimesSync(at('plain'), time, time);
  await compressFile(at('plain'), at('a.zz'));
  await decompressFile(at('a.zz'), at('a'));
  command('compress', at('plain'), at('b.gz'));
  command('decompress', at('b.gz'));
  for (const name of ['a.zz', 'a', 'b.gz', 'b']) {
    const { mode, mtime } = fs.statSync(at(name));
    assert.deepEqual([name, mode & 0o7777, mtime], [name, 0o755, time]);
  }
  await compressFile(at('plain'), at('private.gz'));
  assert.equal(fs.statSync(at('private.gz')).mode & 0o7777, 0o700);
});

test('a zstd frame states its size wherever that is known', {
  skip: needsCodec('zstd').skip || needsTools.skip,
}, async (t) => {
  const plain = Buffer.alloc((8 << 20) + 1, TEXT);
  const at = inside(writeTree(scratch(t), { plain }));
  const statedSize = (packed) => {
    fs.writeFileSync(at('listed.zst'), packed);
    run('zstd', ['-t', at('listed.zst')]);
    return Number(/Decompressed Size:.*\((\d+) B\)/.exec(run('zstd', ['-lv', at('listed.zst')]))?.[1]);
  };
  const options = { format: 'zstd' };
  await compressFile(at('plain'), at('a.zst'));
  for (const packed of [
    await compress(plain, options),
    fs.readFileSync(at('a.zst')),
    await through(plain, compressStream({ ...options, size: plain.length })),
    command('compress', '--format=zstd', '-c', at('plain')),
    Object.assign(new zipwright.Compression(), { Algorithm: 'zstd' }).CompressBytes(plain),
  ])
    assert.equal(statedSize(packed), plain.length);
  // A stream this short has ended before its header is written.
  const shorter = plain.subarray(1);
  assert.equal(statedSize(await through(shorter, compressStream({ ...options, level: 1 }))), shorter.length);
});

test('a stream whose size proves wrong fails', async () => {
  for (const size of [TEXT.length - 1, TEXT.length + 1])
    await assert.rejects(through(TEXT, compressStream({ size })), { code: 'EINVAL', message: /size/ });
});

test('compressed data that was turned into text gets a short message that says so', async () => {
  const saysSo = ({ name, message }) =>
    name === 'ZipwrightError' && /a string/.test(message) && message.length < 200;
  for (const format of ['gzip', 'zlib', 'lzw']) {
    const packed = compressSync(TEXT, { format });
    for (const encoding of ['utf8', 'latin1', 'base64']) {
      assert.throws(() => decompressSync(packed.toString(encoding)), saysSo);
      await assert.rejects(decompress(packed.toString(encoding)), saysSo);
      const text = Readable.from([packed], { objectMode: false }).setEncoding(encoding);
      await assert.rejects(buffer(text.pipe(decompressStream())), saysSo);
    }
    assert.deepEqual(await buffer(decompressStream().end(packed.toString('base64'), 'base64')), TEXT);
  }
});

for (const format of ['gzip', 'bzip2', 'xz', 'zstd']) {
  const skip = needsCodec(format).skip || needsTools.skip;
  test(`${format}: data that is cut short gives all that the program gets from it`, { skip }, async () => {
    // At level 0, xz and bzip2 make several blocks of this, and decode them on the pool.
    const entries = Array.from({ length: 60 }, (_, index) => ({
      name: `${index}`,
      data: prose(50_000, index),
    }));
    const whole = await buffer(zipwright.tarStream(entries, { format, level: 0 }));
    const cut = whole.subarray(0, Math.floor(0.9 * whole.length));
    const expected = spawnSync(format, ['-dc'], { input: cut, maxBuffer: 1 << 24 }).stdout.length;
    const entrySize = 512 + 512 * Math.ceil(50_000 / 512);
    for (const threads of [1, 2]) {
      let size = 0;
      const stream = decompressStream({ threads }).on('data', (chunk) => {
        size += chunk.length;
      });
      await assert.rejects(once(stream.end(cut), 'end'), { code: 'CORRUPT' });
      assert.ok(size >= expected, `${size} of ${expected} bytes`);
      for (const source of [cut, Readable.from(pieces(cut, 10_000))]) {
        let count = 0;
        await assert.rejects(
          async () => {
            for await (const entry of zipwright.readArchive(source, { threads })) {
              assert.ok((await entry.read()).equals(entries[count].data));
              count++;
            }
          },
          { code: 'CORRUPT' },
        );
        assert.ok(count >= Math.floor(expected / entrySize), `${count} entries`);
      }
    }
  });
}

test(
  'a long zstd file is verified, and what follows its first frame is judged as ever',
  needsCodec('zstd'),
  async () => {
    // Long enough to go round the decoder's history several times.
    const plain = Buffer.concat([noise(300_000), Buffer.alloc(7 << 20, prose(400_003))]);
    const packed = compressSync(plain, { format: 'zstd', level: 1 });
    const twice = Buffer.concat([packed, packed]);
    for (const threads of [1, 2])
      assert.ok((await decompress(twice, { threads })).equals(Buffer.concat([plain, plain])));
    const flipped = (at) => Buffer.from(packed).fill(packed.at(at) ^ 1, at, at + 1);
    for (const bad of [
      flipped(1000),
      flipped(packed.length - 1),
      packed.subarray(0, -2),
      Buffer.concat([packed, compressSync('a')]),
    ])
      await assert.rejects(decompress(bad), { code: 'CORRUPT' });
    for (const limits of [{ maxOutputSize: plain.length - 1 }, { maxDictionarySize: 1000 }])
      await assert.rejects(decompress(packed, { limits }), { code: 'LIMIT_EXCEEDED' });
  },
);
