// What the classes leave out or cannot use is in the log.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { BinData, Compression, JsonObject, Stream, Zip } = require('zipwright');
const { assertFailed } = require('./support/failures');
const { newZip, opened, zipBytes } = require('./support/zips');

const BYTES = Buffer.from('text');
const made = (Class, properties) => Object.assign(new Class(), properties);
const warningsOf = (object) => object.LastErrorText.match(/(?<=warning: ).*/g) ?? [];

test('a setting or a call that has no effect is a warning', () => {
  const begun = new Compression();
  begun.BeginCompressBytes(BYTES);
  for (const [expected, object, method, ...args] of [
    [/"ForceZip46"/, made(Zip, { UncommonOptions: 'ae1, ForceZip46' }), 'WriteToMemory'],
    [/"Crypt2"/, made(Compression, { UncommonOptions: 'Crypt2' }), 'CompressBytes', BYTES],
    [/nothing is encrypted/, made(Zip, { EncryptPassword: 'secret' }), 'WriteToMemory'],
    [/set Zipx/, made(Zip, { ZipxDefaultAlg: 'lzma' }), 'WriteToMemory'],
    [/^Pasword was set/, made(Zip, { Pasword: 'secret', myOwn: 1 }), 'WriteToMemory'],
    [/keep their level/, opened(zipBytes({ a: BYTES })), 'SetCompressionLevel', 9],
    [/not kept for later/, new Zip(), 'SetCompressionLevel', 9],
    [/XML cannot hold/, newZip('', { 'a\x01': '' }), 'GetDirectoryAsXML'],
    [/no last chunk/, begun, 'BeginCompressBytes', BYTES],
    [/SourceFile is set/, made(Stream, { SourceFile: __filename }), 'SetSourceBytes', BYTES],
    [/SinkFile is set/, made(Stream, { SinkFile: 'unused' }), 'SetSinkStream', new Stream()],
    [/rounded/, new JsonObject(), 'Load', '{"a":[12345678901234567891]}'],
  ]) {
    object[method](...args);
    assert.deepEqual([object.LastMethodSuccess, warningsOf(object).length], [true, 1], object.LastErrorText);
    assert.match(warningsOf(object)[0], expected);
    assert.doesNotMatch(object.LastErrorText, /secret/);
  }
  const zip = newZip('', { a: BYTES }, { Encryption: 4, EncryptPassword: 'secret', UncommonOptions: 'AE1' });
  zip.WriteToMemory();
  assert.deepEqual(warningsOf(zip), []);
});

test('encoded text that is cut short or malformed is not guessed at', () => {
  const data = new BinData();
  for (const [text, encoding] of [
    ['begin 644 a\n#0V%T\n', 'uu'],
    ['&#b1000001;', 'html'],
    ['&#1e2;', 'html'],
  ]) {
    assert.equal(data.AppendEncoded(text, encoding), false);
    assertFailed(data, 'CORRUPT');
  }
});
