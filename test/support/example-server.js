const { spawn } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');

/** Starts one of the servers in examples/ on a free port, until the test ends. Gives its URL. */
async function serveExample(t, name, folder) {
  const file = path.join(__dirname, '../../examples', name);
  const child = spawn(process.execPath, [file, folder, '0'], { stdio: ['ignore', 'pipe', 'ignore'] });
  t.after(() => child.kill());
  return String((await once(child.stdout, 'data'))[0]).trim();
}

module.exports = { serveExample };
