// An archive that names no owner is root's, so a user's setuid program must not go into it as setuid.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { openArchive, sevenZip, tar, Zip, zip } = require('zipwright');
const { command } = require('./support/every-extractor');
const { scratch, writeTree } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const { posixOnly } = require('./support/tools');
const { inside, ok } = require('./support/zips');

const MODES = { 'gid/': 0o2775, 'gid/run': 0o2755, 'sticky/': 0o1777, uid: 0o4755 };
const STRIPPED = { 'gid/': 0o775, 'gid/run': 0o755, 'sticky/': 0o1777, uid: 0o755 };

function usersTree(t) {
  const at = inside(
    writeTree(scratch(t), { 'in/gid/run': 'x', 'in/sticky/': '', 'in/uid': 'x'.repeat(1_100_000) }),
  );
  for (const [name, mode] of Object.entries(MODES)) {
    const [uid, gid] = process.getuid() === 0 ? [1234, 1234] : [process.getuid(), process.getgid()];
    fs.chownSync(at('in', name), uid, gid);
    fs.chmodSync(at('in', name), mode);
  }
  return at;
}

async function modesIn(archive) {
  const reader = await openArchive(archive);
  await reader.close();
  return Object.fromEntries(reader.entries.map(({ name, mode }) => [name, mode & 0o7777]));
}

const warned = ({ warnings }) =>
  warnings.filter(({ reason }) => /setuid or setgid/.test(reason)).map(({ name }) => name);

for (const [name, write] of Object.entries({ tar, zip, sevenZip })) {
  test(
    `${name} drops setuid and setgid with a warning, unless the real owner is stored`,
    posixOnly,
    async (t) => {
      const at = usersTree(t);
      const rootOwned = { preserve: ['owner'], map: () => ({ uid: 0, gid: 0 }) };
      for (const options of write === sevenZip ? [{}] : [{}, { preserve: ['specialBits'] }, rootOwned]) {
        assert.deepEqual(warned(await write(at('in'), at('out'), options)), ['gid/', 'gid/run', 'uid']);
        assert.deepEqual(await modesIn(at('out')), STRIPPED);
      }
      const chosen = { map: (entry) => ({ mode: entry.name === 'uid' ? 0o4711 : 0o755 }) };
      assert.deepEqual(warned(await write(at('in'), at('out'), chosen)), []);
      assert.equal((await modesIn(at('out'))).uid, 0o4711);
      if (write === sevenZip) return;
      assert.deepEqual(warned(await write(at('in'), at('out'), { preserve: ['owner'] })), []);
      assert.deepEqual(await modesIn(at('out')), MODES);
    },
  );
}

test("a ZIP's setuid entry is not copied into a tar as root's", async (t) => {
  const at = inside(scratch(t));
  const reader = await openArchive(rawZip([{ name: 'run', data: 'x', mode: 0o104755 }]));
  const entries = reader.entries.map((entry) => ({ entry }));
  assert.deepEqual(
    [warned(await tar(entries, at('a.tar'))), warned(await zip(entries, at('a.zip')))],
    [['run'], []],
  );
  await reader.close();
  assert.deepEqual(
    [await modesIn(at('a.tar')), await modesIn(at('a.zip'))],
    [{ run: 0o755 }, { run: 0o4755 }],
  );
});

test('the Zip class and the command drop them too', posixOnly, async (t) => {
  const at = usersTree(t);
  const archive = new Zip();
  archive.NewZip(at('class.zip'));
  ok(archive, archive.AppendFiles(at('in/*'), true));
  assert.match(archive.LastErrorText, /gid\/: setuid or setgid/);
  ok(archive, archive.WriteZipAndClose());
  for (const name of ['gid/run', 'uid'])
    assert.ok(archive.LastErrorText.includes(`${name}: setuid or setgid`), name);
  assert.deepEqual(await modesIn(at('class.zip')), STRIPPED);
  for (const verb of ['tar', 'zip']) {
    assert.match(command([verb, at(`a.${verb}`), '.'], { cwd: at('in') }).stderr, /uid: setuid or setgid/);
    assert.deepEqual(await modesIn(at(`a.${verb}`)), STRIPPED);
  }
});
