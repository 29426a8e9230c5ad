// The two sides of faults.c.

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { scratch } = require('./files');
const { run } = require('./tools');

/** Options for a child that can use `setFault`. */
function withFaults(t) {
  const library = path.join(scratch(t), 'faults.so');
  run(process.env.CC ?? 'cc', [
    '-shared',
    '-fPIC',
    '-fexceptions',
    '-w',
    '-o',
    library,
    path.join(__dirname, 'faults.c'),
    '-ldl',
  ]);
  return { env: { LD_PRELOAD: library } };
}

/** The addon's `nth` call of this kind fails, and with `lasting` all that follow. The addon must be loaded. */
function setFault(kind, nth, code = 'EIO', lasting = false) {
  fs.existsSync(`/zipwright-fault/${kind} ${nth} ${os.constants.errno[code]} ${Number(lasting)}`);
}

/** Returns whether the fault struck. */
const clearFault = () => fs.existsSync('/zipwright-fault/');

module.exports = { clearFault, setFault, withFaults };
