const fs = require('node:fs');
const path = require('node:path');
const { noise, prose } = require('./data');
const { readTree, sha256 } = require('./files');
const { run } = require('./tools');

const PASSWORD = 'secret';

/** Something like x64 code, after an ELF header: calls and jumps to a few places, between other bytes. */
function program(size, seed = 0) {
  const bytes = prose(size, seed);
  const picks = noise(size, seed);
  for (let at = 64; at + 16 < size; at += 6 + (picks[at] % 16)) {
    const opcode = [[0xe8], [0xe8], [0xe9], [0x0f, 0x84]][picks[at + 1] % 4];
    bytes.set(opcode, at);
    const end = at + opcode.length + 4;
    bytes.writeInt32LE((picks[at + 2] % 16) * (size >> 4) - end, end - 4);
  }
  bytes.write('\x7fELF\x02\x01\x01', 'latin1');
  bytes.writeUInt16LE(2, 16);
  bytes.writeUInt16LE(62, 18);
  return bytes;
}

/** Archives what is in `folder` with 7-Zip, and gives the archive's path. */
function made(archive, folder, ...switches) {
  run('7zz', ['a', '-snl', ...switches, archive, '.'], { cwd: folder });
  return archive;
}

/** The tree that another program extracts. */
function treeBy(tool, archive, password = '') {
  const folder = fs.mkdtempSync(path.join(path.dirname(archive), 'by-'));
  if (tool === '7zz') run('7zz', ['x', `-p${password}`, `-o${folder}`, archive]);
  else run('bsdtar', ['-xf', archive, '-C', folder]);
  const tree = readTree(folder);
  fs.rmSync(folder, { recursive: true });
  return tree;
}

/** 7-Zip's listing: the fields of the archive, and of each entry by its name. */
function listing(archive, password = '') {
  const text = run('7zz', ['l', '-slt', `-p${password}`, archive]).toString();
  const records = text
    .split(/\n\n/)
    .map((record) =>
      Object.fromEntries([...record.matchAll(/^([\w ]+) = (.*)$/gm)].map((match) => match.slice(1))),
    )
    .filter((record) => record.Path);
  return { ...records[0], entries: Object.fromEntries(records.slice(1).map((entry) => [entry.Path, entry])) };
}

/** An open archive's entries, read in order, as `readTree` would give them. */
async function contentsOf(reader) {
  const tree = {};
  for (const entry of reader.entries)
    tree[entry.name] = entry.type === 'directory' ? 'dir' : sha256(await reader.read(entry));
  return tree;
}

module.exports = { contentsOf, listing, made, PASSWORD, program, treeBy };
