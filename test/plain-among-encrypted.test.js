// A warning, whenever plain files and encrypted ones come together.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { openZip, updateArchive, zip, zipStream } = require('zipwright');
const { scratch } = require('./support/files');
const { inside, newZip, ok } = require('./support/zips');

const WARNING = /not encrypted/;
const plain = { name: 'plain', data: 'text' };
const warnedOf = ({ warnings }) =>
  warnings.filter(({ reason }) => WARNING.test(reason)).map(({ name }) => name);

async function encrypted(t) {
  const at = inside(scratch(t));
  await zip([{ name: 'secret', data: 'text' }], at('a.zip'), { password: 'p' });
  return at;
}

async function copiesOf(t, file) {
  const reader = await openZip(file);
  t.after(() => reader.close());
  return reader.entries.map((entry) => ({ entry }));
}

test('the promise API warns of a plain file beside copies that are encrypted', async (t) => {
  const at = await encrypted(t);
  const kept = await copiesOf(t, at('a.zip'));
  assert.deepEqual(warnedOf(await zip([...kept, plain], at('b.zip'))), ['plain']);
  const stream = zipStream([plain, ...kept]).resume();
  assert.deepEqual(warnedOf(await new Promise((resolve) => stream.on('summary', resolve))), ['plain']);
  await zip([plain], at('plain.zip'));
  assert.deepEqual(warnedOf(await zip([...kept, ...(await copiesOf(t, at('plain.zip')))], at('c.zip'))), [
    'plain',
  ]);

  // A folder hides nothing, and an archive that had both kinds is only copied.
  assert.deepEqual(warnedOf(await zip([...kept, { name: 'd/', data: '' }], at('d.zip'))), []);
  assert.deepEqual(warnedOf(await zip(await copiesOf(t, at('b.zip')), at('e.zip'))), []);
});

test('updateArchive warns when it is told to leave new files plain, or old ones', async (t) => {
  const at = await encrypted(t);
  const update = async (add, options) => warnedOf(await updateArchive(at('a.zip'), { add }, options));
  assert.deepEqual(await update([plain], { encryption: 'none' }), ['plain']);
  const { warnings } = await updateArchive(
    at('a.zip'),
    { add: [{ ...plain, name: 'secret' }] },
    { encryption: 'none' },
  );
  assert.match(warnings[0].reason, /was encrypted/);
  assert.deepEqual(await update([{ ...plain, name: 'new' }], { password: 'p' }), ['secret']);
});

test('the Zip class warns when it appends a plain file to an encrypted archive', async (t) => {
  const at = await encrypted(t);
  const appending = newZip('', { plain: 'text' });
  ok(appending, appending.QuickAppend(at('a.zip')));
  assert.match(appending.LastErrorText, WARNING);
});
