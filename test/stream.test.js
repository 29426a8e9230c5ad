const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { Stream } = require('zipwright');
const { binData, stringBuilder } = require('./support/containers');
const { noise } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { scratch, writeTree } = require('./support/files');
const { readAll, stream, streamOf } = require('./support/streams');
const { testTwins } = require('./support/twins');

testTwins('what each method writes, each method reads', async (call) => {
  const loop = new Stream();
  assert.deepEqual([loop.CanRead, loop.CanWrite, loop.DataAvailable, loop.Length], [true, true, false, -1]);
  const [data, builder] = [binData('>'), stringBuilder('>')];
  for (const [write, read, expected] of [
    [['WriteByte', 65], ['ReadBytes'], Buffer.from('A')],
    [['WriteBytes', Buffer.from('abc')], ['ReadNBytes', 2], Buffer.from('ab')],
    [['WriteBytesENC', 'ff00', 'hex'], ['ReadNBytesENC', 3, 'hex'], '63FF00'],
    [['WriteBd', binData('abc')], ['ReadBytesENC', 'base64'], 'YWJj'],
    [['WriteString', 'é\nx\r\nb;c'], ['ReadToCRLF'], 'é\nx\r\n'],
    [['WriteSb', stringBuilder('')], ['ReadUntilMatch', ';'], 'b;'],
    [['WriteString', ''], ['ReadString'], 'c'],
    [['WriteString', 'd'], ['ReadBd', data], true],
    [['WriteString', 'e'], ['ReadSb', builder], true],
  ]) {
    assert.equal(await call(loop, ...write), true);
    assert.deepEqual(await call(loop, ...read), expected);
  }
  assert.deepEqual(
    [data.GetString('utf-8'), builder.GetAsString(), loop.NumSent, loop.NumReceived],
    ['>d', '>e', 20, 20],
  );
  assert.ok(loop.WriteClose() && loop.IsWriteClosed && loop.EndOfStream);
  assert.deepEqual(
    [loop.ReadBytes(), loop.ReadFailReason, loop.WriteByte(1), loop.WriteFailReason],
    [null, 3, false, 3],
  );
  loop.Reset();
  assert.deepEqual(
    [loop.EndOfStream, loop.IsWriteClosed, loop.NumSent, loop.WriteByte(256), loop.WriteByte(255)],
    [false, false, 0, false, true],
  );
});

test('a file is read in chunks, whole or by part', (t) => {
  const bytes = noise(2500);
  const source = stream({
    SourceFile: path.join(writeTree(scratch(t), { file: bytes }), 'file'),
    DefaultChunkSize: 500,
  });
  assert.deepEqual(
    [source.Length, source.Length32, source.CanWrite, source.DataAvailable],
    [2500, 2500, false, true],
  );
  for (let at = 0; at < 2500; at += 500) assert.deepEqual(source.ReadBytes(), bytes.subarray(at, at + 500));
  assert.equal(source.EndOfStream, true);
  source.SourceFilePartSize = 1000;
  for (const part of [0, 1, 2, 3]) {
    source.SourceFilePart = part;
    const expected = bytes.subarray(part * 1000, (part + 1) * 1000);
    assert.deepEqual([source.Length, readAll(source)], [expected.length, expected]);
  }
  Object.assign(source, { DefaultChunkSize: 0, Length: 2 ** 32 });
  assert.deepEqual([source.DefaultChunkSize, source.Length32], [65_536, -1]);
  source.SourceFile += '.missing';
  assert.deepEqual([source.ReadBytes(), source.ReadFailReason, source.EndOfStream], [null, 4, true]);
  assertFailed(source, 'ENOENT', 'file.missing');
});

test('a sink file has each write at once, and is replaced or appended to', (t) => {
  const SinkFile = path.join(writeTree(scratch(t), { file: 'old and long' }), 'file');
  const sink = stream({ SinkFile, StringBom: true });
  assert.ok(sink.WriteString('a') && sink.WriteString('b') && !sink.CanRead);
  assert.equal(fs.readFileSync(SinkFile, 'utf8'), '\ufeffab');
  assert.ok(sink.WriteClose() && sink.WriteClose());
  const more = stream({ SinkFile, SinkFileAppend: true });
  assert.ok(more.WriteString('c') && more.WriteClose());
  const same = stream({ SourceFile: SinkFile, SinkFile, DefaultChunkSize: 1 });
  while (!same.EndOfStream) assert.ok(same.WriteString(same.ReadString().toUpperCase()));
  assert.ok(same.WriteClose());
  assert.equal(fs.readFileSync(SinkFile, 'utf8'), 'ABC');
});

