// `npm test` loads this into each test process. It notes which members are used, for test/after/.

const fs = require('node:fs');
const path = require('node:path');
const { publicMembers, usageFolder } = require('./members');

const used = new Set();

for (const { id, prototype, name, descriptor } of publicMembers()) {
  for (const part of ['value', 'get', 'set']) {
    const original = descriptor[part];
    if (!original) continue;
    descriptor[part] = function (...args) {
      used.add(id);
      return original.apply(this, args);
    };
  }
  Object.defineProperty(prototype, name, descriptor);
}

process.on('exit', () => {
  fs.mkdirSync(usageFolder, { recursive: true });
  fs.appendFileSync(path.join(usageFolder, String(process.pid)), [...used, ''].join('\n'));
});
