const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { StringArray } = require('zipwright');
const { binData, stringBuilder } = require('./support/containers');
const { assertFailed } = require('./support/failures');
const { scratch } = require('./support/files');

test('StringBuilder builds text', () => {
  const builder = stringBuilder('b');
  builder.Prepend('a');
  builder.Append('c');
  builder.AppendInt(-12);
  builder.AppendLine('d', true);
  builder.AppendLine('', false);
  builder.AppendSb(stringBuilder('e'));
  builder.AppendEncoded(Buffer.of(255), 'hex');
  builder.AppendBd(binData('xyz'), 'utf-8', 0, 0);
  builder.AppendBd(binData('xyz'), 'utf-8', 1, 1);
  assert.equal(builder.GetAsString(), 'abc-12d\r\n\neFFxyzy');
  assert.equal(builder.Length, 17);
  assert.equal(builder.Clear(), undefined);
  assert.equal(builder.GetAsString(), '');
});

test('StringBuilder compares with and without case', () => {
  const builder = stringBuilder('Éclair');
  const parts = { Contains: 'CLA', StartsWith: 'éc', EndsWith: 'IR', ContentsEqual: 'éCLAIR' };
  for (const [method, part] of Object.entries(parts)) {
    const answers = [builder[method](part, false), builder[method](part, true), builder[method]('x', false)];
    assert.deepEqual(answers, [true, false, false], method);
    assert.equal(builder[method]('Éclair', true), true);
  }
  assert.equal(builder.ContentsEqualSb(stringBuilder('éclair'), false), true);
  assert.equal(builder.ContentsEqualSb(stringBuilder('éclair'), true), false);
});

test('StringBuilder edits in place', () => {
  const builder = stringBuilder(' a.\nb.\r\nc\rd\n');
  assert.deepEqual([builder.Replace('.', '$&'), builder.Replace('', 'x')], [2, 0]);
  builder.Trim();
  builder.ToCRLF();
  assert.equal(builder.GetAsString(), 'a$&\r\nb$&\r\nc\r\nd');
  builder.ToLF();
  assert.equal(builder.GetAsString(), 'a$&\nb$&\nc\nd');
});

test('StringBuilder encodes and decodes, and keeps its text on failure', () => {
  const builder = stringBuilder('é');
  assert.equal(builder.Encode('hex', 'iso-8859-1'), true);
  assert.deepEqual(builder.GetDecoded('hex'), Buffer.of(0xe9));
  assert.equal(builder.Decode('hex', 'utf-8'), false);
  assert.equal(builder.Decode('hex', 'iso-8859-1'), true);
  assert.equal(builder.GetAsString(), 'é');
});

test('StringBuilder writes and loads files', (t) => {
  const file = path.join(scratch(t), 'text.txt');
  const builder = stringBuilder('é\r\n');
  assert.equal(builder.WriteFile(file, 'utf-16', true), true);
  assert.equal(builder.WriteFile(file, 'us-ascii', false), false);
  assert.equal(fs.readFileSync(file, 'hex'), 'fffee9000d000a00');
  assert.equal(builder.LoadFile(file, 'utf-8'), true);
  assert.equal(builder.WriteFile(file, 'windows-1252', true), true);
  assert.equal(builder.LoadFile(file, 'utf-8'), false);
  assertFailed(builder, 'EILSEQ', file, 'offset 0');
  assert.equal(builder.GetAsString(), 'é\r\n');
});

const itemsOf = (list) => Array.from({ length: list.Count }, (_, index) => list.GetString(index));

test('StringArray adds, finds, sorts and removes', () => {
  const list = new StringArray();
  list.LoadFromText('b\r\n\na\n');
  list.SplitAndAppend('c, b', ', ');
  list.InsertAt(1, 'B');
  assert.equal(list.Append(''), true);
  assert.deepEqual(itemsOf(list), ['b', 'B', 'a', 'c', 'b', '']);
  assert.deepEqual([list.Find('b', 0), list.Find('b', 1), list.Find('A', 0)], [0, 4, -1]);
  assert.deepEqual([list.RemoveAt(5), list.RemoveAt(5), list.GetString(-1)], [true, false, null]);
  assert.equal(list.Contains('b'), true);
  list.Remove('b');
  assert.equal(list.Contains('b'), false);
  list.Sort(true);
  assert.equal(list.SaveToText(), 'B\r\na\r\nc');
  list.Sort(false);
  assert.deepEqual(itemsOf(list), ['c', 'a', 'B']);
  list.Clear();
  assert.equal(list.Length, 0);
});

test('StringArray trims and drops duplicates when asked', () => {
  const list = Object.assign(new StringArray(), { Trim: true, Unique: true });
  list.SplitAndAppend(' a ,a,A', ',');
  assert.equal(list.Append('a\t'), true);
  assert.deepEqual(itemsOf(list), ['a', 'A']);
});
