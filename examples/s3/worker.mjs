// A BullMQ worker. Run any number, on any machines. Each job writes whole objects under fixed keys, so one
// that is run again after its worker died gives the same result.
// Usage: node worker.mjs

import { createReadStream } from 'node:fs';
import { mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { AbortMultipartUploadCommand, DeleteObjectCommand } from '@aws-sdk/client-s3';
import { UnrecoverableError, Worker } from 'bullmq';
import { openZip, unzip, zip } from 'zipwright';
import { connection, QUEUE } from './queue.mjs';
import { Bucket, bodyOf, byRange, put, putZip, s3, unfinishedUploads } from './store.mjs';

/** @type {(key: string, file: string) => Promise<void>} */
const putFile = async (key, file) => put(key, createReadStream(file), (await stat(file)).size);

/**
 * Fetches only the ranges that hold these entries.
 * @param {{ key: string, version: string, names: string[], prefix: string }} share
 * @param {string} scratch
 */
async function extract({ key, version, names, prefix }, scratch) {
  const wanted = new Set(names);
  await unzip(await byRange(key, version), scratch, { filter: ({ name }) => wanted.has(name) });
  for (const found of await readdir(scratch, { recursive: true, withFileTypes: true })) {
    const file = join(found.parentPath, found.name);
    if (found.isFile()) await putFile(prefix + relative(scratch, file).replaceAll('\\', '/'), file);
  }
}

/**
 * @param {{ prefix: string, names: string[], part: string }} share
 * @param {string} scratch
 */
async function compress({ prefix, names, part }, scratch) {
  const file = join(scratch, 'part.zip');
  // Each object is asked for at its turn. One whose key ends in a slash is a folder.
  await zip(
    names.map((name) => ({ name, data: name.endsWith('/') ? '' : () => bodyOf(prefix + name) })),
    file,
  );
  await putFile(part, file);
}

/**
 * Copies the parts' entries without compressing them again.
 * @param {{ parts: string[], key: string }} archive
 */
async function merge({ parts, key }) {
  const readers = await Promise.all(parts.map(async (part) => openZip(await byRange(part))));
  try {
    await putZip(
      key,
      readers.flatMap(({ entries }) => entries.map((entry) => ({ entry }))),
    );
  } finally {
    await Promise.all(readers.map((reader) => reader.close()));
  }
}

/**
 * Removes the parts, and what killed workers left of their uploads.
 * @param {{ parts: string[], outputs: string[] }} keys
 */
async function finish({ parts, outputs }) {
  const ours = new Set([...parts, ...outputs]);
  for (const upload of await unfinishedUploads())
    if (ours.has(upload.Key)) await s3.send(new AbortMultipartUploadCommand(upload));
  for (const Key of parts) await s3.send(new DeleteObjectCommand({ Bucket, Key }));
}

const JOBS = { extract, compress, merge, finish };

/** @param {import('bullmq').Job} job */
async function run(job) {
  const { name, id, data } = job;
  console.log(`began ${name} ${id}`);
  // A job waits for all its children and then fails if one did, but `finish` cleans up first.
  const [failure] = Object.values(await job.getIgnoredChildrenFailures());
  const scratch = await mkdtemp(join(tmpdir(), 'share-'));
  try {
    if (failure === undefined || name === 'finish')
      await JOBS[/** @type {keyof typeof JOBS} */ (name)](data, scratch);
    if (failure !== undefined) throw new UnrecoverableError(failure);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

// How long a silent worker keeps its job.
const patience = Number(process.env.PATIENCE_MS ?? 30_000);
new Worker(QUEUE, run, { connection, lockDuration: patience, stalledInterval: patience, maxStalledCount: 3 });
