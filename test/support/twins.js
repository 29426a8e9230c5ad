const { test } = require('node:test');

const CALLERS = {
  blocking: async (object, method, ...args) => object[method](...args),
  task: (object, method, ...args) => object[`${method}Async`](...args).toPromise(),
};

/** Runs `body(call, t)` twice: with `call(object, method, ...args)` calling each method, then its Async twin. */
function testTwins(name, body) {
  for (const [kind, call] of Object.entries(CALLERS)) test(`${name} (${kind})`, (t) => body(call, t));
}

module.exports = { testTwins };
