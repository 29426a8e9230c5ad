// Runs the examples of this folder. scripts/s3.sh starts the servers that they need, and then this.

import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import { after, before, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { CreateBucketCommand } from '@aws-sdk/client-s3';
import { httpSource, openZip } from 'zipwright';
import { Bucket, bodyOf, byRange, objectsUnder, presignedUrl, putZip, s3 } from './store.mjs';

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

/** Runs two workers, and kills the first that begins a job of this name. */
async function withAKilledWorker(jobName, ...args) {
  const begun = [];
  let killedIn;
  const workers = [0, 1].map(() => {
    const worker = spawn(process.execPath, ['worker.mjs'], {
      cwd,
      env: { ...process.env, PATIENCE_MS: '3000' },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    createInterface(worker.stdout).on('line', (line) => {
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
