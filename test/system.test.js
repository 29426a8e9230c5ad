// What the addon asks of the system, where systems differ.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { test } = require('node:test');
const { zip } = require('zipwright');
const { inChild, linuxOnly } = require('./support/children');
const { withFaults } = require('./support/faults');
const { scratch, writeTree } = require('./support/files');

test('QuickAppend leaves the archive alone where the file system gives no lock', linuxOnly, async (t) => {
  const archive = path.join(scratch(t), 'a.zip');
  await zip([{ name: 'a', data: 'first' }], archive);
  const before = fs.readFileSync(archive);
  const append = (archive) => {
    const appender = new (require('zipwright').Zip)();
    appender.AddString('b', 'second', 'utf-8');
    require('zipwright').crc32('');
    require('./support/faults').setFault('lock', 1, 'ENOLCK');
    return [appender.QuickAppend(archive), appender.LastErrorText];
  };
  const [appended, log] = inChild(append, [archive], withFaults(t));
  assert.equal(appended, false);
  assert.match(log, /ENOLCK/);
  assert.match(log, /cannot lock the file.*a\.zip/);
  assert.deepEqual(fs.readFileSync(archive), before);
});

const severalCores = { skip: linuxOnly.skip || (os.availableParallelism() < 2 && 'needs two cores') };

test('a CPU quota counts on any control group above the process, in either version', severalCores, (t) => {
  const { env } = withFaults(t);
  const startsThreads = () => {
    const count = () => require('node:fs').readdirSync('/proc/self/task').length;
    const before = count();
    require('zipwright').compressSync(Buffer.alloc(4 << 20));
    return count() > before;
  };
  const version1 = (folder, quota) => ({
    'proc/self/cgroup': '5:cpuset:/other\n4:cpu,cpuacct:/pod/box\n0::/\n',
    [`sys/fs/cgroup/cpu/${folder}/cpu.cfs_quota_us`]: `${quota}\n`,
    [`sys/fs/cgroup/cpu/${folder}/cpu.cfs_period_us`]: '100000\n',
  });
  const version2 = (quota) => ({
    'proc/self/cgroup': '0::/pod/box\n',
    'sys/fs/cgroup/pod/cpu.max': `${quota} 100000\n`,
  });
  for (const [files, expected] of [
    [version1('pod/box', 100000), false],
    [version1('pod', 50000), false],
    [version1('.', 100000), false],
    [version1('other', 100000), true],
    [version1('pod/box', -1), true],
    [version2(100000), false],
    [version2(150000), true],
  ]) {
    const options = { env: { ...env, FAKE_CGROUPS: writeTree(scratch(t), files) } };
    assert.equal(inChild(startsThreads, [], options), expected, JSON.stringify(files));
  }
});
