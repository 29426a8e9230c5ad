const assert = require('node:assert/strict');
const { test } = require('node:test');
const { StringBuilder } = require('zipwright');
const { assertFailed } = require('./support/failures');
const { streamOf } = require('./support/streams');

const READS = [
  ['ReadString'],
  ['ReadSb', new StringBuilder()],
  ['ReadToCRLF'],
  ['ReadUntilMatch', 'z'],
  ['ReadBytesENC', 'json'],
  ['ReadNBytesENC', 9, 'ascii'],
];

test('a loop on EndOfStream ends at bytes that cannot be decoded, and they can still be read', () => {
  for (const bytes of [Buffer.from('a\xffb\r\nz', 'latin1'), Buffer.of(0xe2, 0x82)]) {
    for (const [method, ...args] of READS) {
      for (const twin of ['', 'Async']) {
        const stream = streamOf(bytes);
        const result = stream[method + twin](...args);
        if (twin) result.Run();
        assertFailed(stream, 'EILSEQ', 'offset');
        assert.deepEqual([stream.EndOfStream, stream.ReadFailReason], [true, 4], method);
        assert.deepEqual([stream.ReadNBytes(1), stream.EndOfStream], [bytes.subarray(0, 1), false]);
        assert.deepEqual(stream.ReadBytes(), bytes.subarray(1));
      }
    }
  }
});

test('a loop also ends on a read that can never succeed', () => {
  for (const [properties, code, method, ...args] of [
    [{ StringCharset: 'unheard-of' }, 'UNSUPPORTED', 'ReadString'],
    [{}, 'UNSUPPORTED', 'ReadBytesENC', 'unheard-of'],
    [{}, 'UNSUPPORTED', 'ReadNBytesENC', 1, 'unheard-of'],
    [{ StringCharset: 'us-ascii' }, 'EILSEQ', 'ReadUntilMatch', 'é'],
    [{}, 'EINVAL', 'ReadUntilMatch', ''],
  ]) {
    const stream = streamOf(Buffer.from('text'), properties);
    assert.deepEqual([stream[method](...args), stream.EndOfStream], [null, true], method);
    assertFailed(stream, code);
  }
});

test('reading goes on once the charset is changed', () => {
  const stream = streamOf(Buffer.from('café', 'latin1'), { DefaultChunkSize: 2 });
  let text = '';
  while (!stream.EndOfStream) {
    text += stream.ReadString() ?? '';
    if (!stream.LastMethodSuccess) stream.StringCharset = 'iso-8859-1';
  }
  assert.equal(text, 'café');
});

test('an encoding of text is not upset by a chunk that splits a character', () => {
  const stream = streamOf(Buffer.from('a€"😀'), { DefaultChunkSize: 2 });
  let text = '';
  while (!stream.EndOfStream) text += stream.ReadBytesENC('json') ?? assert.fail(stream.LastErrorText);
  assert.equal(text, 'a€\\"😀');
});
