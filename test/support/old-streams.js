const assert = require('node:assert/strict');
const { createRequire } = require('node:module');

const CHUNK_SIZE = 30_000;

// archiver brings lazystream, which brings readable-stream 2.
const { Readable } = createRequire(require.resolve('lazystream'))('readable-stream');
assert.equal(Readable.prototype[Symbol.asyncIterator], undefined);

/** The bytes as a stream of readable-stream 2. It gives no chunk when `interrupts(stream, bytesGiven)` is true. */
function oldStreamOf(bytes, interrupts = () => false) {
  let given = 0;
  return new Readable({
    read() {
      if (interrupts(this, given)) return;
      const chunk = bytes.subarray(given, given + CHUNK_SIZE);
      given += chunk.length;
      setImmediate(() => this.push(chunk.length > 0 ? chunk : null));
    },
  });
}

module.exports = { oldStreamOf };
