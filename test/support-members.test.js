// Members of the support classes that programs use around their compression calls.

process.env.TZ = 'America/New_York';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const {
  BinData,
  CkDateTime,
  Global,
  Gzip,
  JsonObject,
  Stream,
  StringArray,
  StringBuilder,
  Task,
} = require('zipwright');
const { binData } = require('./support/containers');
const { assertFailed } = require('./support/failures');
const { readTree, scratch } = require('./support/files');
const { pendingZip } = require('./support/long-work');
const { inside } = require('./support/zips');

const SHA256_OF_ABC = 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad';

function listOf(text) {
  const list = new StringArray();
  list.SplitAndAppend(text, ' ');
  return list;
}

const shown = (list) => list.SaveToText().replaceAll('\r\n', ' ');

function dateAt(timestamp) {
  const date = new CkDateTime();
  assert.ok(date.SetFromTimestamp(timestamp));
  return date;
}

test('StringArray is read and edited at both ends, and as a set', () => {
  const list = listOf('a.txt bb.jpg c.jpg');
  assert.deepEqual([list.StrAt(1), list.GetStringLen(1), list.LastString()], ['bb.jpg', 6, 'c.jpg']);
  assert.deepEqual(
    [0, 2, 3].map((start) => list.FindFirstMatch('*.jpg', start)),
    [1, 2, -1],
  );
  assert.equal(list.Pop(), 'c.jpg');
  list.Prepend('z');
  list.ReplaceAt(1, 'y');
  list.Union(listOf('y x x'));
  assert.equal(shown(list), 'z y bb.jpg x');
  list.Subtract(listOf('bb.jpg z w'));
  assert.equal(shown(list), 'y x');
  const empty = new StringArray();
  assert.deepEqual(
    [empty.StrAt(0), empty.GetStringLen(0), empty.LastString(), empty.Pop()],
    [null, -1, null, null],
  );
  assertFailed(empty, 'EINVAL');
});

test('StringArray goes to a file and back', (t) => {
  const file = inside(scratch(t))('list');
  const [list, copy] = [listOf('a b'), new StringArray()];
  assert.ok(list.SaveToFile(file) && copy.LoadFromFile(file));
  assert.ok(listOf('é').SaveToFile2(file, 'iso-8859-1') && copy.LoadFromFile2(file, 'iso-8859-1'));
  assert.deepEqual([shown(copy), fs.readFileSync(file)], ['a b é', Buffer.of(0xe9)]);
  assert.equal(copy.LoadFromFile2(file, 'utf-8'), false);
  assertFailed(copy, 'EILSEQ', file);
  assert.ok(list.SaveNthToFile(1, file));
  assert.equal(fs.readFileSync(file, 'utf8'), 'b');
});

test('LoadTaskResult says why a task has no object for it, and changes nothing', () => {
  const task = new Gzip().CompressMemoryAsync(Buffer.of(1));
  task.Run();
  const list = listOf('kept');
  for (const object of [list, new CkDateTime()]) {
    assert.equal(object.LoadTaskResult(new Task()), false);
    assertFailed(object, 'EINVAL', 'it is empty');
    assert.equal(object.LoadTaskResult(task), false);
    assertFailed(object, 'EINVAL', 'of type bytes');
  }
  assert.equal(shown(list), 'kept');
});

test('CkDateTime is written in a format, and as numbers', () => {
  const date = dateAt('2024-07-01T06:00:09.5Z');
  assert.equal(date.GetAsIso8601('YYYY-MM-DDThh:mm:ssTZD', false), '2024-07-01T06:00:09Z');
  assert.equal(date.GetAsIso8601('YYYYMMDDThhmmssTZD, DD', true), '20240701T020009-04:00, 01');
  assert.deepEqual([date.IsDst, dateAt('2024-12-01').IsDst], [1, 0]);
  assert.deepEqual(
    [
      date.GetAsUnixTime64(false),
      date.GetAsUnixTimeStr(false),
      date.GetAsUnixTimeDbl(true),
      date.Serialize(),
    ],
    [1_719_813_609, '1719813609', 1_719_799_209.5, '2024 7 1 6 0 9 1'],
  );
  for (const [set, expected] of [
    [() => date.SetFromUnixTime64(false, 2 ** 32), '2106-02-07T06:28:16Z'],
    [() => date.SetFromUnixTimeDbl(true, 1_719_799_209.5), '2024-07-01T06:00:09Z'],
    [() => date.DeSerialize('2001 2 3 4 5 6 1'), '2001-02-03T04:05:06Z'],
    [() => date.DeSerialize('2001 2 3 4 5 6 0'), '2001-02-03T09:05:06Z'],
  ]) {
    set();
    assert.equal(date.GetAsTimestamp(false), expected);
  }
  for (const text of ['2001 2 30 4 5 6 1', 'soon']) {
    date.DeSerialize(text);
    assertFailed(date, 'EINVAL');
  }
  for (const [days, timestamp] of [
    [2.25, '1900-01-01T06:00:00Z'],
    [-1.25, '1899-12-29T06:00:00Z'],
  ]) {
    assert.ok(date.SetFromOleDate(false, days));
    assert.deepEqual([date.GetAsTimestamp(false), date.GetAsOleDate(false)], [timestamp, days]);
  }
});

