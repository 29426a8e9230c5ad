const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const zlib = require('node:zlib');
const fc = require('fast-check');
const { BinData, CkDateTime, StringBuilder, Zip, ZipEntry } = require('zipwright');
const { noise, prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { scratch, sha256, writeTree } = require('./support/files');
const { crc32, extraField, rawZip } = require('./support/raw-zip');
const { needsTools, python } = require('./support/tools');
const {
  contentsOf,
  entriesOf,
  inside,
  namesOf,
  newZip,
  ok,
  opened,
  readWithPython,
  writeZip,
  zipBytes,
} = require('./support/zips');

test('entries change type as the Zip is written, and keep their identity', (t) => {
  const at = inside(writeTree(scratch(t), { 'file.txt': 'from disk' }));
  const zip = newZip(at('a.zip'), { data: 'in memory', 'dir/': '' });
  zip.AddFile(at('file.txt'), false);
  const entries = entriesOf(zip);
  const ids = entries.map((entry) => entry.EntryID);
  const types = () => entries.map((entry) => entry.EntryType);
  assert.deepEqual(types(), [2, 4, 1]);
  assert.deepEqual([zip.NumEntries, zip.FileCount, zip.GetMaxUncompressedSize()], [3, 2, '9']);
  assert.deepEqual(
    [entries[2].CompressedLength64, entries[2].CompressedLengthStr, entries[2].Inflate().toString()],
    [9, '9', 'from disk'],
  );
  assert.equal(fs.existsSync(at('a.zip')), false);
  for (const name of ['second', 'third']) {
    zip.AddString(name, name, 'utf-8');
    ok(zip, zip.WriteZip());
    assert.deepEqual(types(), [0, 0, 0]);
  }
  assert.deepEqual(
    entries.map((entry) => entry.EntryID),
    ids,
  );
  assert.deepEqual(
    [entries[0].UncompressedLength64, entries[0].UncompressedLengthStr, entries[0].Crc],
    [9, '9', crc32('in memory')],
  );
  assert.equal(entries[0].Inflate().toString(), 'in memory');

  zip.CloseZip();
  assert.deepEqual([zip.NumEntries, zip.FileName, ...types()], [0, '', 3, 3, 3]);
  assert.equal(entries[0].Inflate(), null);
  assertFailed(entries[0], 'ENOENT', 'closed');
  zip.OpenZip(at('a.zip'));
  assert.deepEqual(
    [entries[0].GetNext(), entries[0].ReplaceString('', 'utf-8'), zip.DeleteEntry(entries[0])],
    [false, false, false],
  );
  assert.equal(zip.NumEntries, 5);
  assert.deepEqual(
    [new ZipEntry().EntryType, new ZipEntry().Extract(at()), new ZipEntry().NextEntry()],
    [3, false, null],
  );
});

test('entries are found by index, name, ID and pattern', () => {
  const zip = opened(
    zipBytes({ 'a/': '', 'a/one.txt': '1', 'a/Two.TXT': '2', 'a/two.txt': '3', 'b.log': '4' }),
  );
  const entry = new ZipEntry();
  const name = (found) => (found ? entry.FileName : null);
  assert.equal(name(zip.EntryAt(4, entry)), 'b.log');
  assert.equal(name(zip.EntryById(zip.GetEntryByIndex(1).EntryID, entry)), 'a/one.txt');
  assert.equal(zip.GetEntryByID(entry.EntryID).FileName, 'a/one.txt');
  assert.deepEqual(
    ['a/Two.TXT', 'a\\two.txt', 'B.LOG', 'a', 'one.txt'].map((wanted) => name(zip.EntryOf(wanted, entry))),
    ['a/Two.TXT', 'a/two.txt', 'b.log', 'a/', null],
  );
  assert.deepEqual(
    [name(zip.EntryMatching('*.txt', entry)), name(entry.GetNextMatch('*/t?o.*')), name(entry.GetNext())],
    ['a/one.txt', 'a/Two.TXT', 'a/two.txt'],
  );
  assert.equal(entry.NextMatchingEntry('*.txt'), null);
  zip.CaseSensitive = true;
  assert.deepEqual(
    [
      zip.GetEntryByName('B.LOG'),
      zip.FirstMatchingEntry('*.LOG'),
      zip.GetEntryByIndex(5),
      zip.GetEntryByID(99),
    ],
    [null, null, null, null],
  );
  assert.equal(zip.EntryAt(-1, entry), false);
});

test('wildcard matching is never exponential', () => {
  const zip = newZip('', { ['a'.repeat(5000)]: '' });
  assert.equal(zip.FirstMatchingEntry(`${'*a'.repeat(200)}b`), null);
  assert.equal(newZip('', { '🎉.txt': '' }).FirstMatchingEntry('?.txt').FileName, '🎉.txt');
});

test('delete, rename, replace, append, insert and comment, in one rewrite', needsTools, (t) => {
  const file = writeZip(path.join(scratch(t), 'a.zip'), {
    'x.tmp': '',
    'y.tmp': '',
    move: 'm',
    replace: 'old',
    append: 'one',
    'dir/': '',
  });
  const zip = opened(file, { TextFlag: true });
  for (let entry = zip.FirstEntry(); entry; entry = entry.NextEntry())
    if (entry.FileName.endsWith('.tmp')) ok(zip, zip.DeleteEntry(entry));
  const moved = zip.GetEntryByName('move');
  Object.assign(moved, { FileName: 'sub\\möved', Comment: 'für dich', TextFlag: true });
  assert.deepEqual([zip.GetEntryByName('move'), zip.GetEntryByName('sub/möved').Comment], [null, 'für dich']);
  zip.GetEntryByName('dir/').FileName = 'folder';
  zip.GetEntryByName('replace').ReplaceData(Buffer.from('new'));
  const appended = zip.GetEntryByName('append');
  ok(appended, appended.AppendString(' two', 'utf-8') && appended.AppendData(Buffer.from(' three')));
  assert.equal(appended.EntryType, 2);
  zip.InsertNew('first.txt', 0).ReplaceString('1st', 'utf-8');
  zip.AppendNewDir('made');
  zip.Comment = 'the whole thing ✓';
  const time = new CkDateTime();
  time.SetFromTimestamp('1999-12-31T23:59:59Z');
  moved.SetDt(time);
  ok(zip, zip.WriteZipAndClose());

  assert.deepEqual(
    readWithPython(file).map(({ name, text, comment, isText }) => [name, text, comment, isText]),
    [
      ['first.txt', '1st', '', true],
      ['sub/möved', 'm', 'für dich', true],
      ['replace', 'new', '', false],
      ['append', 'one two three', '', false],
      ['folder/', '', '', false],
      ['made/', '', '', false],
    ],
  );
  const reopened = opened(file);
  assert.equal(reopened.Comment, 'the whole thing ✓');
  assert.equal(reopened.GetEntryByIndex(1).GetDt().GetAsTimestamp(false), '1999-12-31T23:59:59Z');
});

test('many insertions at one place keep their order', () => {
  const zip = newZip('', { first: '', last: '' });
  const inserted = Array.from({ length: 200 }, (_, i) => zip.InsertNew(`n${i}`, 1));
  zip.DeleteEntry(inserted[100]);
  assert.equal(inserted[101].NextEntry().FileName, 'n99');
  assert.deepEqual(namesOf(zip).slice(0, 3), ['first', 'n199', 'n198']);
});

test('untouched entries are copied raw, extra fields and unknown methods included', needsTools, (t) => {
  const text = prose(30_000);
  const stored = zlib.deflateRawSync(text, { level: 1, strategy: zlib.constants.Z_FIXED });
  const file = path.join(scratch(t), 'book.epub');
  const extra = extraField(0xcafe, Buffer.from('kept'));
  const shrunk = { name: 'shrunk', method: 1, data: 'opaque bytes' };
  fs.writeFileSync(
    file,
    rawZip([
      { name: 'mimetype', data: 'application/epub+zip' },
      { name: 'streamed', data: text, method: 8, stored, descriptor: 'bare', extra },
      { name: 'edit', data: 'old', mode: 0o100755 },
      shrunk,
    ]),
  );
  const zip = opened(file);
  zip.GetEntryByName('edit').ReplaceString('new', 'utf-8');
  ok(zip, zip.WriteZip());
  const bytes = fs.readFileSync(file);
  assert.equal(bytes.toString('latin1', 30, 58), 'mimetypeapplication/epub+zip');
  assert.ok(bytes.includes(stored) && bytes.includes('opaque bytes'));
  zip.DeleteEntry(zip.GetEntryByName('shrunk'));
  zip.WriteZip();
  const [, streamed, edited] = readWithPython(file);
  assert.deepEqual(
    [streamed.sha256, streamed.flags, streamed.extra],
    [sha256(text), 0, extra.toString('hex')],
  );
  assert.deepEqual([edited.text, edited.mode, edited.method], ['new', 0o100755, 0]);
});

test('changing the method of an archived entry recompresses it', () => {
  const zip = opened(zipBytes({ a: prose(9000) }));
  const entry = zip.FirstEntry();
  entry.CompressionMethod = 0;
  zip.WriteToMemory();
  assert.deepEqual(
    [entry.CompressionMethod, entry.CompressedLength, entry.Inflate()],
    [0, 9000, prose(9000)],
  );
});

test('an entry is copied into another archive without rewriting it', needsTools, (t) => {
  const at = inside(scratch(t));
  const source = opened(zipBytes({ 'nutrition.xml': prose(4000), 'photo.png': 'stored' }));
  const target = writeZip(at('b.zip'), { old: prose(3000, 1) }, { Comment: 'kept' });
  const before = fs.readFileSync(target);
  const { ino } = fs.statSync(target);
  const entry = source.FirstEntry();
  assert.deepEqual(zlib.inflateRawSync(entry.Copy()), prose(4000));
  assert.deepEqual(
    [entry.CopyToBase64(), entry.CopyToHex()],
    [entry.Copy().toString('base64'), entry.Copy().toString('hex').toUpperCase()],
  );

  const carrier = newZip(at('never written.zip'));
  for (const each of entriesOf(source)) ok(carrier, carrier.AppendCompressed(each.FileName, each.Copy()));
  carrier.AddData('long', prose(3 << 20));
  ok(carrier, carrier.QuickAppend(target));

  const entriesEnd = before.indexOf('PK\x01\x02');
  assert.deepEqual(fs.readFileSync(target).subarray(0, entriesEnd), before.subarray(0, entriesEnd));
  assert.deepEqual(
    readWithPython(target).map(({ sha256 }) => sha256),
    [prose(3000, 1), prose(4000), 'stored', prose(3 << 20)].map(sha256),
  );
  const result = opened(target);
  assert.deepEqual(
    [result.Comment, result.HasZipFormatErrors, fs.statSync(target).ino],
    ['kept', false, ino],
  );
  assert.deepEqual(fs.readdirSync(at()), ['b.zip']);
});

test('QuickAppend adds only what is new, and leaves a file that is no archive alone', (t) => {
  const at = inside(writeTree(scratch(t), { 'text.zip': 'just text' }));
  fs.writeFileSync(
    at('a.zip'),
    Buffer.concat([Buffer.from('#!/bin/sh\n'), zipBytes({ old: '1' }), noise(9000)]),
  );
  const zip = opened(at('a.zip'));
  zip.AddString('new', '2', 'utf-8');
  ok(zip, zip.QuickAppend(at('a.zip')));
  assert.deepEqual(namesOf(opened(at('a.zip'))), ['old', 'new']);
  assert.deepEqual(contentsOf(opened(at('a.zip'))), { old: '1', new: '2' });
  assert.equal(zip.QuickAppend(at('text.zip')), false);
  assertFailed(zip, 'NOT_AN_ARCHIVE', 'text.zip');
  assert.equal(fs.readFileSync(at('text.zip'), 'utf8'), 'just text');
});

test('appends that run at once all arrive', async (t) => {
  const file = writeZip(path.join(scratch(t), 'a.zip'), { first: '' });
  await Promise.all(
    ['a', 'b', 'c', 'd'].map((name) =>
      newZip('', { [name]: prose(200_000) })
        .QuickAppendAsync(file)
        .toPromise(),
    ),
  );
  assert.deepEqual(namesOf(opened(file)).sort(), ['a', 'b', 'c', 'd', 'first']);
});

test('archives are merged, and live in memory', (t) => {
  const zip = newZip('', { a: '1' });
  ok(zip, zip.AppendZip(writeZip(path.join(scratch(t), 'b.zip'), { b: '2' })));
  const data = new BinData();
  data.AppendByte(0);
  ok(zip, zip.WriteBd(data));
  const [first, second] = [new Zip(), new Zip()];
  const bytes = data.GetBinary();
  assert.deepEqual(
    [first.OpenBd(data), second.OpenFromByteData(bytes), first.HasZipFormatErrors],
    [true, true, false],
  );
  data.SecureClear();
  bytes.fill(0);
  for (const each of [zip, first, second]) assert.deepEqual(contentsOf(each), { a: '1', b: '2' });
});

test('TempDir may be on another file system, and a rewrite keeps the permissions and the link', {
  skip: process.platform !== 'linux' || !fs.existsSync('/dev/shm'),
}, (t) => {
  const at = inside(scratch(t));
  const TempDir = scratch(t, '/dev/shm');
  fs.chmodSync(writeZip(at('real.zip'), { a: '1' }), 0o640);
  fs.symlinkSync('real.zip', at('link.zip'));
  const zip = opened(at('link.zip'), {
    TempDir,
    OnFileZipped: () => assert.equal(fs.readdirSync(TempDir).length, 1),
  });
  zip.AddData('b', noise(3 << 20));
  ok(zip, zip.WriteZip());
  assert.deepEqual(opened(at('real.zip')).GetEntryByName('b').Inflate(), noise(3 << 20));
  assert.deepEqual(
    [fs.statSync(at('real.zip')).mode & 0o777, fs.readdirSync(TempDir), fs.readdirSync(at())],
    [0o640, [], ['link.zip', 'real.zip']],
  );
  zip.TempDir = at('missing');
  assert.equal(zip.WriteZip(), false);
  assertFailed(zip, 'ENOENT', 'missing');
});

test('text comes out in its charset, with the line ends asked for', () => {
  const zip = newZip('');
  zip.AddString('t', 'ä\r\nb\nc', 'utf-16');
  const entry = opened(zip.WriteToMemory()).FirstEntry();
  assert.deepEqual(
    [0, 1, 2].map((mode) => entry.UnzipToString(mode, 'utf-16')),
    ['ä\r\nb\nc', 'ä\nb\nc', 'ä\r\nb\r\nc'],
  );
  const [builder, data] = [new StringBuilder(), new BinData()];
  builder.Append('>');
  assert.deepEqual([entry.UnzipToSb(1, 'utf-16', builder), entry.UnzipToBd(data)], [true, true]);
  assert.deepEqual([builder.GetAsString(), data.NumBytes], ['>ä\nb\nc', 12]);
  assert.equal(entry.UnzipToString(0, 'utf-8'), null);
  assertFailed(entry, 'EILSEQ', 'entry: t');
});

test('names stay text in the directory XML and in the logs', needsTools, () => {
  const name = `<a href="x">&amp;']]>`;
  const zip = opened(rawZip([{ name: `${name}/${name}`, data: 'x', crc: 1 }]));
  const texts = (xml) =>
    python(
      `import json, sys, xml.etree.ElementTree as T
print(json.dumps([e.get('name') or e.text for e in T.fromstring(sys.argv[1]).iter()]))`,
      xml,
    );
  assert.deepEqual(texts(zip.GetDirectoryAsXML()).slice(1), [name, name]);
  const entry = zip.FirstEntry();
  entry.Inflate();
  assert.ok(texts(entry.LastErrorXml).includes(`${name}/${name}`));
  assert.ok(!entry.LastErrorHtml.includes('<a href'));
});

test('there is nothing to unlock', () => {
  assert.deepEqual([new Zip().UnlockComponent('anything'), new Zip().IsUnlocked()], [true, true]);
});

test('random edits agree with a simple model, as Python reads the result', needsTools, (t) => {
  const at = inside(scratch(t));
  const edit = fc.record({
    kind: fc.constantFrom(
      'add',
      'add',
      'insert',
      'delete',
      'rename',
      'replace',
      'append',
      'comment',
      'write',
      'memory',
      'reopen',
      'quick',
    ),
    place: fc.nat(),
    name: fc.constantFrom('a', 'b', 'A', 'dir/ü.txt', 'p.png'),
    text: fc.string({ unit: 'grapheme', maxLength: 40 }),
  });
  const check = (edits) => {
    const zip = newZip(at('model.zip'));
    const model = [];
    for (const { kind, place, name, text } of edits) {
      const index = place % Math.max(model.length, 1);
      const [entry, modelled] =
        model.length > 0 ? [zip.GetEntryByIndex(index), model[index]] : [new ZipEntry(), {}];
      const actions = {
        add: () => zip.AddString(name, text, 'utf-8') && model.push({ name, text, comment: '' }),
        insert: () => zip.InsertNew(name, index) && model.splice(index, 0, { name, text: '', comment: '' }),
        delete: () => zip.DeleteEntry(entry) && model.splice(index, 1),
        rename: () => Object.assign(entry, { FileName: name }) && Object.assign(modelled, { name }),
        comment: () => Object.assign(entry, { Comment: text }) && Object.assign(modelled, { comment: text }),
        replace: () => entry.ReplaceString(text, 'utf-8') && Object.assign(modelled, { text }),
        append: () =>
          entry.AppendString(text, 'utf-8') && Object.assign(modelled, { text: modelled.text + text }),
        write: () => ok(zip, zip.WriteZip()),
        memory: () => ok(zip, zip.WriteToMemory()),
        reopen: () => ok(zip, zip.WriteZipAndClose() && zip.OpenZip(at('model.zip'))),
        quick: () => {
          ok(
            zip,
            zip.WriteZipAndClose() &&
              zip.AddString(name, text, 'utf-8') &&
              zip.QuickAppend(at('model.zip')) &&
              zip.OpenZip(at('model.zip')),
          );
          model.push({ name, text, comment: '' });
        },
      };
      actions[kind]();
      assert.equal(
        zip.GetEntryByName(name)?.FileName.toLowerCase(),
        model.find((each) => each.name.toLowerCase() === name.toLowerCase())?.name.toLowerCase(),
      );
    }
    ok(zip, zip.WriteZipAndClose());
    assert.deepEqual(
      readWithPython(at('model.zip')).map(({ name, text, comment }) => ({ name, text, comment })),
      model,
    );
  };
  fc.assert(fc.property(fc.array(edit, { minLength: 5, maxLength: 40 }), check), { seed: 1951, numRuns: 40 });
});
