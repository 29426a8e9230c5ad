const assert = require('node:assert/strict');
const { test } = require('node:test');
const { inspect } = require('node:util');
const { httpSource, openZip } = require('zipwright');
const { noise } = require('./support/data');
const { objectStore } = require('./support/range-server');
const { notUnderWine } = require('./support/tools');
const { newZip, zipBytes } = require('./support/zips');

const FILES = { before: noise(300_000), small: 'hello', after: noise(300_000, 1) };
const ARCHIVE = zipBytes(FILES);

async function readSmall(source) {
  const reader = await openZip(source);
  try {
    return (await reader.read('small')).toString();
  } finally {
    await reader.close();
  }
}

const failsWith = (code, pattern) => (error) => {
  assert.equal(error.code, code, error.stack);
  assert.match(error.message, pattern);
  assert.match(error.path, /^http:\/\/127\.0\.0\.1:\d+\/bucket\/a\.zip$/);
  assert.doesNotMatch(inspect(error, { depth: 9, showHidden: true }), /SECRET/);
  return true;
};

test('one small entry takes three requests, and no byte of any other', notUnderWine, async (t) => {
  for (const properties of [{}, { UncommonOptions: 'ForceZip64' }, { Comment: 'c'.repeat(500) }]) {
    const store = await objectStore(t, newZip('', FILES, properties).WriteToMemory());
    assert.equal(await readSmall(await httpSource(store.url, { headers: { 'X-Key': 'k' } })), 'hello');
    assert.equal(store.requests.length, 3);
    assert.ok(store.sent < (properties.Comment ? 70_000 : 600), `${store.sent} bytes`);
    assert.deepEqual(
      store.requests.map(({ headers }) => `${headers['x-key']} ${headers['if-match']}`),
      ['k undefined', 'k "one"', 'k "one"'],
    );
  }
});

test(
  'an object that changes is refused, whether or not the server heeds the condition',
  notUnderWine,
  async (t) => {
    const DAY = 'Tue, 01 Oct 2024 00:00:00 GMT';
    const changes = {
      heeded: (store) => Object.assign(store, { etag: '"two"' }),
      unheeded: (store) =>
        Object.assign(store, { etag: '"two"', meddle: (reply) => Object.assign(reply, { status: 206 }) }),
      longer: (store) => Object.assign(store, { bytes: Buffer.concat([ARCHIVE, ARCHIVE]) }),
    };
    for (const change of Object.values(changes)) {
      const store = await objectStore(t, ARCHIVE);
      const source = await httpSource(store.url);
      change(store);
      await assert.rejects(readSmall(source), failsWith('ESTALE', /changed/));
    }

    const store = await objectStore(t, ARCHIVE);
    let modified = DAY;
    store.meddle = ({ headers }) => Object.assign(headers, { etag: '', 'last-modified': modified });
    const source = await httpSource(store.url);
    assert.equal(await readSmall(source), 'hello');
    assert.equal(store.requests.at(-1).headers['if-unmodified-since'], DAY);
    modified = DAY.replace('2024', '2025');
    await assert.rejects(readSmall(source), failsWith('ESTALE', /changed/));
  },
);

test('a reply that is not the range fails by its cause', notUnderWine, async (t) => {
  const set = (name, value) => (reply) => Object.assign(reply.headers, { [name]: value });
  const faults = [
    [(reply) => Object.assign(reply, { status: 200, body: ARCHIVE }), 'UNSUPPORTED', /ignores Range/],
    [(reply) => Object.assign(reply, { body: reply.body.subarray(1) }), 'EIO', /short/],
    [(reply) => Object.assign(reply, { body: Buffer.concat([reply.body, noise(9)]) }), 'EIO', /longer/],
    [set('content-encoding', 'gzip'), 'UNSUPPORTED', /Content-Encoding/],
    [set('content-range', `bytes 5-6/${ARCHIVE.length}`), 'EIO', /not the range/],
    [set('content-range', ''), 'EIO', /no Content-Range/],
    [(reply) => Object.assign(reply, { status: 403, body: Buffer.from('SECRET') }), 'EACCES', /403/],
    [(reply) => Object.assign(reply, { status: 404 }), 'ENOENT', /404/],
  ];
  await Promise.all(
    faults.map(async ([meddle, code, pattern]) => {
      const store = await objectStore(t, ARCHIVE);
      const source = await httpSource(store.url);
      store.meddle = meddle;
      await assert.rejects(readSmall(source), failsWith(code, pattern));
      await assert.rejects(httpSource(store.url), failsWith(code, pattern));
    }),
  );
});

test('passing failures are retried, a bounded number of times', notUnderWine, async (t) => {
  const store = await objectStore(t, ARCHIVE);
  store.meddle = (reply, request, response) => {
    const turn = store.requests.length;
    if (turn === 1) reply.status = 503;
    if (turn === 3) request.socket.destroy();
    if (turn === 5) {
      response.writeHead(206, { ...reply.headers, 'content-length': reply.body.length });
      response.write(reply.body.subarray(0, 3), () => request.socket.destroy());
    }
    return turn === 3 || turn === 5;
  };
  assert.equal(await readSmall(await httpSource(store.url)), 'hello');
  assert.equal(store.requests.length, 6);

  store.meddle = (reply) => Object.assign(reply, { status: 500 });
  await assert.rejects(httpSource(store.url), failsWith('EIO', /500, after 4 attempts/));
  assert.equal(store.requests.length, 10);
});

test(
  'a server with no suffix ranges is read all the same, and an empty object is no archive',
  notUnderWine,
  async (t) => {
    const store = await objectStore(t, ARCHIVE);
    store.meddle = (reply, { headers }) =>
      headers.range.includes('=-') && Object.assign(reply, { status: 200, body: ARCHIVE });
    assert.equal(await readSmall(await httpSource(store.url)), 'hello');
    store.meddle = (reply) =>
      Object.assign(reply, { status: 416, headers: { 'content-range': 'bytes */0' } });
    await assert.rejects(readSmall(await httpSource(store.url)), failsWith('NOT_AN_ARCHIVE', /empty/));
  },
);

test('no credential reaches an error', notUnderWine, async (t) => {
  const store = await objectStore(t, ARCHIVE);
  const url = store.url.replace('//', '//user:SECRET%21@');
  assert.equal(await readSmall(await httpSource(url)), 'hello');
  assert.equal(store.requests[0].headers.authorization, `Basic ${btoa('user:SECRET!')}`);

  const fetch = async (to) => {
    throw new TypeError(`no ${to}`, { cause: Object.assign(new Error(to), { code: 'ENOTFOUND' }) });
  };
  await assert.rejects(httpSource(url, { fetch }), failsWith('ENOTFOUND', /request failed/));
  const isQuiet = (error) => error instanceof TypeError && !inspect(error).includes('SECRET');
  await assert.rejects(httpSource('no scheme?SECRET'), isQuiet);
  await assert.rejects(httpSource(url, { headers: { authorization: 'SECRET\n\0x' } }), isQuiet);
});

test('an abort ends a request that is never answered', notUnderWine, async (t) => {
  const store = await objectStore(t, ARCHIVE);
  const reader = await openZip(await httpSource(store.url));
  const stopper = new AbortController();
  const closed = new Promise((resolve) => {
    store.meddle = (_, request) => {
      request.socket.on('close', resolve);
      stopper.abort();
      return true;
    };
  });
  await assert.rejects(reader.read('small', { signal: stopper.signal }), { code: 'ABORTED' });
  await closed;
  await reader.close();
});