test('text is right however its bytes are cut', () => {
  const lines = ['ソ表 one\r\n', 'a\\b\r\n', 'last'];
  for (const [charset, StringCharset, StringBom] of [
    ['utf-8', 'utf-8', true],
    ['utf-16', 'utf-8', true],
    ['utf-16be', 'utf-16be', false],
    ['shift_jis', 'shift_jis', false],
  ]) {
    for (const DefaultChunkSize of [1, 2, 3, 100]) {
      const source = stream({ StringCharset, StringBom, DefaultChunkSize });
      const restart = () => assert.ok(source.SetSourceString(lines.join(''), charset));
      restart();
      assert.deepEqual(
        lines.map(() => source.ReadToCRLF()),
        lines,
      );
      assert.deepEqual([source.ReadFailReason, source.EndOfStream], [3, true]);
      restart();
      // In Shift_JIS the first two characters end in the byte of a backslash.
      let text = source.ReadUntilMatch('\\');
      assert.equal(text, `${lines[0]}a\\`);
      while (!source.EndOfStream) text += source.ReadString() ?? assert.fail(source.LastErrorText);
      assert.equal(text, lines.join(''));
    }
  }
});

test('bytes that are not text may follow a line, and reading them as text loses nothing', () => {
  const source = streamOf(Buffer.from('head\r\n\xff\xfe\xfd', 'latin1'));
  assert.deepEqual([source.ReadToCRLF(), source.ReadString()], ['head\r\n', null]);
  assertFailed(source, 'EILSEQ');
  assert.deepEqual([source.ReadNBytes(5), source.ReadFailReason], [Buffer.of(0xff, 0xfe, 0xfd), 3]);
});

test('a read or write that times out loses nothing', () => {
  const loop = stream({ ReadTimeoutMs: 0, WriteTimeoutMs: 20 });
  assert.ok(loop.WriteString('ab'));
  assert.deepEqual([loop.ReadNBytes(3), loop.ReadFailReason], [null, 1]);
  assertFailed(loop, 'TIMEOUT');
  let written = 0;
  while (loop.WriteBytes(Buffer.alloc(65_536, written))) assert.ok(++written < 100);
  assert.equal(loop.WriteFailReason, 1);
  loop.WriteClose();
  const chunks = Array.from({ length: written }, (_, i) => Buffer.alloc(65_536, i));
  assert.ok(readAll(loop).equals(Buffer.concat([Buffer.from('ab'), ...chunks])));
});

test('a waiting read is woken by a write, or aborted', async () => {
  const loop = new Stream();
  const line = loop.ReadToCRLFAsync().toPromise();
  assert.equal(loop.ReadBytes(), null);
  assertFailed(loop, 'BUSY');
  assert.ok(loop.WriteString('a\r') && loop.WriteString('\n'));
  assert.equal(await line, 'a\r\n');
  const aborted = loop.ReadBytesAsync().toPromise();
  loop.AbortCurrent = true;
  await assert.rejects(aborted, { code: 'ABORTED' });
  assert.equal(loop.ReadFailReason, 2);
});

testTwins('RunStream carries a source through a chain', async (call, t) => {
  const bytes = noise(7 << 20);
  const [first, middle, last] = [
    streamOf(bytes),
    new Stream(),
    stream({ SinkFile: path.join(scratch(t), 'out') }),
  ];
  assert.ok(first.SetSinkStream(middle) && last.SetSourceStream(middle));
  assert.equal(last.SetSinkStream(first), false);
  const later = [middle, last].map((link) => link.RunStreamAsync().toPromise());
  assert.equal(await call(first, 'RunStream'), true);
  await Promise.all(later);
  assert.ok(fs.readFileSync(last.SinkFile).equals(bytes));
  assert.deepEqual(
    [first.EndOfStream, middle.NumReceived, last.NumSent, last.IsWriteClosed],
    [true, bytes.length, bytes.length, true],
  );
  assert.equal(new Stream().RunStream(), false);
});

testTwins('the data events hear whole characters, and serve as a sink', async (call) => {
  const text = 'é😀'.repeat(500_000);
  const [chunks, texts] = [[], []];
  const source = Object.assign(streamOf(Buffer.from(text)), {
    OnBinaryData: (bytes) => chunks.push(bytes),
    OnTextData: (piece) => texts.push(piece),
  });
  assert.equal(await call(source, 'RunStream'), true);
  assert.ok(
    Buffer.concat(chunks).toString() === text && texts.join('') === text && chunks[0].length === 65_536,
  );
  source.SetSourceString('read', 'utf-8');
  assert.deepEqual([source.ReadString(), texts.at(-1), chunks.at(-1).toString()], Array(3).fill('read'));
});
