// A tree with all that a backup has to keep, and a description of a tree that misses none of it.

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { writeTree } = require('./files');
const { python, run } = require('./tools');

const EVERYTHING = ['owner', 'xattrs', 'specialBits'];

function whyNotFaithful() {
  if (process.platform !== 'linux' || process.getuid() !== 0) return 'needs root on Linux';
  const file = path.join(os.tmpdir(), `zipwright-probe-${process.pid}`);
  try {
    fs.writeFileSync(file, '');
    run('python3', [
      '-c',
      'import os, sys; os.setxattr(sys.argv[1], "user.a", b"1"); os.chown(sys.argv[1], 3000000, 1)',
      file,
    ]);
    return false;
  } catch {
    return 'the temporary folder keeps no owners or extended attributes';
  } finally {
    fs.rmSync(file, { force: true });
  }
}

/** Test options for what sets owners and extended attributes. */
const asRoot = { skip: whyNotFaithful() };

const DECORATE = `
import os, sys
os.chdir(sys.argv[1])
os.symlink('/etc/alternatives/editor', 'bin/editor')
os.symlink('../../far', 'bin/climbs')
os.link('bin/passwd', 'home/same')
for name, uid, gid, mode in [('bin/passwd', 0, 0, 0o4755), ('bin/wall', 1234, 5, 0o2755), ('bin/mine', 1234, 5678, 0o6711),
        ('home/notes', 3000000, 3000001, 0o444), ('home/long', 1, 1, 0o666), ('home', 1234, 5678, 0o2750), ('tmp', 0, 0, 0o1777),
        ('shut', 2, 2, 0o000), ('bin/editor', 1234, 5678, None)]:
    os.lchown(name, uid, gid)
    if mode is not None: os.chmod(name, mode)
os.setxattr('home/notes', 'user.binary', bytes(range(256)))
os.setxattr('home/notes', 'user.text', b'two\\nlines = 100%')
os.setxattr('home', 'user.folder', b'\\0')
for index, name in enumerate(['bin/passwd', 'bin/wall', 'bin/mine', 'bin/editor', 'bin/climbs', 'home/notes', 'home/long',
        'shut/in', 'shut', 'home', 'tmp', 'bin']):
    os.utime(name, ns=(0, 1_600_000_000_123_456_789 + index * 1_001_001_001), follow_symlinks=False)`;

function faithfulTree(root) {
  const files = {
    'bin/passwd': 'p',
    'bin/wall': 'w',
    'bin/mine': 'm',
    'home/notes': 'n',
    'shut/in': '',
    'tmp/': '',
  };
  writeTree(root, { ...files, 'home/long': 'long '.repeat(500_000) });
  run('python3', ['-c', DECORATE, root]);
  return root;
}

const DESCRIBE = `
import hashlib, json, os, stat, sys
os.chdir(sys.argv[1])
def describe(name):
    s = os.lstat(name)
    holds = os.readlink(name) if stat.S_ISLNK(s.st_mode) else '' if stat.S_ISDIR(s.st_mode) else hashlib.sha256(open(name, 'rb').read()).hexdigest()
    xattrs = {key: os.getxattr(name, key, follow_symlinks=False).hex() for key in os.listxattr(name, follow_symlinks=False)}
    return dict(mode=oct(s.st_mode), owner=[s.st_uid, s.st_gid], time=str(s.st_mtime_ns), names=s.st_nlink, holds=holds, xattrs=xattrs)
print(json.dumps({os.path.join(top, name)[2:]: describe(os.path.join(top, name)) for top, folders, files in os.walk('.') for name in folders + files}))`;

/** `{ name: { mode, owner, time, names, holds, xattrs } }` for all that is below `root`. */
const describeTree = (root) => python(DESCRIBE, root);

module.exports = { asRoot, describeTree, EVERYTHING, faithfulTree };
