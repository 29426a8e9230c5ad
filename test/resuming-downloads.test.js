// examples/download-server.mjs, with curl as the client.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { noise } = require('./support/data');
const { serveExample } = require('./support/example-server');
const { scratch, writeTree } = require('./support/files');
const { needsTools, run } = require('./support/tools');
const { inside } = require('./support/zips');

test('a download resumes, unless the files have changed', needsTools, async (t) => {
  const at = inside(writeTree(scratch(t), { 'in/a': noise(1_500_000), 'in/sub/b': noise(9000, 1) }));
  const url = await serveExample(t, 'download-server.mjs', at('in'));
  const curl = (...args) => run('curl', ['-q', '--silent', '--fail', '--noproxy', '*', ...args, url]);
  const whole = curl();
  for (const length of [10, 1_200_000, whole.length - 30]) {
    fs.writeFileSync(at('part.zip'), whole.subarray(0, length));
    curl('-C', '-', '-o', at('part.zip'));
    assert.ok(fs.readFileSync(at('part.zip')).equals(whole));
  }
  run('unzip', ['-tq', at('part.zip')]);

  const ask = async (headers) => {
    const response = await fetch(url, { headers });
    const { byteLength } = await response.arrayBuffer();
    return [response.status, response.headers.get('content-range'), byteLength];
  };
  const size = whole.length;
  const etag = (await fetch(url, { method: 'HEAD' })).headers.get('etag');
  assert.deepEqual(await ask({ range: 'bytes=5-14', 'if-range': etag }), [206, `bytes 5-14/${size}`, 10]);
  assert.deepEqual(await ask({ range: 'bytes=-7' }), [206, `bytes ${size - 7}-${size - 1}/${size}`, 7]);
  assert.deepEqual(await ask({ range: `bytes=${size}-` }), [416, `bytes */${size}`, 0]);
  assert.deepEqual(await ask({ range: 'bytes=0-1,5-6' }), [200, null, size]);
  fs.writeFileSync(at('in/sub/b'), noise(9000, 2));
  assert.deepEqual(await ask({ range: 'bytes=5-14', 'if-range': etag }), [200, null, size]);
});
