// Methods of other classes that work on a Stream.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const zlib = require('node:zlib');
const { Compression, Stream, Zip } = require('zipwright');
const { noise, prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { readAll, stream, streamOf } = require('./support/streams');
const { testTwins } = require('./support/twins');

const LARGE = noise(12 << 20);
const CHUNK = 1 << 16;
const fast = () => Object.assign(new Compression(), { DeflateLevel: 0 });

function started(task) {
  task.Run(() => {});
  return task;
}

function entryOf(bytes, damage = () => {}) {
  const zip = new Zip();
  zip.NewZip('unused.zip');
  zip.AppendData('data.png', bytes);
  const archive = zip.WriteToMemory();
  damage(archive);
  assert.ok(zip.OpenFromMemory(archive));
  return zip.GetEntryByIndex(0);
}

testTwins('a file is compressed onto itself and back, with progress', async (call, t) => {
  const plain = prose(2_500_000);
  const file = path.join(writeTree(scratch(t), { file: plain }), 'file');
  const percents = [];
  const object = Object.assign(new Compression(), {
    OnPercentDone: (percent) => void percents.push(percent),
  });
  assert.equal(await call(object, 'CompressStream', stream({ SourceFile: file, SinkFile: file })), true);
  assert.deepEqual(percents, [41, 83, 99, 100]);
  assert.ok(zlib.inflateRawSync(fs.readFileSync(file)).equals(plain));
  assert.equal(await call(object, 'DecompressStream', stream({ SourceFile: file, SinkFile: file })), true);
  assert.ok(fs.readFileSync(file).equals(plain));
});

test('the program writes and reads by turns while a task compresses', () => {
  const both = stream({ ReadTimeoutMs: 0 });
  const task = started(fast().CompressStreamAsync(both));
  const chunks = [];
  for (let at = 0; at < LARGE.length; at += CHUNK) {
    assert.ok(both.WriteBytes(LARGE.subarray(at, at + CHUNK)), both.LastErrorText);
    while (both.DataAvailable) chunks.push(both.ReadBytes());
  }
  both.WriteClose();
  both.ReadTimeoutMs = 30_000;
  assert.ok(zlib.inflateRawSync(Buffer.concat([...chunks, readAll(both)])).equals(LARGE));
  assert.ok(task.Wait(0) && task.GetResultBool());
});

test('writing everything before reading anything does not deadlock', () => {
  const both = new Stream();
  started(new Compression().DecompressStreamAsync(both));
  const packed = zlib.deflateRawSync(LARGE, { level: 0 });
  for (let at = 0; at < packed.length; at += CHUNK)
    assert.ok(both.WriteBytes(packed.subarray(at, at + CHUNK)), both.LastErrorText);
  both.WriteClose();
  assert.ok(readAll(both).equals(LARGE));
});

test('two chained tasks compress and decompress what the program writes', async () => {
  const [first, second] = [new Stream(), new Stream()];
  second.SetSourceStream(first);
  const tasks = [fast().CompressStreamAsync(first), fast().DecompressStreamAsync(second)].map((task) =>
    task.toPromise(),
  );
  const write = async () => {
    for (let at = 0; at < LARGE.length; at += CHUNK)
      await first.WriteBytesAsync(LARGE.subarray(at, at + CHUNK)).toPromise();
    first.WriteClose();
  };
  const [read] = await Promise.all([second.ReadNBytesAsync(LARGE.length + 1).toPromise(), write(), ...tasks]);
  assert.ok(read.equals(LARGE));
});

test('a method goes on from where the program stopped reading', () => {
  const source = streamOf(Buffer.concat([Buffer.from('head\r\n'), zlib.deflateRawSync('body')]));
  assert.equal(source.ReadToCRLF(), 'head\r\n');
  assert.ok(new Compression().DecompressStream(source));
  assert.equal(source.ReadString(), 'body');
});

test('a task whose input never comes times out, and one that is aborted fails its writer', async (t) => {
  const dir = scratch(t);
  const idle = stream({ SinkFile: path.join(dir, 'out'), ReadTimeoutMs: 20 });
  await assert.rejects(fast().CompressStreamAsync(idle).toPromise(), { code: 'TIMEOUT' });
  assert.deepEqual([idle.ReadFailReason, readTree(dir)], [1, {}]);
  const both = new Stream();
  const aborted = fast().CompressStreamAsync(both).toPromise();
  await assert.rejects(fast().CompressStreamAsync(both).toPromise(), { code: 'BUSY' });
  both.AbortCurrent = true;
  await assert.rejects(aborted, { code: 'ABORTED' });
  assert.deepEqual([both.WriteByte(1), both.WriteFailReason, both.WriteClose()], [false, 4, false]);
});

testTwins('UnzipToStream fills a sink file', async (call, t) => {
  for (const bytes of [Buffer.alloc(0), prose(700_000)]) {
    const sink = stream({ SinkFile: path.join(scratch(t), 'out') });
    assert.equal(await call(entryOf(bytes), 'UnzipToStream', sink), true);
    assert.ok(fs.readFileSync(sink.SinkFile).equals(bytes) && sink.IsWriteClosed);
  }
});

test('UnzipToStreamAsync keeps only a little ahead of its reader', () => {
  const entry = entryOf(LARGE);
  const filled = new Stream();
  assert.equal(entry.UnzipToStream(filled), false);
  assertFailed(entry, 'EINVAL', 'no sink');
  const task = started(entry.UnzipToStreamAsync(filled));
  assert.equal(task.Wait(200), false);
  assert.ok(filled.NumSent <= 3 << 20);
  assert.ok(readAll(filled).equals(LARGE));
  assert.ok(task.Wait(0) && task.GetResultBool());
});

test('when the producer fails, files stay as they were and a reader is told', async (t) => {
  const entry = entryOf(noise(1 << 20), (archive) => archive.fill(0, 900_000, 900_008));
  const dir = writeTree(scratch(t), { out: 'old' });
  for (const [name, SinkFileAppend] of [
    ['out', false],
    ['out', true],
    ['new', true],
  ]) {
    assert.equal(entry.UnzipToStream(stream({ SinkFile: path.join(dir, name), SinkFileAppend })), false);
    assertFailed(entry, 'CORRUPT');
  }
  const [head, tail] = [new Stream(), stream({ SinkFile: path.join(dir, 'out') })];
  head.SetSinkStream(tail);
  const copying = tail.RunStreamAsync().toPromise();
  assert.equal(entry.UnzipToStream(head), false);
  await assert.rejects(copying, { code: 'CORRUPT' });
  assert.deepEqual(readTree(dir), { out: sha256('old') });

  const filled = new Stream();
  assert.ok(started(entry.UnzipToStreamAsync(filled)).Wait(0));
  assert.throws(() => readAll(filled), /code: CORRUPT/);
  assert.deepEqual([filled.EndOfStream, filled.ReadBytes(), filled.ReadFailReason], [true, null, 4]);
});
