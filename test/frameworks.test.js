// The example upload and download routes, under each framework.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { zipBuffer } = require('zipwright');
const { noise } = require('./support/data');
const { serveExample } = require('./support/example-server');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { rawZip } = require('./support/raw-zip');
const { needsTools, run } = require('./support/tools');

for (const framework of ['express', 'fastify', 'hono']) {
  test(
    `${framework}: an upload is extracted or refused, and a download has its length`,
    needsTools,
    async (t) => {
      const root = scratch(t);
      const url = await serveExample(t, `${framework}-server.mjs`, root);
      const post = async (body) => {
        const headers = { 'Content-Type': 'application/zip' };
        const response = await fetch(`${url}uploads`, { method: 'POST', headers, body, duplex: 'half' });
        return { status: response.status, ...(await response.json()) };
      };
      const statusOf = async (body) => (({ status, code }) => `${status} ${code}`)(await post(body));

      const photo = noise(3e6);
      const good = await zipBuffer([
        { name: 'photos/a.jpg', data: photo },
        { name: 'b.txt', data: 'b' },
      ]);
      assert.equal(
        await statusOf(await zipBuffer([{ name: 'bomb', data: Buffer.alloc(11e6) }])),
        '413 LIMIT_EXCEEDED',
      );
      assert.equal(
        await statusOf(await zipBuffer([{ name: 'long', data: Buffer.alloc(30e6) }], { level: 0 })),
        '413 LIMIT_EXCEEDED',
      );
      assert.equal(await statusOf(rawZip([{ name: '../x' }])), '400 UNSAFE_PATH');
      assert.equal(await statusOf(good.subarray(0, 2e6)), '400 CORRUPT');
      assert.equal(await statusOf('hello'), '400 NOT_AN_ARCHIVE');
      assert.deepEqual(fs.readdirSync(root), []);

      const { status, folder, entries } = await post(new Blob([good]).stream());
      assert.deepEqual([status, entries], [201, 2]);
      const tree = { 'b.txt': sha256('b'), 'photos/': 'dir', 'photos/a.jpg': sha256(photo) };
      assert.deepEqual(readTree(path.join(root, folder)), tree);

      await (await fetch(`${url}downloads/${folder}`)).body.cancel();
      const response = await fetch(`${url}downloads/${folder}`);
      const bytes = Buffer.from(await response.arrayBuffer());
      assert.deepEqual(
        [response.status, response.headers.get('content-length')],
        [200, String(bytes.length)],
      );
      const out = writeTree(scratch(t), { 'a.zip': bytes });
      run('unzip', ['a.zip', '-d', 'tree'], { cwd: out });
      assert.deepEqual(readTree(path.join(out, 'tree')), tree);

      fs.symlinkSync('loop', path.join(root, 'loop'));
      const failures = ['missing', '..%2F..', 'loop'].map(
        async (name) => (await fetch(`${url}downloads/${name}`)).status,
      );
      assert.deepEqual(await Promise.all(failures), [404, 404, 500]);
    },
  );
}
