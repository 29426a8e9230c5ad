const assert = require('node:assert/strict');
const { Stream } = require('zipwright');

const stream = (settings) => Object.assign(new Stream(), settings);

function streamOf(bytes, settings) {
  const source = stream(settings);
  source.SetSourceBytes(bytes);
  return source;
}

/** Blocks until the stream has ended, which must be without a failure. */
function readAll(source) {
  const chunks = [];
  while (!source.EndOfStream) chunks.push(source.ReadBytes() ?? assert.fail(source.LastErrorText));
  return Buffer.concat(chunks);
}

module.exports = { readAll, stream, streamOf };
