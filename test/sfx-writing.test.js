const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { Zip, ZipEntry } = require('zipwright');
const { prose } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { readTree, scratch, writeTree } = require('./support/files');
const { silentZip, splitExe, writeExe } = require('./support/self-extractors');
const { needsTools, onWindows, python, run } = require('./support/tools');

const FILES = { 'a.txt': prose(20_000), 'dir/é.txt': 'b' };
const platform = onWindows ? 'win32' : 'linux';

function assertExtracts(t, exe, DecryptPassword = '') {
  const zip = Object.assign(new Zip(), { DecryptPassword });
  const out = scratch(t);
  assert.ok(zip.ExtractExe(exe, out), zip.LastErrorText);
  assert.deepEqual(readTree(out), readTree(writeTree(scratch(t), FILES)));
}

/** The fields of the settings block, read as docs/formats.md describes them. */
function settingsOf(zip) {
  const { block } = splitExe(zip.WriteExeToMemory());
  const texts = [];
  for (let at = 0; at < block.length - 20; at += 4 + block.readUInt32LE(at))
    texts.push(block.toString('utf8', at + 4, at + 4 + block.readUInt32LE(at)));
  return Object.fromEntries(texts.flatMap((text, index) => (index % 2 ? [] : [[text, texts[index + 1]]])));
}

for (const target of ['linux', 'win32']) {
  test(`a self-extractor for ${target} is a ZIP to other programs`, needsTools, (t) => {
    const exe = writeExe(silentZip(target, FILES), scratch(t));
    assert.doesNotMatch(run('unzip', ['-t', exe]).toString(), /warning|extra bytes/);
    assert.match(run('7zz', ['t', exe]).toString(), /Everything is Ok.*Files: 2/s);
    const names = python(
      'import json,sys,zipfile; print(json.dumps(zipfile.ZipFile(sys.argv[1]).namelist()))',
      exe,
    );
    assert.deepEqual(names, Object.keys(FILES));
    assert.ok(fs.statSync(exe).mode & 0o100);
  });
}

describe('writing a self-extractor', () => {
  test('leaves the Zip as it was, and gives the same bytes every way', async (t) => {
    const dir = scratch(t);
    const zip = silentZip(platform, FILES, { FileName: 'kept.zip' });
    const exe = writeExe(zip, dir);
    const expected = fs.readFileSync(exe);
    assert.ok(zip.WriteExeToMemory().equals(expected));
    assert.ok((await zip.WriteExeToMemoryAsync().toPromise()).equals(expected));
    await zip.WriteExeAsync(exe).toPromise();
    assert.ok(fs.readFileSync(exe).equals(expected));
    await zip.ExtractExeAsync(exe, path.join(dir, 'out')).toPromise();
    assert.equal(fs.readFileSync(path.join(dir, 'out/dir/é.txt'), 'utf8'), 'b');
    assert.deepEqual([zip.FileName, zip.NumEntries], ['kept.zip', 2]);
  });

  test('recompresses what the stub cannot read, and keeps it encrypted', (t) => {
    const source = silentZip(platform, FILES, {
      Zipx: true,
      ZipxDefaultAlg: 'ppmd',
      OemCodePage: 850,
      Encryption: 4,
      EncryptPassword: 'pw',
    });
    const zip = silentZip(platform, {}, { OemCodePage: 850 });
    assert.ok(zip.OpenFromMemory(source.WriteToMemory()));
    assert.equal(zip.WriteExeToMemory(), null);
    assertFailed(zip, 'PASSWORD_REQUIRED');
    zip.DecryptPassword = 'pw';
    const exe = writeExe(zip, scratch(t));
    assertExtracts(t, exe, 'pw');
    const written = new Zip();
    const entry = new ZipEntry();
    assert.ok(written.OpenZip(exe) && written.EntryAt(0, entry));
    assert.deepEqual([entry.CompressionMethod, written.Encryption], [8, 4]);
    written.CloseZip();
  });

  test('WriteExe2 takes the stub of an earlier self-extractor, and its own encryption', async (t) => {
    const dir = scratch(t);
    const earlier = writeExe(silentZip(platform, { 'old.txt': 'old' }, { ExeTitle: 'Earlier title' }), dir);
    const zip = silentZip('other', FILES);
    const exe = path.join(dir, 'second.exe');
    await zip.WriteExe2Async(earlier, exe, true, 192, 'pw').toPromise();
    assert.ok(splitExe(fs.readFileSync(exe)).stub.equals(splitExe(fs.readFileSync(earlier)).stub));
    assertExtracts(t, exe, 'pw');
    assert.deepEqual([zip.Encryption, zip.EncryptKeyLength, zip.EncryptPassword], [0, 128, '']);
    assert.equal(zip.ExtractExe(exe, dir), false);
    assertFailed(zip, 'PASSWORD_REQUIRED');

    assert.ok(zip.WriteExe2(earlier, exe, false, 0, ''));
    assertExtracts(t, exe);
    assert.equal(zip.WriteExe2(earlier, exe, true, 100, 'pw'), false);
    assertFailed(zip, 'EINVAL', '100');
    assert.equal(zip.WriteExe2(__filename, exe, false, 0, ''), false);
    assertFailed(zip, 'EINVAL', 'not a Windows or Linux program');
  });

  test('properties and parameters reach the settings block', () => {
    const zip = silentZip(platform, FILES, {
      AutoRun: 'a.txt',
      AutoRunParams: '-x',
      AutoTemp: true,
      ExeDefaultDir: 'default',
      ExeFinishNotifier: true,
      ExeSilentProgress: true,
      ExeTitle: 'Tïtle',
      ExeUnzipCaption: 'Caption',
      ExeUnzipDir: 'fixed',
      ExeWaitForSetup: false,
      ExeXmlConfig: '<SfxConfig><PwTitle>Key</PwTitle><Cleanup>1</Cleanup></SfxConfig>',
    });
    assert.deepEqual(settingsOf(zip), {
      AutoTemp: '1',
      Cleanup: '1',
      Debug: '0',
      DefaultDir: 'default',
      MainCaption: 'Caption',
      MainTitle: 'Tïtle',
      PwTitle: 'Key',
      SetupExe: 'a.txt',
      SetupParams: '-x',
      ShowFin: '1',
      ShowMain: '0',
      ShowProgress: '1',
      UnzipDir: 'fixed',
      Verbose: '0',
      WaitForSetup: '0',
    });
  });

  test('what could not work is refused, and no file is left', (t) => {
    const dir = scratch(t);
    const cases = [
      [{ AutoRun: 'absent.exe' }, 'ENOENT', 'absent.exe'],
      [{ AutoRun: '../a.txt' }, 'ENOENT', 'AutoRun'],
      [{ AutoRun: 'dir' }, 'ENOENT', 'AutoRun'],
      [{ ExePlatform: 'darwin' }, 'UNSUPPORTED', 'darwin'],
      [{ ExeTitle: 'a\0b' }, 'EINVAL', 'NUL'],
      [{ ExeTitle: 'a'.repeat(2 ** 20) }, 'LIMIT_EXCEEDED', 'settings'],
      [{ ExeXmlConfig: '<SfxConfig><MainTitle></SfxConfig>' }, 'EINVAL', 'well-formed'],
      [{ ExeXmlConfig: '<Other/>' }, 'EINVAL', '<Other>'],
      [{ ExeXmlConfig: '<SfxConfig><Cleanup>yes</Cleanup></SfxConfig>' }, 'EINVAL', 'Cleanup'],
      [
        { ExeXmlConfig: '<SfxConfig><Encryption>1</Encryption></SfxConfig>' },
        'PASSWORD_REQUIRED',
        'EncryptPassword',
      ],
    ];
    for (const [properties, code, fact] of cases) {
      const zip = silentZip(platform, FILES, properties);
      assert.equal(zip.WriteExe(path.join(dir, 'sfx.exe')), false);
      assertFailed(zip, code, fact);
    }
    assert.deepEqual(fs.readdirSync(dir), []);
  });

  test('ExtractExe tells a program with no ZIP in it from other files', (t) => {
    const dir = writeTree(scratch(t), { 'bare.exe': splitExe(silentZip(platform).WriteExeToMemory()).stub });
    const zip = new Zip();
    assert.equal(zip.ExtractExe(path.join(dir, 'bare.exe'), dir), false);
    assertFailed(zip, 'UNSUPPORTED', 'bare.exe');
    assert.equal(zip.ExtractExe(__filename, dir), false);
    assertFailed(zip, 'NOT_AN_ARCHIVE');
  });
});

