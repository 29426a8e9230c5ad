const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { scratch, writeTree } = require('./support/files');
const { entriesOf, inside, namesOf, newZip, opened, writeZip } = require('./support/zips');

const EVENTS = [
  'AddFilesBegin',
  'DirToBeAdded',
  'ToBeAdded',
  'FileAdded',
  'AddFilesEnd',
  'WriteZipBegin',
  'ToBeZipped',
  'FileZipped',
  'WriteZipEnd',
  'UnzipBegin',
  'ToBeUnzipped',
  'FileUnzipped',
  'SkippedForUnzip',
  'UnzipEnd',
];

/** Records every event, and answers true to those listed as "Event name". */
function listen(zip, ...yes) {
  const heard = [];
  for (const event of EVENTS) {
    zip[`On${event}`] = (file, ...rest) => {
      const what = file ? `${event} ${path.basename(file)}` : event;
      heard.push([what, ...rest].join(' '));
      return yes.includes(what);
    };
  }
  return heard;
}

const WAYS = {
  'blocking calls': (zip, name, ...args) => zip[name](...args),
  tasks: (zip, name, ...args) =>
    zip[`${name}Async`](...args)
      .toPromise()
      .catch(() => (name.startsWith('Unzip') ? -1 : false)),
};

for (const [way, call] of Object.entries(WAYS)) {
  test(`${way} raise the events in order, and true skips`, async (t) => {
    const at = inside(
      writeTree(scratch(t), {
        'in/a.png': 'aa',
        'in/b': 'b',
        'in/c': 'c',
        'in/d.png': 'd',
        'in/e.gif': 'e',
        'in/no/x': '',
        'in/yes/': '',
      }),
    );
    const zip = newZip(at('a.zip'));
    const heard = listen(zip, 'ToBeAdded b', 'DirToBeAdded no', 'ToBeZipped c', 'ToBeUnzipped d.png');
    assert.equal(await call(zip, 'AppendFiles', at('in/*'), true), true);
    assert.deepEqual(heard.splice(0), [
      'AddFilesBegin',
      'ToBeAdded a.png 2',
      'FileAdded a.png 2',
      'ToBeAdded b 1',
      ...['c', 'd.png', 'e.gif'].flatMap((name) => [`ToBeAdded ${name} 1`, `FileAdded ${name} 1`]),
      'DirToBeAdded no',
      'DirToBeAdded yes',
      'AddFilesEnd',
    ]);
    assert.equal(await call(zip, 'WriteZip'), true);
    assert.deepEqual(heard.splice(0), [
      'WriteZipBegin',
      'ToBeZipped a.png 2',
      'ToBeZipped c 1',
      'ToBeZipped d.png 1',
      'ToBeZipped e.gif 1',
      'FileZipped a.png 2 2',
      'FileZipped d.png 1 1',
      'FileZipped e.gif 1 1',
      'WriteZipEnd',
    ]);
    assert.deepEqual(namesOf(zip), ['a.png', 'd.png', 'e.gif', 'yes/']);
    assert.equal(await call(zip, 'UnzipMatching', at('out'), '*.png', false), 1);
    assert.deepEqual(heard, [
      'UnzipBegin',
      'ToBeUnzipped a.png 2 2 false',
      'ToBeUnzipped d.png 1 1 false',
      'SkippedForUnzip e.gif 1 1 false',
      'SkippedForUnzip yes 0 0 true',
      'FileUnzipped a.png 2 2 false',
      'UnzipEnd',
    ]);
  });

  test(`${way} abort when a handler says so, and the old archive stays`, async (t) => {
    const many = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`f${i}`, 'x']));
    const at = inside(writeTree(scratch(t), { 'in/a': '' }));
    const before = fs.readFileSync(writeZip(at('a.zip'), many));
    const zip = opened(at('a.zip'));
    listen(zip, 'FileAdded a', 'FileZipped f199', 'FileUnzipped f0');
    for (const [expected, ...request] of [
      [false, 'AppendFiles', at('in/*'), true],
      [false, 'WriteZip'],
      [-1, 'Unzip', at('out')],
    ]) {
      assert.equal(await call(zip, ...request), expected);
      assertFailed(zip, 'ABORTED');
    }
    assert.deepEqual(
      [zip.NumEntries, fs.readFileSync(at('a.zip')), fs.readdirSync(at())],
      [200, before, ['a.zip', 'in', 'out']],
    );
    assert.ok(fs.readdirSync(at('out')).length < 200);
  });
}

test('the sizes swap places between the zip and unzip events', (t) => {
  const zip = newZip('', { a: 'x'.repeat(1000) });
  const heard = listen(zip);
  zip.WriteToMemory();
  zip.Unzip(scratch(t));
  const packed = zip.FirstEntry().CompressedLength;
  assert.ok(
    heard.includes(`FileZipped a 1000 ${packed}`) && heard.includes(`FileUnzipped a ${packed} 1000 false`),
    heard.join(),
  );
});

test('an entry is busy while its Zip is, and entries read at the same time', async () => {
  const zip = newZip('', { a: prose(2 << 20), b: 'b' });
  const [a, b] = entriesOf(zip);
  const writing = zip.WriteToMemoryAsync().toPromise();
  assert.equal(a.Inflate(), null);
  assertFailed(a, 'BUSY');
  b.FileName = 'lost';
  assert.match(b.LastErrorText, /BUSY/);
  await writing;
  const reads = Promise.all([a, b].map((entry) => entry.InflateAsync().toPromise()));
  zip.CloseZip();
  assert.deepEqual(await reads, [prose(2 << 20), Buffer.from('b')]);
});
