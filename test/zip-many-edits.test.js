// Long runs of edits, checked against a plain array. bench/rows/zip-class.ts times them.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { StringArray } = require('zipwright');
const { namesOf, newZip, opened, zipBytes } = require('./support/zips');

/** Whole numbers below a limit, from a fixed seed. */
function draws(count) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed: 7, numRuns: count });
  let next = 0;
  return (limit) => numbers[next++ % count] % limit;
}

test('insertions, deletions and renames anywhere keep every lookup right', () => {
  const draw = draws(50_021);
  const zip = newZip('');
  const model = [];
  const someName = () => (draw(2) ? 'same' : `${draw(2) ? 'n' : 'N'}${draw(300)}`);
  const step = (insertsInTen) => {
    const at = [0, model.length, draw(model.length + 1)][draw(3)];
    if (draw(10) < insertsInTen) {
      const name = someName();
      model.splice(at, 0, { name, id: zip.InsertNew(name, at).EntryID });
    } else if (model[at] && draw(8) === 0) {
      model[at].name = someName();
      zip.GetEntryByIndex(at).FileName = model[at].name;
    } else if (model[at]) {
      const entry = zip.GetEntryByID(model.splice(at, 1)[0].id);
      assert.ok(zip.DeleteEntry(entry));
      assert.equal(entry.NextEntry()?.EntryID, model[at]?.id);
    }
    const name = someName();
    const named =
      model.findLast((item) => item.name === name) ??
      model.findLast((item) => item.name.toLowerCase() === name.toLowerCase());
    assert.equal(zip.GetEntryByName(name)?.EntryID, named?.id);
    assert.equal(zip.FirstMatchingEntry('n1?')?.EntryID, model.find((item) => /^n1.$/i.test(item.name))?.id);
    const index = draw(model.length + 1);
    assert.equal(zip.GetEntryByIndex(index)?.EntryID, model[index]?.id);
    assert.deepEqual([zip.NumEntries, zip.FileCount], [model.length, model.length]);
  };
  while (model.length < 2600) step(9);
  assert.deepEqual(
    namesOf(zip),
    model.map(({ name }) => name),
  );
  while (model.length > 0) step(1);
});

test('an entry steps on from its place after its neighbours are deleted too', () => {
  const zip = opened(zipBytes({ a: '', b: '', c: '', d: '' }));
  const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((name) => zip.GetEntryByName(name));
  for (const entry of [a, b, d]) zip.DeleteEntry(entry);
  assert.deepEqual(
    [a, b, d].map((entry) => entry.NextEntry()?.FileName),
    ['c', 'c', undefined],
  );
  zip.DeleteEntry(c);
  zip.AppendNew('e');
  assert.deepEqual(
    [a, b, c, d].map((entry) => entry.NextEntry().FileName),
    ['e', 'e', 'e', 'e'],
  );
  zip.CloseZip();
  zip.AppendNew('f');
  assert.deepEqual([a.FileName, a.NextEntry()], ['a', null]);
});

test('a long StringArray is edited at any index', () => {
  const draw = draws(10_007);
  const list = new StringArray();
  const model = [];
  for (let count = 0; count < 3000; count++) {
    const at = draw(model.length + 1);
    model.splice(at, 0, String(count % 1500));
    list.InsertAt(at, model[at]);
  }
  assert.equal(list.SaveToText(), model.join('\r\n'));
  while (model.length > 0) {
    const at = draw(model.length);
    const [text] = model.splice(at, 1);
    assert.deepEqual([list.StrAt(at), list.RemoveAt(at)], [text, true]);
    assert.deepEqual([list.Contains(text), list.Find(text, 0)], [model.includes(text), model.indexOf(text)]);
  }
});
