const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { BinData } = require('zipwright');
const { binData, stringBuilder } = require('./support/containers');
const { noise } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { scratch } = require('./support/files');

const textOf = (data) => data.GetString('utf-8');

test('appends from every kind of source, itself included', () => {
  const data = new BinData();
  const results = [
    data.AppendByte(0x61),
    data.AppendBinary(Buffer.from('b')),
    data.AppendBom('windows-1252'),
    data.AppendString('c', 'utf-8'),
    data.AppendSb(stringBuilder('d'), 'utf-8'),
    data.AppendEncoded('65', 'hex'),
    data.AppendEncodedSb(stringBuilder('Zg=='), 'base64'),
    data.AppendBd(data),
  ];
  assert.deepEqual(new Set(results), new Set([true]));
  assert.equal(textOf(data), 'abcdefabcdef');
  assert.equal(data.AppendByte(256), false);
  assert.equal(data.NumBytes, 12);
});

test('many small appends add up', () => {
  const bytes = noise(70_000);
  const data = new BinData();
  for (let at = 0; at < bytes.length; at += 7) data.AppendBinary(bytes.subarray(at, at + 7));
  assert.deepEqual(data.GetBinary(), bytes);
});

test('never shares memory with a caller', () => {
  for (const method of ['LoadBinary', 'AppendBinary']) {
    const given = Buffer.from('abc');
    const data = new BinData();
    data[method](given);
    const taken = data.GetBinary();
    for (const bytes of [given, data.GetBinary(), data.GetBinaryChunk(0, 2)]) bytes.fill(0);
    assert.equal(textOf(data), 'abc');
    assert.equal(data.SecureClear(), true);
    assert.deepEqual([data.NumBytes, taken.toString()], [0, 'abc']);
  }
});

test('reads and removes parts, stopping at the end', () => {
  const data = binData('abcdef');
  const builder = stringBuilder('>');
  assert.equal(data.GetByte(1), 0x62);
  assert.equal(data.GetBinaryChunk(4, 99).toString(), 'ef');
  assert.equal(data.GetEncodedChunk(1, 2, 'hex'), '6263');
  assert.equal(data.GetTextChunk(2, 3, 'utf-8'), 'cde');
  assert.equal(data.RemoveChunk(1, 3), true);
  assert.equal(data.GetEncodedSb('hex', builder), true);
  assert.equal(builder.GetAsString(), '>616566');
  assert.deepEqual([data.ContentsEqual(binData('aef')), data.ContentsEqual(binData('ae'))], [true, false]);
  assert.equal(data.LastMethodSuccess, true);
});

test('a position outside the bytes fails', () => {
  const data = binData('abc');
  const results = [
    data.GetByte(3),
    data.GetBinaryChunk(4, 1),
    data.GetTextChunk(-1, 1, 'utf-8'),
    data.RemoveChunk(0, -1),
  ];
  assert.deepEqual(results, [-1, null, null, false]);
  assertFailed(data, 'EINVAL');
});

test('loading replaces the contents only when it succeeds', (t) => {
  const data = binData('old');
  const folder = scratch(t);
  assert.equal(data.LoadEncoded('6e6x', 'hex'), false);
  assert.equal(data.LoadFile(folder), false);
  assertFailed(data, 'EISDIR', folder);
  assert.equal(textOf(data), 'old');
  assert.equal(data.LoadEncoded('6e6577', 'hex'), true);
  assert.equal(textOf(data), 'new');
});

test('writes, appends to and loads a file', (t) => {
  const folder = scratch(t);
  const file = path.join(folder, 'é.bin');
  const data = binData('ab');
  fs.writeFileSync(file, 'something longer');
  assert.deepEqual(
    [data.WriteFile(file), data.WriteAppendFile(file), data.LoadFile(file)],
    [true, true, true],
  );
  assert.equal(textOf(data), 'abab');
  assert.equal(data.WriteFile(path.join(file, 'below')), false);
  assert.ok(data.LastErrorText.includes('below'));
  assert.deepEqual(fs.readdirSync(folder), ['é.bin']);
});
