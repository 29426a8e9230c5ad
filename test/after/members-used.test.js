// Runs after the other tests, and reads what test/support/record-members.js noted during them.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { publicMembers, usageFolder } = require('../support/members');

test('every member of the API description is used by some test', () => {
  const read = (file) => fs.readFileSync(path.join(usageFolder, file), 'utf8').split('\n');
  const used = new Set(fs.readdirSync(usageFolder).flatMap(read));
  const unused = publicMembers().filter(({ id }) => !used.has(id));
  assert.equal(unused.map(({ id }) => id).join(' '), '');
});
