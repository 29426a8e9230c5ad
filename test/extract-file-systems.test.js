const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { test } = require('node:test');
const { untar, unzip } = require('zipwright');
const { inChild, killsChildren, linuxOnly } = require('./support/children');
const { textsIn } = require('./support/extracting');
const { withFaults } = require('./support/faults');
const { scratch, writeTree } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const { tarOf } = require('./support/tar');

async function untarWithoutLinks(to, code, limits) {
  const { untar } = require('zipwright');
  const archive = require('./support/tar').tarOf(
    { name: 'file', data: 'text' },
    { name: 'hard', type: '1', link: 'file' },
    { name: 'soft', type: '2', link: 'file' },
  );
  await untar(archive, to, { filter: () => false });
  require('./support/faults').setFault('link', 1, code, true);
  return untar(archive, to, { limits }).catch((error) => error.code);
}

test('where there are no links, a hard link is copied and a symbolic one is reported', killsChildren, (t) => {
  const faults = withFaults(t);
  for (const code of ['EPERM', 'ENOSYS']) {
    const to = scratch(t);
    const { skipped, warnings } = inChild(untarWithoutLinks, [to, code, {}], faults);
    assert.deepEqual([skipped[0].name, warnings[0].name], ['soft', 'hard']);
    assert.deepEqual(textsIn(to), { file: 'text', hard: 'text' });
  }
  assert.equal(
    inChild(untarWithoutLinks, [scratch(t), 'EPERM', { maxTotalSize: 7 }], faults),
    'LIMIT_EXCEEDED',
  );
});

const HOLD_LEASE = `
import fcntl, os, signal, sys, time
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGIO])
file = os.open(sys.argv[1], os.O_RDWR)
try: fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_WRLCK)
except OSError: print('none', flush=True); sys.exit()
print('held', flush=True)
signal.sigtimedwait([signal.SIGIO], 60)
time.sleep(0.1)`;

test('a file under a lease is waited for', linuxOnly, async (t) => {
  const file = `${writeTree(scratch(t), { 'a.zip': rawZip([{ name: 'a', data: 'a' }]) })}/a.zip`;
  const holder = spawn('python3', ['-c', HOLD_LEASE, file]);
  const [answer] = await once(holder.stdout, 'data');
  if (!String(answer).startsWith('held')) return t.skip('this file system has no leases');
  assert.equal((await unzip(file, scratch(t))).entries, 1);
});

test('without overwrite, a file that appears while its entry is written is kept', async (t) => {
  const to = scratch(t);
  const archive = tarOf({ name: 'a', data: Buffer.alloc(2 << 20) });
  async function* slowly() {
    yield archive.subarray(0, 1 << 20);
    fs.writeFileSync(`${to}/a`, 'theirs');
    yield archive.subarray(1 << 20);
  }
  const { skipped } = await untar(slowly(), to, { overwrite: false });
  assert.deepEqual(
    [skipped, textsIn(to)],
    [[{ name: 'a', reason: 'the file exists already' }], { a: 'theirs' }],
  );
});
