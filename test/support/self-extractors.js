const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { Zip } = require('zipwright');
const { onWindows } = require('./tools');

/** scripts/windows.sh makes it. */
const winePrefix = path.join(__dirname, '../../build/windows/prefix');
const wineEnv = { WINEPREFIX: winePrefix, WINEDEBUG: '-all', LC_ALL: 'C.UTF-8' };

const EXIT = { usage: 101, damaged: 102, password: 103, writing: 104, cancelled: 105, autoRun: 106 };

/** A Zip of `{ name: contents }`, set up for a self-extractor that asks nothing. */
function silentZip(ExePlatform, files = {}, properties = {}) {
  const zip = Object.assign(new Zip(), { ExePlatform, ExeNoInterface: true }, properties);
  for (const [name, contents] of Object.entries(files)) {
    assert.ok(name.endsWith('/') ? zip.AddEmpty(true, name) : zip.AddData(name, Buffer.from(contents)));
  }
  return zip;
}

/** Test options for what runs one. */
function needsToRun(platform) {
  if (platform === process.platform || (platform === 'win32' && fs.existsSync(winePrefix)))
    return { skip: false };
  return { skip: platform === 'win32' ? 'needs Wine: run scripts/windows.sh' : 'needs Linux' };
}

/** The program and arguments that start `file` here. */
function commandFor(platform, file, args) {
  return platform === 'win32' && !onWindows ? ['wine', [file, ...args]] : [file, args];
}

/** Runs `sfx.exe` in `dir`. Its errors go through a file, since Wine's services would hold a pipe open. */
function runExe(platform, dir, args = [], { env, input } = {}) {
  const errorsFile = path.join(dir, 'stderr.txt');
  const errors = fs.openSync(errorsFile, 'w');
  const { status, error } = spawnSync(...commandFor(platform, path.join(dir, 'sfx.exe'), args), {
    cwd: dir,
    env: { ...process.env, ...wineEnv, DISPLAY: '', ...env },
    input,
    stdio: [input === undefined ? 'ignore' : 'pipe', 'ignore', errors],
    timeout: 120_000,
  });
  fs.closeSync(errors);
  assert.ifError(error);
  return { status, errors: fs.readFileSync(errorsFile, 'utf8') };
}

function writeExe(zip, dir) {
  const file = path.join(dir, 'sfx.exe');
  assert.ok(zip.WriteExe(file), zip.LastErrorText);
  return file;
}

/** A path from a self-extractor's log, as this process knows it. */
function localPath(logged) {
  if (onWindows || logged.startsWith('/')) return logged;
  return path.join(winePrefix, 'dosdevices', logged[0].toLowerCase() + logged.slice(1).replaceAll('\\', '/'));
}

/** A self-extractor's three parts. The block's magic is the last thing before the archive. */
function splitExe(bytes) {
  const end = bytes.lastIndexOf('ZWSFXCFG') + 8;
  const start = end - 20 - bytes.readUInt32LE(end - 20);
  return { stub: bytes.subarray(0, start), block: bytes.subarray(start, end), archive: bytes.subarray(end) };
}

module.exports = {
  EXIT,
  localPath,
  needsToRun,
  runExe,
  silentZip,
  splitExe,
  wineEnv,
  writeExe,
};
