const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const zlib = require('node:zlib');
const fc = require('fast-check');
const { CkDateTime, Global, Gzip, ZipCrc } = require('zipwright');
const { binData, stringBuilder } = require('./support/containers');
const { corpus, needsShared } = require('./support/corpus');
const { noise, prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { needsTools, run } = require('./support/tools');
const { testTwins } = require('./support/twins');

const TEXT = 'Grüße, €5\r\nzweite Zeile\n';
const PLAIN = Buffer.from(TEXT);
const PACKED = zlib.gzipSync(PLAIN);

test('every gzip file in the corpus matches the manifest', needsShared, () => {
  for (const item of corpus('gzip')) {
    assert.equal(sha256(new Gzip().UncompressFileToMem(item.path)), item.sha256, item.file);
    assert.equal(sha256(new Gzip().UncompressMemory(fs.readFileSync(item.path))), item.sha256, item.file);
  }
});

testTwins('each way to compress gives gzip', async (call, t) => {
  const dir = writeTree(scratch(t), { plain: PLAIN });
  const [source, out] = ['plain', 'out'].map((name) => path.join(dir, name));
  const gzip = new Gzip();
  const check = (bytes) => assert.deepEqual(zlib.gunzipSync(bytes), PLAIN);
  for (const args of [
    ['CompressMemory', PLAIN],
    ['CompressString', TEXT, 'utf-8'],
    ['CompressFileToMem', source],
  ])
    check(await call(gzip, ...args));
  for (const args of [
    ['CompressFile', source],
    ['CompressFile2', source, 'name'],
    ['CompressMemToFile', PLAIN],
    ['CompressStringToFile', TEXT, 'utf-8'],
  ]) {
    assert.equal(await call(gzip, ...args, out), true);
    check(fs.readFileSync(out));
    fs.rmSync(out);
  }
  for (const args of [
    ['CompressBd'],
    ['CompressFileBd', source],
    ['CompressSb', stringBuilder(TEXT), 'utf-8'],
  ]) {
    const data = binData(PLAIN);
    assert.equal(await call(gzip, ...args, data), true);
    check(data.GetBinary());
  }
});

testTwins('each way to uncompress reads gzip', async (call, t) => {
  const dir = writeTree(scratch(t), { packed: PACKED });
  const [source, out] = ['packed', 'out'].map((name) => path.join(dir, name));
  const gzip = new Gzip();
  assert.deepEqual(await call(gzip, 'UncompressMemory', PACKED), PLAIN);
  assert.deepEqual(await call(gzip, 'UncompressFileToMem', source), PLAIN);
  assert.equal(await call(gzip, 'UncompressString', PACKED, 'utf-8'), TEXT);
  assert.equal(await call(gzip, 'UncompressFileToString', source, 'utf-8'), TEXT);
  for (const args of [
    ['UncompressFile', source],
    ['UncompressMemToFile', PACKED],
    ['UncompressBdToFile', binData(PACKED)],
  ]) {
    assert.equal(await call(gzip, ...args, out), true);
    assert.deepEqual(fs.readFileSync(out), PLAIN);
    fs.rmSync(out);
  }
  const data = binData(PACKED);
  assert.equal(await call(gzip, 'UncompressBd', data), true);
  assert.deepEqual(data.GetBinary(), PLAIN);
});

test('node:zlib agrees both ways at any level and size', () => {
  const size = fc.oneof(fc.nat(3), fc.nat(70_000), fc.constantFrom(1 << 20, (1 << 20) + 1));
  const property = fc.property(size, fc.nat(9), fc.constantFrom(noise, prose), (length, level, make) => {
    const gzip = Object.assign(new Gzip(), { CompressionLevel: level });
    const plain = make(length);
    assert.ok(zlib.gunzipSync(gzip.CompressMemory(plain)).equals(plain));
    assert.ok(gzip.UncompressMemory(zlib.gzipSync(plain, { level })).equals(plain));
  });
  fc.assert(property, { seed: 4, numRuns: 30 });
});

test('large input becomes one member, the same on any number of threads', needsTools, (t) => {
  const plain = prose(5 << 20);
  const gzip = Object.assign(new Gzip(), { LastModStr: 'Tue, 15 Nov 1994 12:45:26 GMT' });
  const packed = gzip.CompressMemory(plain);
  assert.ok(zlib.inflateRawSync(packed.subarray(10)).equals(plain));
  assert.ok(run('gzip', ['-d'], { input: packed }).equals(plain));
  assert.ok(gzip.UncompressMemory(run('gzip', ['-1'], { input: plain })).equals(plain));
  new Global().MaxThreads = 1;
  t.after(() => Object.assign(new Global(), { MaxThreads: 0 }));
  assert.ok(gzip.CompressMemory(plain).equals(packed));
});

test('the header holds the extra data, name, comment and time', (t) => {
  const gzip = Object.assign(new Gzip(), { Filename: 'ü.txt', Comment: 'note' });
  const date = new CkDateTime();
  date.SetFromUnixTime(false, 784903526);
  assert.ok(gzip.SetDt(date) && gzip.SetExtraData('41420100ff', 'hex'));
  assert.equal(gzip.LastModStr, 'Tue, 15 Nov 1994 12:45:26 GMT');
  assert.equal(gzip.GetDt().GetAsUnixTime(false), 784903526);
  const packed = gzip.CompressMemory(PLAIN);
  assert.deepEqual([packed[3], packed.readUInt32LE(4), packed.readUInt16LE(10)], [0x1c, 784903526, 5]);
  assert.deepEqual(packed.subarray(12, 29), Buffer.concat([gzip.ExtraData, Buffer.from('ü.txt\0note\0')]));

  const file = path.join(scratch(t), 'own');
  const reader = new Gzip();
  assert.ok(reader.UncompressMemToFile(packed, file));
  assert.deepEqual([fs.statSync(file).mtimeMs, reader.Filename, reader.LastModStr], [784903526000, '', '']);
  reader.UseCurrentDate = true;
  assert.ok(reader.UncompressMemToFile(packed, file));
  assert.ok(fs.statSync(file).mtimeMs > Date.now() - 60_000);

  const named = reader.CompressFileToMem(file);
  assert.equal(named.toString('latin1', 10, 14), 'own\0');
  assert.ok(Math.abs(named.readUInt32LE(4) - Date.now() / 1000) < 60);
  assert.ok(reader.CompressFile2(file, 'other', file));
  assert.equal(fs.readFileSync(file).toString('latin1', 10, 16), 'other\0');
});

test('settings that a header cannot hold fail the call', () => {
  for (const settings of [
    { LastModStr: 'soon' },
    { CompressionLevel: 10 },
    { Comment: 'a\0b' },
    { ExtraData: Buffer.alloc(65_536) },
  ]) {
    const gzip = Object.assign(new Gzip(), settings);
    assert.equal(gzip.CompressMemory(PLAIN), null);
    assertFailed(gzip, 'EINVAL');
  }
});

test('all members are read, and junk after them is ignored', () => {
  const joined = Buffer.concat([PACKED, zlib.gzipSync(''), PACKED, Buffer.alloc(100)]);
  assert.equal(new Gzip().UncompressString(joined, 'utf-8'), TEXT + TEXT);
});

test('bad input fails with the cause, and leaves the destination as it was', (t) => {
  const large = zlib.gzipSync(noise(2 << 20));
  for (const [bad, code, fact] of [
    [large.subarray(0, -3), 'CORRUPT', 'truncated'],
    [PACKED.subarray(0, 20), 'CORRUPT', 'truncated'],
    [Buffer.from(large).fill(0, 2e6, 2e6 + 8), 'CORRUPT', 'CRC-32'],
    [PLAIN, 'NOT_AN_ARCHIVE', 'not gzip'],
    [Buffer.alloc(0), 'NOT_AN_ARCHIVE', 'not gzip'],
  ]) {
    const dir = writeTree(scratch(t), { bad, out: 'old' });
    const gzip = new Gzip();
    assert.equal(gzip.UncompressFile(path.join(dir, 'bad'), path.join(dir, 'out')), false);
    assertFailed(gzip, code, fact, `file: ${path.join(dir, 'bad')}`);
    assert.deepEqual(readTree(dir), { bad: sha256(bad), out: sha256('old') });
    const data = binData(bad);
    assert.equal(gzip.UncompressBd(data), false);
    assert.ok(data.GetBinary().equals(bad));
  }
});

test('flipping any bit gives the right bytes or a failure', () => {
  const gzip = new Gzip();
  for (let bit = 0; bit < PACKED.length * 8; bit++) {
    const damaged = Buffer.from(PACKED);
    damaged[bit >> 3] ^= 1 << (bit & 7);
    assert.deepEqual(gzip.UncompressMemory(damaged) ?? PLAIN, PLAIN);
  }
});

test('a file may be its own destination, and an abort leaves it alone', (t) => {
  const plain = prose(3 << 20);
  const dir = writeTree(scratch(t), { file: plain });
  const file = path.join(dir, 'file');
  const gzip = new Gzip();
  assert.ok(gzip.CompressFile(file, file) && gzip.UncompressFile(file, file));
  gzip.OnPercentDone = (percent) => percent > 50;
  assert.equal(gzip.CompressFile(file, file), false);
  assertFailed(gzip, 'ABORTED');
  assert.deepEqual(readTree(dir), { file: sha256(plain) });
});

test('text as people save it survives, or the error names the cause', () => {
  const gzip = new Gzip();
  const read = (bytes, charset) => gzip.UncompressString(zlib.gzipSync(bytes), charset);
  const marked = Buffer.from(`\ufeff${TEXT}`, 'utf16le');
  for (const saved of [Buffer.from(`\ufeff${TEXT}`), marked, Buffer.from(marked).swap16()])
    assert.equal(read(saved, 'utf-8'), TEXT);
  const ansi = Buffer.from(TEXT.replace('€', '\x80'), 'latin1');
  assert.equal(read(ansi, 'windows-1252'), TEXT);
  assert.deepEqual(zlib.gunzipSync(gzip.CompressString(TEXT, 'windows-1252')), ansi);
  assert.equal(read(ansi, 'utf-8'), null);
  assertFailed(gzip, 'EILSEQ', 'offset 2');
  assert.equal(gzip.CompressString(TEXT, 'iso-8859-1'), null);
  assertFailed(gzip, 'EILSEQ', '€');
});

test('encoded forms', () => {
  const gzip = new Gzip();
  assert.deepEqual(
    zlib.gunzipSync(Buffer.from(gzip.CompressStringENC(TEXT, 'utf-8', 'base64'), 'base64')),
    PLAIN,
  );
  assert.equal(gzip.UncompressStringENC(PACKED.toString('hex'), 'utf-8', 'hex'), TEXT);
  assert.deepEqual(
    zlib.inflateRawSync(Buffer.from(gzip.DeflateStringENC(TEXT, 'utf-8', 'hex'), 'hex')),
    PLAIN,
  );
  assert.equal(gzip.InflateStringENC(zlib.deflateRawSync(PLAIN).toString('base64'), 'utf-8', 'base64'), TEXT);
  assert.deepEqual([gzip.Encode(Buffer.of(0xab), 'hex'), gzip.Decode('AB', 'hex')], ['AB', Buffer.of(0xab)]);
});

test('XfdlToXml reads each spelling of the header, and the declared charset', () => {
  const xml = '<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>';
  const body = (compress) =>
    compress(Buffer.from(xml, 'latin1')).toString('base64').replace(/.{20}/g, '$&\r\n');
  const gzip = new Gzip();
  for (const header of [
    'application/vnd.xfdl;content-encoding="base64-gzip"\n',
    '\ufeffapplication/vnd.xfdl; content-encoding=base64-gzip\r\n',
    '',
  ]) {
    assert.equal(gzip.XfdlToXml(header + body(zlib.gzipSync)), xml);
  }
  assert.equal(
    gzip.XfdlToXml(`application/x-xfdl;content-encoding="asc-gzip"\n${body(zlib.deflateRawSync)}`),
    xml,
  );
  assert.equal(gzip.XfdlToXml('AAAA'), null);
  assertFailed(gzip, 'NOT_AN_ARCHIVE');
});

test('examining, plain files and unlocking', (t) => {
  const file = path.join(scratch(t), 'file');
  const gzip = new Gzip();
  assert.equal(gzip.ExamineFile(file), false);
  assertFailed(gzip, 'ENOENT');
  for (const bytes of [PACKED, PLAIN, PACKED.subarray(0, 2), Buffer.alloc(0)]) {
    assert.ok(gzip.WriteFile(file, bytes));
    assert.deepEqual(gzip.ReadFile(file), bytes);
    const answers = [gzip.ExamineFile(file), gzip.ExamineMemory(bytes), gzip.IsGzip(binData(bytes))];
    assert.deepEqual(answers, Array(3).fill(bytes === PACKED));
  }
  assert.deepEqual([gzip.UnlockComponent('any'), gzip.IsUnlocked()], [true, true]);
});

const crcInGzip = (bytes) => zlib.gzipSync(bytes, { level: 0 }).subarray(-8).readUInt32LE();

test('ZipCrc agrees with gzip for any chunking', () => {
  const crc = new ZipCrc();
  const property = fc.property(fc.array(fc.uint8Array({ size: 'large' })), (chunks) => {
    const whole = Buffer.concat(chunks);
    crc.BeginStream();
    for (const chunk of chunks) crc.MoreData(chunk);
    assert.deepEqual(
      [crc.CalculateCrc(whole), crc.CrcBd(binData(whole)), crc.EndStream()],
      Array(3).fill(crcInGzip(whole)),
    );
  });
  fc.assert(property, { seed: 4 });
  assert.equal(crc.CrcString('123456789', 'utf-8'), 0xcbf43926);
  assert.equal(crc.CrcSb(stringBuilder(TEXT), 'utf-16'), crcInGzip(Buffer.from(TEXT, 'utf16le')));
  assert.deepEqual(
    [0xcbf43926, 0xcbf43926 | 0, 10, 2 ** 32].map((value) => crc.ToHex(value)),
    ['CBF43926', 'CBF43926', '0000000A', null],
  );
});

testTwins('FileCrc', async (call, t) => {
  const dir = writeTree(scratch(t), { file: noise(1 << 20) });
  const crc = new ZipCrc();
  assert.equal(await call(crc, 'FileCrc', path.join(dir, 'file')), crcInGzip(noise(1 << 20)));
  assert.equal(crc.FileCrc(path.join(dir, 'missing')), 0);
  assertFailed(crc, 'ENOENT', 'missing');
});
