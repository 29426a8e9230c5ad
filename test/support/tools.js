const { execFileSync } = require('node:child_process');

/** Runs another program and returns its output as bytes. A non-zero exit throws. */
function run(program, args, options = {}) {
  const env = { ...process.env, LC_ALL: 'C.UTF-8', ...options.env };
  return execFileSync(program, args, { maxBuffer: 1 << 30, stdio: 'pipe', ...options, env });
}

/** Runs a Python script that prints JSON. */
const python = (script, ...args) => JSON.parse(run('python3', ['-c', script, ...args]).toString());

const onWindows = process.platform === 'win32';

/** Test options for what needs POSIX modes, links or signals. */
const posixOnly = { skip: onWindows && 'needs POSIX' };

/** Test options for what calls the programs that scripts/setup.sh installs. */
const needsTools = { skip: onWindows && 'needs the Debian archive programs' };

/** Test options for what Wine cannot do, or needs packages installed for Windows. */
const notUnderWine = { skip: onWindows && 'WINECONFIGDIR' in process.env && 'does not work under Wine' };

module.exports = { needsTools, notUnderWine, onWindows, posixOnly, python, run };
