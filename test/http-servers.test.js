// httpSource against servers that redirect, throttle, stall or label what they send.

const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { httpSource, openZip, unzip, zipBuffer } = require('zipwright');
const { noise } = require('./support/data');
const { readTree, scratch } = require('./support/files');
const { listen, objectStore } = require('./support/range-server');
const { notUnderWine } = require('./support/tools');

const BYTES = noise(10_000);

/** Reads that all run at once, each a request. */
async function readPieces(source, count = 12) {
  const pieces = Array.from({ length: count }, (_, index) => source.read(index * 100, 100));
  assert.deepEqual(Buffer.concat(await Promise.all(pieces)), BYTES.subarray(0, count * 100));
}

const answer = (status, headers) => (reply) =>
  Object.assign(reply, { status, headers: { ...reply.headers, ...headers } });

/** A server that sends each request on to `where()`. */
async function redirector(t, where) {
  const requests = [];
  const origin = await listen(t, (request, response) => {
    requests.push(request);
    response.writeHead(302, { location: where(requests.length) }).end('moved');
  });
  return { requests, url: `${origin}/latest.zip` };
}

describe('httpSource', { ...notUnderWine, concurrency: true }, () => {
  test('only a Content-Encoding that compresses is refused', async (t) => {
    const store = await objectStore(t, BYTES);
    for (const label of ['aws-chunked', 'identity', 'UTF-8', 'binary', 'none', '']) {
      store.meddle = answer(206, { 'content-encoding': label });
      await readPieces(await httpSource(store.url), 1);
    }
    for (const label of [
      'GZIP',
      'x-gzip',
      'br',
      'zstd',
      'deflate',
      'aws-chunked, gzip',
      'gzip,aws-chunked',
    ]) {
      store.meddle = answer(206, { 'content-encoding': label });
      await assert.rejects(httpSource(store.url), { code: 'UNSUPPORTED' }, label);
    }
  });

  test('it asks for no compression itself, whatever the fetch and the headers', async (t) => {
    const store = await objectStore(t, BYTES);
    const asked = new Set();
    const watching = (url, init) => asked.add(init.headers['accept-encoding']) && fetch(url, init);
    await readPieces(
      await httpSource(store.url, { fetch: watching, headers: { 'Accept-Encoding': 'gzip' } }),
    );
    assert.deepEqual([...asked], ['identity']);
  });

  const NOON = 'Sun, 06 Nov 1994 12:00:00 GMT';
  for (const wait of [
    '1',
    'Sun, 06 Nov 1994 12:00:01 GMT',
    'Sunday, 06-Nov-94 12:00:01 GMT',
    'Sun Nov  6 12:00:01 1994',
  ]) {
    test(`Retry-After: ${wait} is waited for`, async (t) => {
      const store = await objectStore(t, BYTES);
      const times = [];
      store.meddle = (reply) =>
        times.push(performance.now()) === 1 && answer(429, { 'retry-after': wait, date: NOON })(reply);
      await httpSource(store.url);
      assert.equal(times.length, 2);
      assert.ok(times[1] - times[0] > 990, `${times[1] - times[0]} ms`);
    });
  }

  test('a wait of many seconds is not cut short, and can be aborted; one of hours fails at once', async (t) => {
    const store = await objectStore(t, BYTES);
    store.meddle = answer(503, { 'retry-after': '60' });
    await assert.rejects(httpSource(store.url, { signal: AbortSignal.timeout(5500) }), { code: 'ABORTED' });
    assert.equal(store.requests.length, 1);
    store.meddle = answer(503, { 'retry-after': '7200' });
    await assert.rejects(httpSource(store.url), { code: 'EIO', message: /503.*7200 seconds/ });
    assert.equal(store.requests.length, 2);
  });

  for (const [status, allowed] of [
    [503, 1],
    [429, 3],
  ]) {
    test(`unzip narrows to a server that answers ${status} beyond ${allowed} at once`, async (t) => {
      const entries = Array.from({ length: 40 }, (_, index) => ({
        name: `${index}`,
        data: noise(70_000, index),
      }));
      const store = await objectStore(t, await zipBuffer(entries, { level: 0 }));
      let open = 0;
      store.meddle = (reply, _, response) => {
        if (open === allowed) return answer(status)(reply);
        open++;
        setTimeout(() => {
          open--;
          response.writeHead(206, reply.headers).end(reply.body);
        }, 60);
        return true;
      };
      const folder = scratch(t);
      await unzip(await httpSource(store.url), folder, { filter: ({ name }) => name % 2 === 0 });
      assert.equal(Object.keys(readTree(folder)).length, 20);
    });
  }

  test('a server that stays busy fails the reads after a bounded number of requests', async (t) => {
    const store = await objectStore(t, BYTES);
    const source = await httpSource(store.url);
    store.meddle = answer(503);
    const results = await Promise.allSettled([0, 1, 2].map((offset) => source.read(offset, 1)));
    for (const { reason } of results) assert.match(reason.message, /503, after 4 attempts/);
    assert.ok(store.requests.length < 25);
  });

  test('a stall before the headers or in the body is retried, and a slow body is no stall', async (t) => {
    const store = await objectStore(t, BYTES);
    const source = await httpSource(store.url, { timeout: 1000 });
    store.meddle = ({ headers, body }, _, response) => {
      const turn = store.requests.length;
      if (turn > 2) response.writeHead(206, headers).write(body.subarray(0, 1));
      let sent = 1;
      const drip = () =>
        sent === 8
          ? response.end(body.subarray(8))
          : response.write(body.subarray(sent, ++sent), () => setTimeout(drip, 200));
      if (turn > 3) drip();
      return true;
    };
    await readPieces(source, 1);
    assert.equal(store.requests.length, 4);
  });

  test('a fetch that never answers times out, and a failed look-up keeps its code', async (t) => {
    const { url } = await objectStore(t, BYTES);
    const silent = () => new Promise(() => {});
    await assert.rejects(httpSource(url, { fetch: silent, timeout: 10 }), {
      code: 'ETIMEDOUT',
      message: /4 attempts/,
    });
    const cause = Object.assign(new Error('getaddrinfo'), { code: 'EAI_AGAIN' });
    const failing = () => Promise.reject(new TypeError('fetch failed', { cause }));
    await assert.rejects(httpSource(url, { fetch: failing }), { code: 'EAI_AGAIN' });
    await assert.rejects(openZip({ size: 100, read: () => Promise.reject(cause) }), { code: 'EAI_AGAIN' });
  });

  test('a redirect is followed once, so all ranges come from one mirror', async (t) => {
    const mirrors = [
      await objectStore(t, BYTES),
      Object.assign(await objectStore(t, BYTES), { etag: '"other"' }),
    ];
    for (const options of [{}, { fetch, headers: {} }]) {
      const front = await redirector(t, (count) => mirrors[count % 2].url);
      await readPieces(await httpSource(front.url, options));
      assert.equal(front.requests.length, 1);
    }
  });

  test('when its target expires or goes down, the redirect is followed again', async (t) => {
    const store = await objectStore(t, BYTES);
    const front = await redirector(t, (count) => `${store.url}&grant=${count}`);
    const source = await httpSource(front.url);
    store.meddle = (reply, { url }) => url.endsWith('grant=1') && answer(403)(reply);
    await readPieces(source);
    assert.equal(front.requests.length, 2);
    store.meddle = (reply, { url }) => url.endsWith('grant=2') && answer(502)(reply);
    await readPieces(source, 1);
    store.meddle = answer(403);
    await assert.rejects(source.read(0, 1), { code: 'EACCES', path: front.url });
  });

  test('credentials follow a redirect within their origin, and to no other', async (t) => {
    const store = await objectStore(t, BYTES);
    const front = await redirector(t, (count) => (count % 2 === 1 ? '/moved.zip' : store.url));
    const headers = { 'PRIVATE-TOKEN': 'SECRET', cookie: 'SECRET', 'user-agent': 'mine' };
    await readPieces(await httpSource(front.url.replace('//', '//user:SECRET@'), { headers }));
    assert.deepEqual(
      front.requests.map((request) => request.headers['private-token']),
      ['SECRET', 'SECRET'],
    );
    assert.ok(store.requests.every((request) => request.headers['user-agent'] === 'mine'));

    const signing = (url, init) =>
      fetch(url, { ...init, headers: { ...init.headers, authorization: 'SECRET' } });
    await readPieces(await httpSource((await redirector(t, () => store.url)).url, { fetch: signing }));
    for (const request of store.requests)
      assert.doesNotMatch(JSON.stringify(request.headers), /SECRET|authorization/);
  });

  test('a loop of redirects, or one that leaves HTTP, fails by its cause', async (t) => {
    await assert.rejects(httpSource((await redirector(t, () => '/again')).url), /more than 20 times/);
    await assert.rejects(httpSource((await redirector(t, () => 'data:,a')).url), /not an http/);
  });
});
