const { createHash } = require('node:crypto');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { onWindows } = require('./tools');

function remove(dir) {
  try {
    fs.rmSync(dir, { recursive: true, force: true });
  } catch (error) {
    // Windows keeps a folder for as long as a Zip that was not closed has a file open in it.
    if (!onWindows) throw error;
  }
}

/** A new folder, removed when the test ends. */
function scratch(t, parent = os.tmpdir()) {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(parent, 'zipwright-test-')));
  t.after(() => remove(dir));
  return dir;
}

/** Writes `{ name: contents }` below `root`. A name that ends in `/` is a folder. */
function writeTree(root, files) {
  for (const [name, contents] of Object.entries(files)) {
    const file = path.join(root, name);
    fs.mkdirSync(name.endsWith('/') ? file : path.dirname(file), { recursive: true });
    if (!name.endsWith('/')) fs.writeFileSync(file, contents);
  }
  return root;
}

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** What is below `root`, for comparing trees: a hash for each file, `dir`, or `-> target`. */
function readTree(root, prefix = '') {
  const tree = {};
  for (const item of fs.readdirSync(root, { withFileTypes: true })) {
    const file = path.join(root, item.name);
    const name = prefix + item.name;
    if (item.isSymbolicLink()) tree[name] = `-> ${fs.readlinkSync(file)}`;
    else if (item.isDirectory()) Object.assign(tree, { [`${name}/`]: 'dir' }, readTree(file, `${name}/`));
    else tree[name] = sha256(fs.readFileSync(file));
  }
  return tree;
}

/** How many files this process has open. Linux only. */
const openDescriptors = () => fs.readdirSync('/proc/self/fd').length;

module.exports = { openDescriptors, readTree, scratch, sha256, writeTree };
