const assert = require('node:assert/strict');
const { test } = require('node:test');
const { JsonObject } = require('zipwright');
const { assertFailed } = require('./support/failures');

test('builds an object by names and by paths', () => {
  const json = new JsonObject();
  json.AppendString('a.b', 'x');
  json.AppendInt('n', 1);
  json.AppendBool('gone', true);
  json.UpdateString('deep.list[0].name', 'y');
  json.UpdateInt('deep.list[1]', 2);
  json.UpdateBool('deep."c.d"', false);
  assert.deepEqual([json.Delete('gone'), json.Delete('gone')], [true, false]);
  assert.equal(json.Emit(), '{"a.b":"x","n":1,"deep":{"list":[{"name":"y"},2],"c.d":false}}');
  assert.equal(json.Size, 3);
  json.Load('{"a":1}');
  json.EmitCompact = false;
  assert.equal(json.Emit(), '{\r\n  "a": 1\r\n}\r\n');
});

test('reads values by path', () => {
  const json = new JsonObject();
  assert.equal(json.Load('\ufeff{"a":{"b":[7.5,"8",true,null]},"s":"x"}'), true);
  assert.deepEqual([json.IntOf('a.b[0]'), json.IntOf('a.b[1]'), json.BoolOf('a.b[2]')], [7, 8, true]);
  assert.deepEqual([json.StringOf('s'), json.StringOf('a.b[0]')], ['x', '7.5']);
  assert.deepEqual(
    ['a.b[3]', 'a.b[4]', 'a.b.length', 'toString'].map((path) => json.HasMember(path)),
    [true, false, false, false],
  );
  assert.deepEqual([json.StringOf('z'), json.BoolOf('z'), json.IntOf('s')], [null, false, 0]);
  assertFailed(json, 'EINVAL', '"s"');
});

test('a failure changes nothing and quotes no value', () => {
  const json = new JsonObject();
  json.Load('{"s":"x"}');
  for (const path of ['s.below', 'new.list[5]', '[0]', 'a..b', '.a', ''])
    assert.equal(json.UpdateInt(path, 1), false, path);
  for (const text of ['[]', '{"key": secret}']) assert.equal(json.Load(text), false);
  assert.doesNotMatch(json.LastErrorText, /secret/);
  assert.equal(json.Emit(), '{"s":"x"}');
});

test('__proto__ is a name like any other', () => {
  const json = new JsonObject();
  json.UpdateInt('__proto__.polluted', 1);
  assert.equal(json.Emit(), '{"__proto__":{"polluted":1}}');
  assert.equal({}.polluted, undefined);
});
