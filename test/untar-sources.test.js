const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const { Readable } = require('node:stream');
const { test } = require('node:test');
const { gzipSync } = require('node:zlib');
const { untar } = require('zipwright');
const { noise, pieces } = require('./support/data');
const { isBuiltIn } = require('./support/features');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { listen } = require('./support/range-server');
const { tarOf } = require('./support/tar');
const { needsTools, run } = require('./support/tools');

const MIB = 1 << 20;

test('a server can answer an upload that was refused, and go on using the connection', async (t) => {
  const to = scratch(t);
  const sockets = new Set();
  const origin = await listen(t, async (request, response) => {
    sockets.add(request.socket);
    const signal = request.url === '/aborted' ? AbortSignal.abort() : undefined;
    const { code = 'fine' } = await untar(request, to, { limits: { maxTotalSize: MIB }, signal }).catch(
      (error) => error,
    );
    response.end(code);
  });
  const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
  const send = async (path, body) => {
    const request = http.request(origin + path, { method: 'POST', agent });
    const [[response]] = await Promise.all([once(request, 'response'), once(request.end(body), 'finish')]);
    return (await response.toArray()).join('');
  };
  const large = tarOf({ name: 'a', data: Buffer.alloc(24 * MIB) });
  assert.equal(await send('/', large), 'LIMIT_EXCEEDED');
  assert.equal(await send('/aborted', large), 'ABORTED');
  assert.equal(await send('/', Buffer.alloc(24 * MIB, 'x')), 'NOT_AN_ARCHIVE');
  assert.equal(await send('/', tarOf({ name: 'a' })), 'fine');
  assert.equal(sockets.size, 1);
});

const CONTENTS = { a: noise(700_000), b: 'beta' };
const ARCHIVE = tarOf(...Object.entries(CONTENTS).map(([name, data]) => ({ name, data })));
const TREE = { a: sha256(CONTENTS.a), b: sha256('beta') };

test('untar takes an archive in every form', async (t) => {
  const bytes = gzipSync(ARCHIVE);
  const handle = await fs.promises.open(`${writeTree(scratch(t), { file: bytes })}/file`);
  t.after(() => handle.close());
  const sources = {
    blob: new Blob([bytes]),
    handle,
    ranges: { size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) },
    stream: Readable.from(pieces(bytes, 1000)),
    webStream: new Blob([bytes]).stream(),
    request: new Request('http://127.0.0.1/', { method: 'POST', body: bytes }),
    response: new Response(bytes),
    iterable: (async function* () {
      yield* pieces(bytes, 70_000);
    })(),
  };
  for (const [form, source] of Object.entries(sources)) {
    const to = scratch(t);
    assert.deepEqual([(await untar(source, to)).bytesIn, readTree(to)], [bytes.length, TREE], form);
  }
  await assert.rejects(untar(sources.stream, scratch(t)), { code: 'EINVAL' });
  await assert.rejects(untar(5, scratch(t)), TypeError);
});

test('a source that can be read twice is checked before it replaces anything', async (t) => {
  const damaged = gzipSync(tarOf({ name: 'b', data: 'new' }, { name: 'a', data: CONTENTS.a }));
  damaged[damaged.length - 6] ^= 1;
  const to = writeTree(scratch(t), { b: 'old' });
  await assert.rejects(untar(new Blob([damaged]), to), { code: 'CORRUPT' });
  assert.deepEqual(readTree(to), { b: sha256('old') });
});

for (const [format, program] of Object.entries({
  gzip: 'gzip',
  bzip2: 'bzip2',
  xz: 'xz',
  zstd: 'zstd',
  lzw: 'compress',
})) {
  const skip = needsTools.skip || (!isBuiltIn(format) && 'is not in this build');
  test(`untar reads what ${program} wrote, and finds it cut short`, { skip }, async (t) => {
    const parts = format === 'lzw' ? [ARCHIVE] : pieces(ARCHIVE, 400_000);
    const flags = format === 'lzw' ? ['-cf'] : ['-c', '-1'];
    const bytes = Buffer.concat(Array.from(parts, (input) => run(program, flags, { input })));
    for (const source of [bytes, Readable.from([bytes])]) {
      const to = scratch(t);
      assert.deepEqual([(await untar(source, to)).warnings, readTree(to)], [[], TREE]);
    }
    await assert.rejects(untar(bytes.subarray(0, 500_000), scratch(t)), { code: 'CORRUPT' });
  });
}
