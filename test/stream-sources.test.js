// A Stream's SourceFile comes before its other sources, and does not replace them.

const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { Stream } = require('zipwright');
const { scratch, writeTree } = require('./support/files');

const fileIn = (t) => path.join(writeTree(scratch(t), { file: 'from the file' }), 'file');
const impatient = () => Object.assign(new Stream(), { ReadTimeoutMs: 50 });

const OTHER_SOURCES = {
  bytes: (stream) => stream.SetSourceBytes(Buffer.from('other')),
  'a string': (stream) => stream.SetSourceString('other', 'utf-8'),
  'another stream': (stream) => {
    const upstream = new Stream();
    return stream.SetSourceStream(upstream) && upstream.WriteString('other') && upstream.WriteClose();
  },
};

for (const [kind, setOther] of Object.entries(OTHER_SOURCES)) {
  test(`a source of ${kind} is read once SourceFile is emptied`, (t) => {
    for (const isFileFirst of [true, false]) {
      for (const readsFile of [true, false]) {
        const stream = impatient();
        if (isFileFirst) stream.SourceFile = fileIn(t);
        assert.ok(setOther(stream));
        stream.SourceFile = fileIn(t);
        stream.SourceFilePartSize = 4;
        if (readsFile) assert.equal(stream.ReadString(), 'from');
        stream.SourceFile = '';
        assert.deepEqual([stream.ReadString(), stream.EndOfStream], ['other', true], stream.LastErrorText);
      }
    }
  });
}

test('a source that was used up or reset does not come back', (t) => {
  for (const finish of [(stream) => stream.ReadString(), (stream) => stream.Reset()]) {
    const stream = impatient();
    OTHER_SOURCES.bytes(stream);
    finish(stream);
    stream.SourceFile = fileIn(t);
    stream.SourceFile = '';
    assert.ok(stream.WriteString('written'));
    assert.equal(stream.ReadString(), 'written');
  }
});
