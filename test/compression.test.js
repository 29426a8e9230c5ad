const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const zlib = require('node:zlib');
const fc = require('fast-check');
const { Compression, Stream } = require('zipwright');
const { binData, stringBuilder } = require('./support/containers');
const { corpus, needsShared, readShared } = require('./support/corpus');
const { noise, prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { isBuiltIn, needsCodec } = require('./support/features');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { needsTools, run } = require('./support/tools');
const { testTwins } = require('./support/twins');

const ALGORITHMS = ['deflate', 'zlib', 'bzip2', 'lzw'].filter(isBuiltIn);
const TEXT = 'Grüße 😀 日本語\r\n'.repeat(3);
const PLAIN = Buffer.from(TEXT);
const PACKED = zlib.deflateRawSync(PLAIN);

const compression = (settings) => Object.assign(new Compression(), { Charset: 'utf-8' }, settings);
const join = (pieces) => (typeof pieces[0] === 'string' ? pieces.join('') : Buffer.concat(pieces));

/** `value` in pieces, cut at these fractions of its length. */
function cut(value, fractions) {
  const ends = [
    ...fractions.map((fraction) => Math.floor(fraction * value.length)).sort((a, b) => a - b),
    value.length,
  ];
  return ends.map((end, i) => value.slice(ends[i - 1] ?? 0, end));
}

function inChunks(object, method, pieces) {
  const outputs = pieces.map((piece, i) => {
    const output = Object.assign(object, { FirstChunk: i === 0, LastChunk: i === pieces.length - 1 })[method](
      piece,
    );
    assert.notEqual(output, null, object.LastErrorText);
    return output;
  });
  return join(outputs);
}

test('every bzip2 and .Z file in the corpus matches the manifest', needsShared, (t) => {
  const out = path.join(scratch(t), 'out');
  for (const item of corpus(...['bzip2', 'lzw'].filter(isBuiltIn))) {
    const object = compression({ Algorithm: item.kind });
    assert.ok(object.DecompressFile(item.path, out), object.LastErrorText);
    assert.equal(sha256(fs.readFileSync(out)), item.sha256, item.file);
    assert.equal(sha256(object.DecompressBytes(fs.readFileSync(item.path))), item.sha256, item.file);
  }
});

test('the published vector decodes', needsShared, () => {
  const { input, expected } = readShared('reference/vectors.json').find(({ id }) => id === 'inflate-bd');
  assert.equal(new Compression().DecompressBytesENC(input.base64).toString('base64'), expected.base64);
});

test('other programs agree both ways', needsTools, () => {
  const program =
    (name, ...args) =>
    (input) =>
      run(name, args, { input });
  const others = {
    deflate: [zlib.deflateRawSync, zlib.inflateRawSync],
    zlib: [zlib.deflateSync, zlib.inflateSync],
    bzip2: [program('bzip2'), program('bzip2', '-d')],
    lzw: [program('compress', '-f', '-c'), program('compress', '-d', '-c')],
  };
  for (const plain of [Buffer.alloc(0), PLAIN, Buffer.concat([prose(1_000_000), noise(150_000)])]) {
    for (const [Algorithm, [pack, unpack]] of Object.entries(others)) {
      const object = compression({ Algorithm: Algorithm.toUpperCase() });
      assert.ok(unpack(object.CompressBytes(plain)).equals(plain), Algorithm);
      assert.ok(object.DecompressBytes(pack(plain)).equals(plain), Algorithm);
    }
  }
});

const cuts = fc.array(
  fc.nat(1000).map((n) => n / 1000),
  { maxLength: 8 },
);

test('any algorithm, level, size and chunking gives the bytes of one call, and comes back', () => {
  const size = fc.oneof(fc.constant(0), fc.nat(40), fc.nat(100_000), fc.constant(1_200_000));
  const make = fc.constantFrom(noise, prose, Buffer.alloc);
  const property = fc.property(
    fc.constantFrom(...ALGORITHMS),
    fc.nat(9),
    size,
    make,
    cuts,
    (Algorithm, DeflateLevel, length, makeBytes, at) => {
      const plain = makeBytes(Algorithm === 'bzip2' ? length % 200_000 : length);
      const object = compression({ Algorithm, DeflateLevel });
      const packed = object.CompressBytes(plain);
      assert.ok(inChunks(object, 'CompressBytes', cut(plain, at)).equals(packed));
      assert.ok(inChunks(object, 'DecompressBytes', cut(packed, at)).equals(plain));
    },
  );
  fc.assert(property, { seed: 4, numRuns: 80 });
});

testTwins('Begin, More and End are right when every character and group is cut in two', async (call) => {
  for (const settings of [
    { Algorithm: 'deflate', Charset: 'utf-8', EncodingMode: 'base64' },
    { Algorithm: 'zlib', Charset: 'utf-16', EncodingMode: 'hex' },
    { Algorithm: 'bzip2', Charset: 'gb18030', EncodingMode: 'url' },
    { Algorithm: 'lzw', Charset: 'utf-32', EncodingMode: 'quoted-printable' },
  ].filter(({ Algorithm }) => isBuiltIn(Algorithm))) {
    const object = compression(settings);
    const stepwise = async (method, value) => {
      const outputs = [];
      for (let i = 0; i < value.length; i++)
        outputs.push(await call(object, (i ? 'More' : 'Begin') + method, value.slice(i, i + 1)));
      return join([...outputs, await call(object, `End${method}`)]);
    };
    for (const [form, plain] of Object.entries({
      Bytes: PLAIN,
      BytesENC: PLAIN,
      String: TEXT,
      StringENC: TEXT,
    })) {
      const packed = await call(object, `Compress${form}`, plain);
      assert.deepEqual(await stepwise(`Compress${form}`, plain), packed);
      assert.deepEqual(await stepwise(`Decompress${form}`, packed), plain);
      assert.deepEqual(await call(object, `Decompress${form}`, packed), plain);
    }
  }
});

testTwins('the BinData and StringBuilder methods append in chunks, or replace in place', async (call) => {
  const object = compression({ LastChunk: false });
  const packed = binData();
  assert.ok(await call(object, 'CompressStr', TEXT, packed));
  object.FirstChunk = false;
  assert.ok(await call(object, 'CompressBd2', binData(PLAIN), packed));

  const whole = binData(PLAIN);
  assert.ok(await call(object, 'CompressBd', whole));
  assert.deepEqual(zlib.inflateRawSync(whole.GetBinary()), PLAIN);
  assert.ok(await call(object, 'DecompressBd', whole));
  assert.deepEqual(whole.GetBinary(), PLAIN);

  object.LastChunk = true;
  assert.ok(await call(object, 'CompressSb', stringBuilder(TEXT), packed));
  assert.equal(zlib.inflateRawSync(packed.GetBinary()).toString(), TEXT.repeat(3));

  const [builder, data] = [stringBuilder('>'), binData('>')];
  for (const [method, output] of [
    ['DecompressSb', builder],
    ['DecompressBd2', data],
  ]) {
    for (const [i, piece] of cut(packed.GetBinary(), [0.3]).entries()) {
      assert.ok(
        await call(
          Object.assign(object, { FirstChunk: i === 0, LastChunk: i === 1 }),
          method,
          binData(piece),
          output,
        ),
      );
    }
  }
  assert.deepEqual([builder.GetAsString(), data.GetString('utf-8')], Array(2).fill(`>${TEXT.repeat(3)}`));
});

testTwins('files go there and back, even onto themselves', async (call, t) => {
  const plain = prose(600_000);
  const file = path.join(writeTree(scratch(t), { file: plain }), 'file');
  for (const Algorithm of ALGORITHMS) {
    const object = compression({ Algorithm });
    assert.equal(await call(object, 'CompressFile', file, file), true);
    assert.ok(object.DecompressBytes(fs.readFileSync(file)).equals(plain));
    assert.equal(await call(object, 'DecompressFile', file, file), true);
    assert.ok(fs.readFileSync(file).equals(plain));
  }
});

test('truncated, overlong and foreign input fails on every path, and changes nothing', (t) => {
  const packedBy = (Algorithm, plain = PLAIN) => compression({ Algorithm }).CompressBytes(plain);
  const longer = (bytes) => Buffer.concat([bytes, Buffer.of(0)]);
  // A stored block that ends just where a read of the file does.
  const aligned = Buffer.concat(
    [0, 0, 0, 1].map((last) => Buffer.concat([Buffer.of(last, 0xfb, 0xff, 4, 0), noise(65_531)])),
  );
  for (const [Algorithm, bad, code, fact] of [
    ...['deflate', 'zlib', 'bzip2']
      .filter(isBuiltIn)
      .map((name) => [name, packedBy(name).subarray(0, -2), 'CORRUPT', 'truncated']),
    ['deflate', longer(packedBy('deflate')), 'CORRUPT', 'follow the end'],
    ['zlib', Buffer.concat([packedBy('zlib'), packedBy('zlib')]), 'CORRUPT', 'follow the end'],
    ['deflate', longer(aligned), 'CORRUPT', 'follow the end'],
    ...['zlib', 'bzip2', 'lzw'].filter(isBuiltIn).map((name) => [name, PLAIN, 'NOT_AN_ARCHIVE', '']),
  ]) {
    const dir = writeTree(scratch(t), { bad, out: 'old' });
    const [SourceFile, SinkFile] = ['bad', 'out'].map((name) => path.join(dir, name));
    const object = compression({ Algorithm });
    const data = binData(bad);
    for (const attempt of [
      () => object.DecompressBd(data),
      () => object.DecompressBd2(data, data),
      () => object.DecompressFile(SourceFile, SinkFile),
      () => object.DecompressStream(Object.assign(new Stream(), { SourceFile, SinkFile })),
      () =>
        object.BeginDecompressBytes(bad.subarray(0, -1)) &&
        object.MoreDecompressBytes(bad.subarray(-1)) &&
        object.EndDecompressBytes(),
    ]) {
      assert.ok(!attempt());
      assertFailed(object, code, fact);
    }
    assert.ok(data.GetBinary().equals(bad));
    assert.deepEqual(readTree(dir), { bad: sha256(bad), out: sha256('old') });
  }
});

test('a chunk out of order, and unknown settings, fail by name', () => {
  const object = compression();
  assert.equal(object.MoreCompressBytes(PLAIN), null);
  assertFailed(object, 'EINVAL', 'no first chunk');
  assert.ok(object.BeginDecompressBytes(PACKED.subarray(0, 5)) && !object.EndDecompressBytes());
  assert.equal(object.MoreDecompressBytes(PACKED.subarray(5)), null);
  assertFailed(object, 'EINVAL', 'no first chunk');
  for (const [name, value] of Object.entries({
    Algorithm: 'ppmd',
    Charset: 'klingon',
    EncodingMode: 'base99',
  })) {
    const unknown = compression({ [name]: value });
    assert.equal(unknown.CompressStringENC(TEXT), null);
    assertFailed(unknown, 'UNSUPPORTED', value);
  }
  assert.equal(object.UnlockComponent('any'), true);
});

test('DeflateLevel 0 stores', () => {
  assert.ok(compression({ DeflateLevel: 0 }).CompressBytes(PLAIN).includes(PLAIN));
});

test('a BOM is followed across chunks, and text in another charset is refused', () => {
  const packed = zlib.deflateRawSync(Buffer.from(`\ufeff${TEXT}`, 'utf16le'), { level: 0 });
  assert.equal(
    inChunks(
      compression(),
      'DecompressString',
      [...packed].map((byte) => Buffer.of(byte)),
    ),
    TEXT,
  );
  const object = compression();
  const builder = stringBuilder('kept');
  assert.equal(
    object.DecompressSb(binData(zlib.deflateRawSync(Buffer.from('café', 'latin1'))), builder),
    false,
  );
  assertFailed(object, 'EILSEQ', 'offset 3');
  assert.equal(builder.GetAsString(), 'kept');
});

test('Crypt2CompressHdr adds and checks its header', needsCodec('bzip2'), (t) => {
  const object = compression({ Algorithm: 'bzip2', UncommonOptions: 'Other, Crypt2CompressHdr' });
  const packed = object.CompressBytes(PLAIN);
  assert.deepEqual(
    [packed.toString('hex', 0, 4), packed.readUInt32LE(4), packed.toString('latin1', 8, 11)],
    ['e1a794b3', PLAIN.length, 'BZh'],
  );
  const file = path.join(writeTree(scratch(t), { file: PLAIN }), 'file');
  assert.ok(object.CompressFile(file, file));
  assert.deepEqual(fs.readFileSync(file), packed);
  assert.ok(object.DecompressFile(file, file));
  assert.deepEqual(fs.readFileSync(file), PLAIN);
  assert.equal(object.DecompressBytes(packed.subarray(8)), null);
  assertFailed(object, 'NOT_AN_ARCHIVE');
  assert.equal(object.DecompressBytes(Buffer.from(packed).fill(1, 5, 6)), null);
  assertFailed(object, 'CORRUPT', 'Crypt2');
  assert.equal(object.BeginCompressBytes(PLAIN), null);
  assertFailed(object, 'UNSUPPORTED', 'size');
  assert.deepEqual(inChunks(object, 'DecompressBytes', cut(packed, [0.02, 0.05])), PLAIN);
});
