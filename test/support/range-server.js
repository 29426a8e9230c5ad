const http = require('node:http');
const { pieces } = require('./data');

/** Starts a server on loopback that stops with the test, and gives its origin. */
async function listen(t, handler) {
  const server = http.createServer(handler);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  t.after(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

/**
 * Serves `store.bytes` by range, as an object store does, and lists the requests in `store.requests`.
 * `store.meddle(reply, request, response)` may change the reply, or return true once it has answered.
 */
async function objectStore(t, bytes) {
  const store = { bytes, etag: '"one"', requests: [], sent: 0, meddle: () => false };
  const origin = await listen(t, (request, response) => {
    store.requests.push(request);
    const size = store.bytes.length;
    const [, from, to] = /^bytes=(\d*)-(\d+)$/.exec(request.headers.range);
    const first = from === '' ? Math.max(0, size - to) : Number(from);
    const last = from === '' ? size - 1 : Math.min(size - 1, to);
    const headers = { etag: store.etag, 'content-range': `bytes ${first}-${last}/${size}` };
    const reply = { status: 206, headers, body: store.bytes.subarray(first, last + 1) };
    if ((request.headers['if-match'] ?? store.etag) !== store.etag) reply.status = 412;
    if (request.method !== 'GET') reply.status = 403;
    if (store.meddle(reply, request, response) === true) return;
    store.sent += reply.body.length;
    response
      .writeHead(reply.status, { 'content-length': reply.body.length, ...reply.headers })
      .end(reply.body);
  });
  store.url = `${origin}/bucket/a.zip?X-Amz-Signature=SECRET`;
  return store;
}

/** `{ size, read }` over bytes. It lists its reads, and counts the most that ran at once. */
function rangesOf(bytes) {
  let running = 0;
  return {
    size: bytes.length,
    reads: [],
    mostAtOnce: 0,
    async read(offset, length) {
      this.reads.push([offset, length]);
      this.mostAtOnce = Math.max(this.mostAtOnce, ++running);
      await new Promise(setImmediate);
      running--;
      return bytes.subarray(offset, offset + length);
    },
  };
}

async function* inChunks(bytes, size) {
  yield* pieces(bytes, size);
}

/** For an archive of the corpus. */
const isOneFile = ({ features }) => !features.includes('split');

module.exports = { inChunks, isOneFile, listen, objectStore, rangesOf };
