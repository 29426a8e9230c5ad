// Real self-extractors, run on both platforms.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { noise, prose } = require('./support/data');
const { readTree, scratch, writeTree } = require('./support/files');
const {
  EXIT,
  localPath,
  needsToRun,
  runExe,
  silentZip,
  splitExe,
  writeExe,
} = require('./support/self-extractors');

const FILES = {
  'readme.txt': prose(5000),
  'sub dir/große 文件.bin': prose(3_000_000),
  'sub dir/photo.jpg': noise(4000),
  'empty/': '',
  'nothing.txt': '',
};

// Version 1: ShowMain=0, UnzipDir=from-sample, and a setting that no stub knows.
const SAMPLE_BLOCK = Buffer.from(
  '0800000053686f774d61696e010000003008000000556e7a69704469720b00000066726f6d2d7361' +
    '6d706c65050000004c6174657201000000783a000000010000003b015c615a57534658434647',
  'hex',
);

const read = (...parts) => fs.readFileSync(path.join(...parts), 'utf8');
const exists = (...parts) => fs.existsSync(path.join(...parts));
const destinationIn = (dir) => localPath(/^Destination: (.*)$/m.exec(read(dir, 'log.txt'))[1]);

function describeStub(platform) {
  function run(dir, args, expected = 0, options = {}) {
    const { status, errors } = runExe(platform, dir, args, options);
    assert.equal(status, expected, errors);
    return errors;
  }

  function prepare(t, files, properties, parameters = {}) {
    const dir = scratch(t);
    const zip = silentZip(platform, files, properties);
    for (const [name, value] of Object.entries(parameters)) zip.SetExeConfigParam(name, value);
    writeExe(zip, dir);
    return dir;
  }

  const assertExtracted = (t, folder) =>
    assert.deepEqual(readTree(folder), readTree(writeTree(scratch(t), FILES)));

  // The program to run is a second self-extractor: what it extracts shows its arguments and its directory.
  function prepareSetup(t, properties, parameters) {
    const setup = silentZip(platform, { 'ran.txt': 'yes' }).WriteExeToMemory();
    const files = { 'bin/setup.exe': setup, 'old/data.txt': 'data' };
    return prepare(t, files, { AutoRun: 'bin\\setup.exe', ...properties }, parameters);
  }

  describe(`a self-extractor for ${platform}`, needsToRun(platform), () => {
    test('extracts silently into -unzipDir, and logs', (t) => {
      const dir = prepare(t, FILES, { ExeUnzipDir: 'unused' }, { Verbose: '1' });
      assert.doesNotMatch(run(dir, ['-UNZIPDIR', 'new/öut', '-log', 'log.txt']), /Extract/);
      assertExtracted(t, path.join(dir, 'new/öut'));
      assert.match(read(dir, 'log.txt'), /^Extracted: sub dir\/große 文件.bin$.*^Exit code: 0$/ms);
      assert.ok(!exists(dir, 'unused'));
    });

    test('takes ExeUnzipDir, then ExeDefaultDir, then the current directory', (t) => {
      const cases = [
        [{ ExeUnzipDir: '%PLACE%/50%/%UNSET%', ExeDefaultDir: 'default' }, 'here/50%/%UNSET%'],
        [{ ExeDefaultDir: 'default' }, 'default'],
        [{}, '.'],
      ];
      for (const [properties, expected] of cases) {
        const dir = prepare(t, { 'a.txt': 'a' }, properties);
        run(dir, [], 0, { env: { PLACE: 'here' } });
        assert.equal(read(dir, expected, 'a.txt'), 'a');
      }
    });

    test('reads ZIP64, and entries that were set to another method', (t) => {
      const dir = prepare(t, FILES, { UncommonOptions: 'ForceZip64', Zipx: true, ZipxDefaultAlg: 'ppmd' });
      run(dir, ['-unzipDir', 'out']);
      assertExtracted(t, path.join(dir, 'out'));
    });

    for (const encryption of [{ Encryption: 4, EncryptKeyLength: 256 }, { PasswordProtect: true }]) {
      test(`needs the right password with ${JSON.stringify(encryption)}`, (t) => {
        const password = 'größtes Geheimnis';
        const dir = prepare(
          t,
          FILES,
          { ...encryption, EncryptPassword: password },
          { ErrInvalidPassword: 'Falsch' },
        );
        assert.match(run(dir, ['-unzipDir', 'out', '-pwd', 'wrong'], EXIT.password), /Falsch/);
        assert.ok(!exists(dir, 'out'));
        run(dir, ['-unzipDir', 'out', '-pwd', password, '-log', 'log.txt']);
        assertExtracted(t, path.join(dir, 'out'));
        for (const file of ['sfx.exe', 'log.txt']) assert.ok(!read(dir, file).includes('Geheimnis'));
      });
    }

    test('runs AutoRun in the destination, with its parameters untouched by a shell', (t) => {
      const dir = prepareSetup(t, { ExeUnzipDir: 'out', AutoRunParams: '-unzipDir "a & $b; c"' });
      run(dir, []);
      assert.equal(read(dir, 'out/a & $b; c/ran.txt'), 'yes');
      run(dir, ['-ap', '-unzipDir other']);
      assert.equal(read(dir, 'out/other/ran.txt'), 'yes');
    });

    test("passes on AutoRun's exit code only when it waits", (t) => {
      const failing = { AutoRunParams: '-unknown', ExeUnzipDir: 'out' };
      assert.match(run(prepareSetup(t, failing), [], EXIT.usage), /argument 1 is not an option/);
      run(prepareSetup(t, { ...failing, ExeWaitForSetup: false }), []);
    });

    test('reports an AutoRun that is not a program', (t) => {
      const dir = prepare(t, { 'a.exe': 'echo no > ran.txt\n' }, { AutoRun: 'a.exe' });
      assert.match(run(dir, [], EXIT.autoRun), /cannot start the program/);
      assert.ok(!exists(dir, 'ran.txt'));
    });

    test('cleans up what it extracted, and nothing else', (t) => {
      const dir = prepareSetup(t, { ExeUnzipDir: 'out', ExeWaitForSetup: false }, { Cleanup: '1' });
      writeTree(dir, { 'out/old/': '', 'out/mine.txt': 'mine' });
      run(dir, []);
      assert.deepEqual(Object.keys(readTree(path.join(dir, 'out'))).sort(), ['mine.txt', 'old/', 'ran.txt']);
    });

    test('AutoTemp makes a new directory, which Cleanup removes whole', (t) => {
      const kept = prepareSetup(t, { AutoTemp: true });
      run(kept, ['-log', 'log.txt']);
      assert.equal(read(destinationIn(kept), 'ran.txt'), 'yes');
      fs.rmSync(destinationIn(kept), { recursive: true });

      const cleaned = prepareSetup(t, { AutoTemp: true }, { Cleanup: '1' });
      run(cleaned, ['-log', 'log.txt']);
      assert.notEqual(destinationIn(cleaned), destinationIn(kept));
      assert.ok(exists(destinationIn(cleaned), '..') && !exists(destinationIn(cleaned)));
    });

    test('with Debug, lists the entries and extracts none', (t) => {
      const dir = prepareSetup(t, { ExeUnzipDir: 'out' }, { Debug: '1' });
      run(dir, ['-log', 'log.txt']);
      assert.match(read(dir, 'log.txt'), /Would extract: old\/data.txt/);
      assert.ok(!exists(dir, 'out'));
    });

    test('has an exit code for bad arguments and for a destination that cannot be written', (t) => {
      const dir = prepare(t, { 'a.txt': 'a' });
      assert.doesNotMatch(run(dir, ['secret'], EXIT.usage), /secret/);
      assert.match(run(dir, ['-pwd'], EXIT.usage), /needs a value/);
      assert.match(run(dir, ['-unzipDir', 'sfx.exe'], EXIT.writing), /Not a directory/);
    });

    test('notices damage to its settings, its entries and its end', (t) => {
      const dir = scratch(t);
      const whole = silentZip(platform, { 'a.jpg': noise(1000) }).WriteExeToMemory();
      const { stub, block } = splitExe(whole);
      const flipped = (at) => Buffer.from(whole).fill(whole[at] ^ 1, at, at + 1);
      const cases = [
        [flipped(stub.length + 6), /checksum/],
        [flipped(stub.length + block.length + 500), /CRC/],
        [whole.subarray(0, -100), /no end record/],
      ];
      for (const [bytes, cause] of cases) {
        fs.writeFileSync(path.join(dir, 'sfx.exe'), bytes, { mode: 0o755 });
        assert.match(run(dir, [], EXIT.damaged), cause);
        assert.ok(!exists(dir, 'a.jpg'));
      }
    });

    test('reads a settings block of version 1', (t) => {
      const dir = scratch(t);
      const zip = silentZip(platform, { 'a.txt': 'a' });
      const { stub } = splitExe(zip.WriteExeToMemory());
      fs.writeFileSync(path.join(dir, 'sfx.exe'), Buffer.concat([stub, SAMPLE_BLOCK, zip.WriteToMemory()]), {
        mode: 0o755,
      });
      run(dir, []);
      assert.equal(read(dir, 'from-sample/a.txt'), 'a');
    });
  });
}

describeStub('linux');
describeStub('win32');

test(
  'the Linux self-extractor shows its texts, and reads passwords from its input',
  needsToRun('linux'),
  (t) => {
    const dir = scratch(t);
    const texts =
      'MainTitle MainCaption MainUnzipLabel PwTitle PwCaption ErrPwdTitle ErrPwdCaption ErrInvalidPassword PwTitle ProgressTitle ProgressCaption FinTitle FinCaption'.split(
        ' ',
      );
    const zip = silentZip(
      'linux',
      { 'a.txt': 'a' },
      { Encryption: 4, EncryptPassword: 'right', ExeNoInterface: false, ExeFinishNotifier: true },
    );
    for (const name of texts) zip.SetExeConfigParam(name, `<${name}>`);
    writeExe(zip, dir);
    assert.equal(runExe('linux', dir).status, EXIT.password);
    const { status, errors } = runExe('linux', dir, [], { input: 'wrong\nright\n' });
    assert.equal(status, 0);
    assert.match(errors, new RegExp(texts.join('.*'), 's'));
    assert.equal(read(dir, 'a.txt'), 'a');
  },
);