test('CkDateTime is compared with now', () => {
  const date = new CkDateTime();
  date.AddSeconds(-5400);
  assert.deepEqual([date.OlderThan(1, 'hour'), date.OlderThan(100, 'Minutes')], [true, false]);
  date.AddDays(2);
  assert.deepEqual([date.ExpiresWithin(2, 'days'), date.ExpiresWithin(60, 'seconds')], [true, false]);
  date.OlderThan(1, 'week');
  assertFailed(date, 'EINVAL');
});

test('BinData holds integers, and is searched and hashed', () => {
  const data = new BinData();
  assert.ok(data.AppendInt2(-2, true) && data.AppendInt4(0xfedcba98, false));
  assert.deepEqual([data.GetEncoded('hex'), data.IsValidUtf8()], ['FEFFFEDCBA98', false]);
  assert.deepEqual(
    [data.GetInt2(0, true), data.GetUInt2(0, false), data.GetInt4(2, false), data.GetUInt4(2, true)],
    [-2, 0xfeff, -0x01234568, 0x98badcfe],
  );
  for (const wrong of [() => data.AppendInt2(65_536, true), () => data.GetInt4(3, true)]) {
    wrong();
    assertFailed(data, 'EINVAL');
  }
  const text = binData('--abc');
  assert.deepEqual([text.FindString('b', 1, 'utf-8'), text.FindString('b', 4, 'utf-8')], [3, -1]);
  assert.ok(text.RemoveChunk(0, 2) && text.IsValidUtf8());
  assert.deepEqual(
    [text.GetHash('SHA-256', 'hex_lower'), text.GetHash('sha0', 'hex')],
    [SHA256_OF_ABC, null],
  );
  assertFailed(text, 'UNSUPPORTED');
});

test('StringBuilder is cut, searched and hashed', () => {
  const builder = new StringBuilder();
  assert.ok(builder.DecodeAndAppend('3C413E3C623E', 'hex', 'utf-8') && builder.AppendInt64(2 ** 40));
  assert.deepEqual([builder.GetBetween('<', '>'), builder.GetBetween('>1', '<')], ['A', '']);
  assert.deepEqual([builder.ReplaceFirst('<', '$&'), builder.ReplaceFirst('?', '')], [true, false]);
  assert.ok(builder.ToUppercase() && builder.Shorten(10) && builder.RemoveCharsAt(3, 2));
  assert.deepEqual([builder.GetAsString(), builder.RemoveCharsAt(9, 1)], ['$&AB>109', false]);
  assert.ok(builder.SetString('ABC') && builder.ToLowercase());
  assert.equal(builder.GetHash('sha256', 'hex_lower', 'utf-8'), SHA256_OF_ABC);
});

test('JsonObject is emitted to a StringBuilder, with either line end', () => {
  const json = Object.assign(new JsonObject(), { EmitCompact: false, EmitCrLf: false });
  const builder = new StringBuilder();
  assert.ok(json.UpdateInt('a', 1) && builder.Append('x') && json.EmitSb(builder));
  assert.equal(builder.GetAsString(), 'x{\n  "a": 1\n}\n');
});

test('FinalizeThreadPool stops the live tasks, and later ones still run', async (t) => {
  const { zip, folder } = pendingZip(t);
  const stream = new Stream();
  // A job waits for its handler, and so cannot finish before the loop turns.
  zip.OnPercentDone = () => false;
  const tasks = [zip.WriteZipAsync(), stream.ReadBytesAsync()];
  for (const task of tasks) task.Run(() => {});
  assert.equal(new Global().FinalizeThreadPool(), true);
  for (const { Status } of tasks) assert.match(Status, /^(aborted|canceled)$/);
  assert.deepEqual(readTree(folder), {});
  assert.equal(await zip.WriteZipAsync().toPromise(), true);
});
