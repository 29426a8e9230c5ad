const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { scratch, writeTree } = require('./files');
const { inside } = require('./zips');

const CLI = path.join(__dirname, '../..', require('../../package.json').bin.zipwright);

/** A folder, and a shell in it that knows the command as `zw`. */
function workplace(t, files) {
  const at = inside(writeTree(scratch(t), files));
  const sh = (script) => {
    const prelude = `zw() { '${process.execPath}' '${CLI}' "$@"; }; set -o pipefail; `;
    const { status, stdout, stderr } = spawnSync('bash', ['-c', prelude + script], {
      cwd: at(),
      encoding: 'utf8',
    });
    return { status, out: stdout, err: stderr };
  };
  const ok = (script) => {
    const { status, out, err } = sh(script);
    assert.deepEqual([status, err], [0, ''], script);
    return out;
  };
  return { at, sh, ok };
}

module.exports = { workplace };
