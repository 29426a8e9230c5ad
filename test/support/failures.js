const assert = require('node:assert/strict');

/** Asserts that the last call on `object` failed with this code, and that its log mentions each of `facts`. */
function assertFailed(object, code, ...facts) {
  const log = object.LastErrorText;
  assert.equal(object.LastMethodSuccess, false, log);
  for (const fact of [`code: ${code}\n`, ...facts]) assert.ok(log.includes(fact), `no "${fact}" in\n${log}`);
}

const codesOf = ({ skipped }) => skipped.map(({ name, code }) => [name, code]);

module.exports = { assertFailed, codesOf };
