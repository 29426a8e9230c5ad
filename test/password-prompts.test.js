// A password that is a function, and passwords given to a reader's methods.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { Readable } = require('node:stream');
const { text } = require('node:stream/consumers');
const { test } = require('node:test');
const { extract, openArchive, openZip, readArchive, unzip, zipBuffer } = require('zipwright');
const { countingSource } = require('./support/archives');
const { noise, pieces } = require('./support/data');
const { codesOf } = require('./support/failures');
const { readTree, scratch, sha256 } = require('./support/files');

const named = (...names) => names.map((name) => ({ name, data: name }));

/** Gives these answers in turn, and records what it was asked in `asked`. */
function answering(...answers) {
  const prompt = async ({ name, attempt }) => {
    prompt.asked.push(`${name} ${attempt}`);
    return answers.shift();
  };
  prompt.asked = [];
  return prompt;
}

const withReader = (use) => async (source, password, folder) => {
  const reader = await openArchive(source, { password });
  return use(reader, folder).finally(() => reader.close());
};

const USES = {
  extract: (source, password, folder) => extract(source, folder, { password }),
  unzip: (source, password, folder) => unzip(source, folder, { password }),
  'reader.extract': withReader((reader, folder) => reader.extract(folder)),
  'reader.test': withReader((reader) => reader.test()),
  'reader.read': withReader(async (reader) =>
    assert.equal(String(await Promise.all(reader.entries.map((entry) => reader.read(entry)))), 'a,b'),
  ),
  'reader.stream': withReader(async (reader) => {
    for (const { name } of reader.entries) assert.equal(await text(reader.stream(name)), name);
  }),
  async readArchive(source, password) {
    for await (const entry of readArchive(source, { password }))
      assert.equal(String(await entry.read()), entry.name);
  },
};

for (const [name, use] of Object.entries(USES)) {
  test(`${name} asks only when it must, and again after a wrong answer`, async (t) => {
    const unasked = answering();
    await use(await zipBuffer(named('a', 'b')), unasked, scratch(t));
    assert.deepEqual(unasked.asked, []);
    for (const encryption of ['aes-256', 'zipcrypto']) {
      const bytes = await zipBuffer(named('a', 'b'), { password: 'right', encryption });
      for (const source of [
        () => bytes,
        () => countingSource(bytes),
        () => Readable.from(pieces(bytes, 7)),
      ]) {
        const prompt = answering('wrong', 'wrong', 'right');
        await use(source(), prompt, scratch(t));
        assert.deepEqual(
          prompt.asked.map((question) => question.slice(2)),
          ['1', '2', '3'],
        );
        assert.match(prompt.asked[0], /^[ab] /);
      }
      const folder = path.join(scratch(t), 'out');
      await assert.rejects(use(bytes, answering(), folder), { code: 'PASSWORD_REQUIRED' });
      await assert.rejects(use(bytes, answering('wrong'), folder), { code: 'WRONG_PASSWORD' });
      await assert.rejects(
        use(bytes, () => 'always wrong', folder),
        { code: 'WRONG_PASSWORD' },
      );
      await assert.rejects(
        use(bytes, () => 5, folder),
        TypeError,
      );
      await assert.rejects(
        use(bytes, () => Promise.reject(new SyntaxError('closed')), folder),
        SyntaxError,
      );
      assert.ok(!fs.existsSync(folder));
    }
  });
}

test('entries under different passwords are each asked for, once', async (t) => {
  const [one, two] = await Promise.all([
    zipBuffer(named('a', 'c'), { password: 'one' }).then(openZip),
    zipBuffer([...named('b'), { name: 'long', data: noise(9e6) }], { password: 'two', method: 'store' }).then(
      openZip,
    ),
  ]);
  const bytes = await zipBuffer(
    [one.get('a'), two.get('b'), one.get('c'), two.get('long')].map((entry) => ({ entry })),
  );
  await Promise.all([one.close(), two.close()]);
  for (const source of [bytes, countingSource(bytes)]) {
    const [folder, password] = [scratch(t), answering('one', 'two')];
    await extract(source, folder, { password });
    assert.deepEqual(password.asked, ['a 1', 'b 1']);
    assert.deepEqual(readTree(folder), {
      a: sha256('a'),
      b: sha256('b'),
      c: sha256('c'),
      long: sha256(noise(9e6)),
    });
  }
  const partial = await extract(bytes, scratch(t), { password: answering('one'), keepGoing: true });
  assert.deepEqual(codesOf(partial), [
    ['b', 'WRONG_PASSWORD'],
    ['long', 'WRONG_PASSWORD'],
  ]);

  const reader = await openArchive(bytes, { password: 'one' });
  assert.equal(String(await reader.read('b', { password: 'two' })), 'b');
  assert.equal(await text(reader.stream('b', { password: () => 'two' })), 'b');
  assert.equal((await reader.test({ password: answering('one', 'two') })).entries, 4);
  assert.equal((await reader.extract(scratch(t), { password: 'two', entries: ['b'] })).entries, 1);
  await assert.rejects(reader.read('b'), { code: 'WRONG_PASSWORD' });
  await reader.close();
});

test('an abort ends the wait for an answer', async (t) => {
  const stopper = new AbortController();
  const password = () => new Promise(() => stopper.abort());
  const bytes = await zipBuffer(named('a'), { password: 'right' });
  await assert.rejects(extract(bytes, scratch(t), { password, signal: stopper.signal }), { code: 'ABORTED' });
});