test('names and programs that Windows could not use are refused on any platform', () => {
  for (const name of ['a:b', 'dir/NUL.txt', 'com1', 'what?', 'dot./a', 'space ', '../up']) {
    const zip = silentZip('win32', { [name]: 'x' });
    assert.equal(zip.WriteExeToMemory(), null);
    assertFailed(zip, 'UNSAFE_PATH', name);
  }
  const zip = silentZip('win32', { 'run.BAT': 'x', 'null/.config/Setup.exe': 'x' }, { AutoRun: 'run.BAT' });
  assert.equal(zip.WriteExeToMemory(), null);
  assertFailed(zip, 'EINVAL', 'batch file');
  zip.AutoRun = 'NULL\\.config\\setup.exe';
  assert.ok(zip.WriteExeToMemory(), zip.LastErrorText);
});

test('a parameter and its property are one setting, and the last assignment counts', () => {
  const zip = new Zip();
  zip.ExeTitle = 'First';
  zip.ExeUnzipDir = 'kept';
  const xml = `<?xml version="1.0"?><SfxConfig><!-- note --><MainTitle>A &amp; <![CDATA[<B>]]></MainTitle>
    <UnzipDir/><ShowMain> 0 </ShowMain><KeyLength>256</KeyLength><IconFile>a.ico</IconFile></SfxConfig>`;
  zip.ExeXmlConfig = xml;
  assert.equal(zip.ExeXmlConfig, xml);
  assert.deepEqual(
    [zip.ExeTitle, zip.ExeUnzipDir, zip.ExeNoInterface, zip.EncryptKeyLength, zip.ExeIconFile],
    ['A & <B>', 'kept', true, 256, 'a.ico'],
  );
  zip.ExeTitle = 'Last & <least>';
  zip.SetExeConfigParam('mainunzipbtn', 'Go');
  const copy = Object.assign(new Zip(), { ExeXmlConfig: zip.ExeXmlConfig });
  const names = ['MainTitle', 'MainUnzipBtn', 'ShowMain', 'FinTitle', 'Cleanup'];
  for (const each of [zip, copy])
    assert.deepEqual(
      names.map((name) => each.GetExeConfigParam(name)),
      ['Last & <least>', 'Go', '0', '', '0'],
    );

  assert.equal(zip.GetExeConfigParam('Colour'), null);
  assertFailed(zip, 'EINVAL', 'Colour');
  zip.SetExeConfigParam('KeyLength', '64');
  assertFailed(zip, 'EINVAL', '128 or 192 or 256');
});
