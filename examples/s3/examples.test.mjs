// Runs the examples of this folder. scripts/s3.sh starts the servers that they need, and then this.

import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { after, before, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { CreateBucketCommand, CreateMultipartUploadCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { httpSource, openZip } from 'zipwright';
import {
  Bucket,
  bodyOf,
  byRange,
  objectsUnder,
  presignedUrl,
  put,
  putZip,
  s3,
  unfinishedUploads,
} from './store.mjs';

const cwd = dirname(fileURLToPath(import.meta.url));
const dir = mkdtempSync(join(tmpdir(), 'examples-'));
const run = (program, ...args) =>
  promisify(execFile)(program, args, { cwd, encoding: 'buffer', maxBuffer: 1e8 });
const node = (...args) => run(process.execPath, ...args);

const files = new Map(
  Array.from({ length: 60 }, (_, index) => [
    `folder ${index % 7}/ü-${index}.txt`,
    Buffer.from(randomBytes(index === 20 ? 6e6 : index * 3000).toString('hex')),
  ]),
);

before(async () => {
  for (const [name, bytes] of files) {
    mkdirSync(dirname(join(dir, 'tree', name)), { recursive: true });
    writeFileSync(join(dir, 'tree', name), bytes);
  }
  await s3.send(new CreateBucketCommand({ Bucket }));
});
after(() => s3.destroy());

async function assertHoldsTheTree(key) {
  const file = join(dir, key);
  writeFileSync(file, await buffer(await bodyOf(key)));
  await run('unzip', '-q', file, '-d', `${file}.out`);
  await run('diff', '-r', join(dir, 'tree'), `${file}.out`);
}

/** A proxy to the store that answers 503 to the requests that `refuses`. Gives the environment that leads to it. */
async function busyStore(t, refuses) {
  const proxy = createServer((asked, answer) => {
    if (refuses(asked))
      return asked
        .resume()
        .on('end', () => answer.writeHead(503).end('<Error><Code>SlowDown</Code></Error>'));
    const { method, headers, url: path } = asked;
    const passed = request(process.env.AWS_ENDPOINT_URL, { method, headers, path }, (reply) =>
      reply.pipe(answer.writeHead(reply.statusCode, reply.headers)),
    );
    asked.pipe(passed.on('error', () => answer.destroy()));
  });
  await new Promise((resolve) => proxy.listen(0, '127.0.0.1', resolve));
  t.after(() => proxy.close().closeAllConnections());
  return { ...process.env, AWS_ENDPOINT_URL: `http://127.0.0.1:${proxy.address().port}` };
}

function startWorker(env) {
  const worker = spawn(process.execPath, ['worker.mjs'], { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] });
  return { worker, lines: createInterface(worker.stdout) };
}

/** Runs two workers, and kills the first that begins a job of this name. */
async function withAKilledWorker(jobName, ...args) {
  const begun = [];
  let killedIn;
  const workers = [0, 1].map(() => {
    const { worker, lines } = startWorker({ ...process.env, PATIENCE_MS: '3000' });
    lines.on('line', (line) => {
      begun.push(line);
      if (killedIn || !line.startsWith(`began ${jobName}`)) return;
      killedIn = line;
      worker.kill('SIGKILL');
    });
    return worker;
  });
  try {
    await node('distribute.mjs', ...args);
  } finally {
    for (const worker of workers) worker.kill();
  }
  assert.ok(begun.filter((line) => line === killedIn).length >= 2, 'the killed job was run again');
}

test('a folder is streamed into the bucket, and read back by range', async () => {
  await node('archives.mjs', 'upload', 'tree.zip', join(dir, 'tree'));
  await assertHoldsTheTree('tree.zip');
  const name = 'folder 3/ü-3.txt';
  assert.deepEqual(
    (await node('archives.mjs', 'cat', 'tree.zip', name)).stdout,
    readFileSync(join(dir, 'tree', name)),
  );
  await node('archives.mjs', 'extract', 'tree.zip', join(dir, 'extracted'));
  await run('diff', '-r', join(dir, 'tree'), join(dir, 'extracted'));
});

test('an object that is replaced while it is open is not misread', async () => {
  const replace = () =>
    putZip(
      'changing.zip',
      ['a', 'b'].map((name) => ({ name, data: randomBytes(1e6) })),
    );
  await replace();
  const readers = [
    await openZip(await byRange('changing.zip')),
    await openZip(await httpSource(await presignedUrl('changing.zip'))),
  ];
  await replace();
  for (const reader of readers)
    await assert.rejects(
      reader.read('a'),
      (error) =>
        error.name === 'ZipwrightError' && error.code !== 'CORRUPT' && !/Signature/.test(error.message),
    );
});

test('workers each extract a share, and a killed one is replaced', async () => {
  await withAKilledWorker('extract', 'extract', 'tree.zip', 'files/');
  assert.deepEqual((await objectsUnder('files/')).map(({ name }) => name).sort(), [...files.keys()].sort());
  for (const [name, bytes] of files)
    assert.ok(bytes.equals(await buffer(await bodyOf(`files/${name}`))), name);
});

for (const jobName of ['compress', 'merge']) {
  test(`workers each compress a share and one merges them, though one is killed in ${jobName}`, async () => {
    await withAKilledWorker(jobName, 'compress', `${jobName}.zip`, 'files/');
    await assertHoldsTheTree(`${jobName}.zip`);
    assert.ok((await byRange(`${jobName}.zip`)).size < 0.7 * (await byRange('tree.zip')).size);
    assert.deepEqual(await objectsUnder('parts/'), []);
  });
}

test('an upload goes in parts, and outlasts a 503 to each of its requests', async (t) => {
  const seen = new Set();
  const env = await busyStore(t, ({ method, url }) => !seen.has(method + url) && seen.add(method + url));
  await promisify(execFile)(process.execPath, ['archives.mjs', 'upload', 'busy.zip', join(dir, 'tree')], {
    cwd,
    env,
  });
  await assertHoldsTheTree('busy.zip');
  assert.match((await byRange('busy.zip')).version, /-5"$/, 'the ETag counts the parts');
});

test('an upload whose stream fails leaves no object and no parts', async () => {
  async function* broken() {
    for (let count = 0; count < 16; count++) yield Buffer.alloc(1e6);
    throw new Error('cable cut');
  }
  await assert.rejects(put('broken.zip', Readable.from(broken()), 2e7), /cable cut/);
  assert.deepEqual([await objectsUnder('broken'), await unfinishedUploads()], [[], []]);
});

test("the console's folders become folders of the archive", async (t) => {
  const objects = { 'made/': '', 'made/empty/': '', 'made/full/': '', 'made/full/a.txt': 'a' };
  for (const [Key, Body] of Object.entries(objects))
    await s3.send(new PutObjectCommand({ Bucket, Key, Body }));
  const { worker } = startWorker(process.env);
  t.after(() => worker.kill());
  await node('distribute.mjs', 'compress', 'made.zip', 'made/');
  const reader = await openZip(await byRange('made.zip'));
  assert.deepEqual(
    reader.entries.map(({ name }) => name),
    ['empty/', 'full/', 'full/a.txt'],
  );
  await reader.close();
});

test('a job that keeps failing is retried ever later, and then nothing is left behind', async (t) => {
  await s3.send(new CreateMultipartUploadCommand({ Bucket, Key: 'never.zip' }));
  const { worker, lines } = startWorker(await busyStore(t, ({ url }) => url.includes('-59.txt')));
  t.after(() => worker.kill());
  const starts = {};
  lines.on('line', (line) => (starts[line] = [...(starts[line] ?? []), Date.now()]));
  await assert.rejects(node('distribute.mjs', 'compress', 'never.zip', 'files/'), ({ stderr }) =>
    stderr.includes('-59.txt'),
  );
  const times = Object.values(starts).find(({ length }) => length === 4);
  assert.ok(times[3] - times[0] > 3500, `${times}`);
  const left = [await objectsUnder('parts/'), await objectsUnder('never'), await unfinishedUploads()];
  assert.deepEqual(left, [[], [], []]);
});
