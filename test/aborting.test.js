// However short the work, a handler that asks to abort makes the call fail, and nothing changes.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { deflateRawSync, gzipSync } = require('node:zlib');
const { Compression, Gzip, StringBuilder, Zip, ZipCrc } = require('zipwright');
const { binData } = require('./support/containers');
const { prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { readTree, scratch, writeTree } = require('./support/files');
const { stream, streamOf } = require('./support/streams');
const { inside, newZip, opened, zipBytes } = require('./support/zips');

const TEXT = Buffer.from('a short line\r\n');
const [DEFLATED, GZIPPED] = [deflateRawSync(TEXT), gzipSync(TEXT)];
const ARCHIVE = zipBytes({ a: TEXT });

const source = (settings) => streamOf(TEXT, settings);

/** `[object, method, ...args]`. The last OnPercentDone of these comes before any change. */
const inMemory = (at, data) => [
  [new Compression(), 'CompressBytes', TEXT],
  [new Compression(), 'CompressStringENC', ''],
  [new Compression(), 'BeginCompressBytes', TEXT],
  [new Compression(), 'DecompressBytes', DEFLATED],
  [new Compression(), 'CompressBd', data],
  [new Compression(), 'DecompressSb', binData(DEFLATED), new StringBuilder()],
  [new Compression(), 'CompressStream', source({ SinkFile: at('out') })],
  [new Gzip(), 'CompressMemory', TEXT],
  [new Gzip(), 'CompressBd', data],
  [new Gzip(), 'CompressFileBd', at('text'), data],
  [new Gzip(), 'UncompressBd', data],
  [new Gzip(), 'UncompressString', GZIPPED, 'utf-8'],
  [new Gzip(), 'UncompressFileToMem', at('text.gz')],
  [new ZipCrc(), 'FileCrc', at('text')],
  [opened(ARCHIVE).FirstEntry(), 'UnzipToBd', data],
  [opened(ARCHIVE).FirstEntry(), 'UnzipToString', 0, 'utf-8'],
  [opened(ARCHIVE).FirstEntry(), 'UnzipToStream', stream({ SinkFile: at('out') })],
  [newZip('', { a: '' }).FirstEntry(), 'AppendString', 'more', 'utf-8'],
  [new Zip(), 'OpenZip', at('a.zip')],
  [new Zip(), 'AppendFiles', at('*'), false],
  [new Zip(), 'AppendOneFileOrDir', at('text'), false],
  [source(), 'ReadBd', data],
  [source(), 'ReadToCRLF'],
  [source({ SinkFile: at('out') }), 'RunStream'],
];

const toFiles = (at) => [
  [new Compression(), 'CompressFile', at('text'), at('out')],
  [new Gzip(), 'CompressMemToFile', TEXT, at('out')],
  [new Gzip(), 'UncompressFile', at('text.gz'), at('out')],
  [newZip(at('out'), { a: TEXT }), 'WriteZip'],
  [newZip('', { a: TEXT }), 'WriteBd', binData('')],
  [newZip('', { b: TEXT }), 'QuickAppend', at('a.zip')],
  [opened(ARCHIVE), 'Unzip', at()],
  [stream({ SinkFile: at('out') }), 'WriteBytes', TEXT],
];

for (const [when, callsOf, OnPercentDone] of [
  ['at the first event', (at, data) => [...inMemory(at, data), ...toFiles(at)], () => true],
  ['at 100 percent', inMemory, (percent) => percent === 100],
]) {
  test(`a short call is aborted ${when}`, async (t) => {
    const at = inside(writeTree(scratch(t), { text: TEXT, 'text.gz': GZIPPED, 'a.zip': ARCHIVE }));
    const [files, data] = [readTree(at()), binData(GZIPPED)];
    for (const twin of ['', 'Async']) {
      for (const [object, method, ...args] of callsOf(at, data)) {
        const entries = object.NumEntries;
        const result = Object.assign(object, { OnPercentDone })[method + twin](...args);
        if (twin) await assert.rejects(result.toPromise(), { code: 'ABORTED' }, method);
        assertFailed(object, 'ABORTED');
        assert.deepEqual(
          [readTree(at()), data.GetBinary(), object.NumEntries],
          [files, GZIPPED, entries],
          method,
        );
      }
    }
  });
}

test('OnAbortCheck aborts work that is done in one piece', () => {
  const properties = { HeartbeatMs: 1, OnAbortCheck: () => true };
  const [compression, gzip] = [new Compression(), new Gzip()].map((object) =>
    Object.assign(object, properties),
  );
  assert.deepEqual([compression.CompressBytes(prose(800_000)), gzip.UncompressMemory(GZIPPED)], [null, null]);
  for (const object of [compression, gzip]) assertFailed(object, 'ABORTED');
});

test('an abort that comes after the file is in place is logged', (t) => {
  const zip = newZip(
    inside(scratch(t))('a.zip'),
    { a: TEXT },
    { OnPercentDone: (percent) => percent === 100 },
  );
  assert.equal(zip.WriteZip(), true);
  assert.match(zip.LastErrorText, /warning: the abort came too late/);
});
