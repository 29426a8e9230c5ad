// Runs part of a test in a process of its own, which may be killed, starved or stripped of its rights.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { posixOnly } = require('./tools');

const PATIENCE_MS = 240_000;

/**
 * The source of a call to `body`, which must not use the variables around it. Its `require` is that of a test file.
 */
function scriptOf(body, ...args) {
  const from = JSON.stringify(path.join(__dirname, '..', 'child.js'));
  return `((require) => (${body})(...${JSON.stringify(args)}))(require('node:module').createRequire(${from}))`;
}

/** `limits` are options of the shell's `ulimit`. */
function spawnChild(body, args, { env, limits } = {}) {
  const script = `Promise.resolve(${scriptOf(body, ...args)}).then((result) => console.log(JSON.stringify(result ?? null)))`;
  const command = [process.execPath, '--expose-gc', '-e', script];
  if (limits)
    command.unshift('sh', '-c', `${limits.map((limit) => `ulimit ${limit}; `).join('')}exec "$@"`, 'sh');
  return spawnSync(command[0], command.slice(1), {
    env: { ...process.env, ...env },
    encoding: 'utf8',
    timeout: PATIENCE_MS,
  });
}

/** What `body` returns in a child, which must end well and by itself. */
function inChild(body, args = [], options = {}) {
  const { status, signal, stdout, stderr } = spawnChild(body, args, options);
  assert.equal(signal ?? status, 0, `the child ended with ${signal ?? status}\n${stderr}`);
  return JSON.parse(stdout);
}

/** A limit of 450 MB beyond what Node takes to start, which is 50 MB for Node 20 and 570 MB for Node 24. */
function memoryCap() {
  const status = inChild(() => require('node:fs').readFileSync('/proc/self/status', 'utf8'));
  return `-d ${Number(/VmData:\s*(\d+)/.exec(status)[1]) + 450_000}`;
}

const linuxOnly = { skip: process.platform !== 'linux' && 'needs Linux' };

// Node 20 refuses to change its user when it is linked to the system's libuv (CVE-2024-22017).
function staysRoot() {
  try {
    if (process.geteuid() === 0) process.seteuid(0);
    return false;
  } catch (error) {
    return `root is denied nothing, and this Node cannot leave it: ${error.message}`;
  }
}

/** Test options for what must be denied access. */
const asPlainUser = { skip: posixOnly.skip || staysRoot() };

/** Under a sanitizer or an emulator. */
const isSlowedDown = 'ZIPWRIGHT_LAUNCHER' in process.env;
const unsanitized = (reason) => ({ skip: linuxOnly.skip || (isSlowedDown && reason) });

/** Test options for what caps or measures memory. */
const measuresMemory = unsanitized('a sanitizer or an emulator changes how memory is used');
const killsChildren = unsanitized('a sanitizer learns nothing from a killed process');

module.exports = {
  asPlainUser,
  inChild,
  killsChildren,
  linuxOnly,
  measuresMemory,
  memoryCap,
  scriptOf,
  spawnChild,
};
