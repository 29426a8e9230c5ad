// A signal ends the command whatever it is waiting for, and leaves no temporary file.

const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { compressFile, tar, zip } = require('zipwright');
const { scratch, writeTree } = require('./support/files');
const { posixOnly } = require('./support/tools');

const CLI = path.join(__dirname, '..', require('../package.json').bin.zipwright);
const INTERRUPTED = 130;

function start(t, cwd, command) {
  const child = spawn(process.execPath, [CLI, ...command.split(' ')], {
    cwd,
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  t.after(() => child.kill('SIGKILL'));
  return { child, status: once(child, 'exit').then(([code, signal]) => code ?? signal) };
}

describe('a signal', { ...posixOnly, concurrency: 3, timeout: 120_000 }, () => {
  for (const command of [
    'unzip -p a.zip',
    'untar -O a.tar',
    'list a.zip',
    'decompress -c zeros.gz',
    'tar - zeros',
  ]) {
    test(`ends "${command}" while its reader is stalled`, async (t) => {
      const cwd = writeTree(scratch(t), { zeros: Buffer.alloc(4 << 20) });
      const entries = Array.from({ length: 400 }, (_, i) => ({
        name: `${i}`.padEnd(4000, '/name'),
        data: Buffer.alloc(5000),
      }));
      await zip(entries, path.join(cwd, 'a.zip'));
      await tar(entries, path.join(cwd, 'a.tar'));
      await compressFile(path.join(cwd, 'zeros'), path.join(cwd, 'zeros.gz'));
      const { child, status } = start(t, cwd, command);
      await once(child.stdout, 'readable');
      await sleep(100);
      child.kill('SIGTERM');
      assert.equal(await status, INTERRUPTED);
    });
  }

  for (const [command, signals] of [
    ['zip out/a.zip huge', ['SIGHUP']],
    ['tar out/a.tar.gz huge', ['SIGHUP', 'SIGHUP']],
    ['compress huge out/a.gz', ['SIGINT', 'SIGINT']],
    ['compress - out/a.gz', ['SIGHUP']],
  ]) {
    test(`leaves no file of "${command}": ${signals.join(', ')}`, async (t) => {
      const cwd = writeTree(scratch(t), { huge: '', 'out/': '' });
      fs.truncateSync(path.join(cwd, 'huge'), 2 ** 36);
      const written = () => fs.readdirSync(path.join(cwd, 'out'));
      const { child, status } = start(t, cwd, command);
      child.stdin.on('error', () => {}).write(Buffer.alloc(1 << 20));
      while (written().length === 0 && child.exitCode === null) await sleep(5);
      for (const signal of signals) await sleep(child.kill(signal) ? 1 : 0);
      assert.deepEqual([await status, written()], [INTERRUPTED, []]);
    });
  }
});
