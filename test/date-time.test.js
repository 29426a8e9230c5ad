process.env.TZ = 'America/New_York';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { CkDateTime } = require('zipwright');
const { assertFailed } = require('./support/failures');

function at(timestamp) {
  const date = new CkDateTime();
  assert.equal(date.SetFromTimestamp(timestamp), true, date.LastErrorText);
  return date;
}

test('formats in UTC and in local time', () => {
  const date = at('2024-07-01T02:30:45.900Z');
  assert.equal(date.UtcOffset, -4 * 3600);
  assert.equal(date.GetAsRfc822(false), 'Mon, 01 Jul 2024 02:30:45 GMT');
  assert.equal(date.GetAsRfc822(true), 'Sun, 30 Jun 2024 22:30:45 -0400');
  assert.equal(date.GetAsTimestamp(false), '2024-07-01T02:30:45Z');
  assert.equal(date.GetAsTimestamp(true), '2024-06-30T22:30:45-04:00');
  assert.equal(date.GetAsUnixTime(false), 1719801045);
  assert.equal(date.GetAsUnixTime(true), 1719801045 - 4 * 3600);
  assert.equal(date.GetAsDosDate(false), 0x58e113d6);
});

test('reads the usual spellings', () => {
  const expected = '1994-11-05T13:15:00Z';
  const date = new CkDateTime();
  for (const text of [
    'Sat, 05 Nov 1994 13:15:00 GMT',
    '5 nov 94 08:15 EST',
    ' 5 Nov 1994 18:45:00 +0530 (IST)',
    '5 Nov 1994 08:15:00',
  ]) {
    assert.equal(date.SetFromRfc822(text), true, text);
    assert.equal(date.GetAsTimestamp(false), expected);
  }
  for (const text of ['1994-11-05T08:15:00-05:00', '19941105T131500Z', '1994-11-05 08:15']) {
    assert.equal(at(text).GetAsTimestamp(false), expected);
  }
});

test('a date that does not exist fails and changes nothing', () => {
  const date = at('2000-01-01T00:00:00Z');
  const attempts = [
    ['SetFromTimestamp', '2023-02-29T00:00:00Z'],
    ['SetFromTimestamp', '2023-01-01T25:00:00Z'],
    ['SetFromRfc822', '1 Foo 2020 00:00 GMT'],
    ['SetFromRfc822', '1 Jan 2020 00:00 XYZ'],
    ['SetFromDosDate', false, 0],
    ['SetFromUnixTime', true, 2 ** 52],
    ['AddDays', 4_000_000],
  ];
  for (const [method, ...args] of attempts) {
    assert.equal(date[method](...args), false, `${method} ${args}`);
    assertFailed(date, 'EINVAL');
  }
  assert.equal(date.GetAsUnixTime(false), 946684800);
});

test('Unix and DOS times come back, also next to a change of the clocks', () => {
  for (const timestamp of ['2024-03-10T07:00:02Z', '2024-03-10T06:59:58Z', '2100-01-01T00:00:00Z']) {
    for (const local of [false, true]) {
      const copy = new CkDateTime();
      copy.SetFromUnixTime(local, at(timestamp).GetAsUnixTime(local));
      assert.equal(copy.GetAsTimestamp(false), timestamp);
      copy.SetFromCurrentSystemTime();
      assert.ok(Math.abs(copy.DiffSeconds(new CkDateTime())) < 60);
      copy.SetFromDosDate(local, at(timestamp).GetAsDosDate(local));
      assert.equal(copy.GetAsTimestamp(false), timestamp);
    }
  }
});

test('DOS dates are clamped', () => {
  assert.equal(at('1970-01-01T00:00:00Z').GetAsDosDate(false), 0x00210000);
  assert.equal(at('2200-01-01T00:00:00Z').GetAsDosDate(false), 0xff9fbf7d);
});

test('adds and subtracts', () => {
  const date = at('2024-02-28T00:00:00Z');
  date.AddDays(2);
  date.AddSeconds(-1);
  assert.equal(date.GetAsTimestamp(false), '2024-02-29T23:59:59Z');
  assert.equal(date.DiffSeconds(at('2024-03-01T00:00:00Z')), -1);
});
