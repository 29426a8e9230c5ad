// Shares one archive's work among the workers, and waits for them.
// Usage: node distribute.mjs extract KEY PREFIX [SHARES] | compress KEY PREFIX [SHARES]

import { randomUUID } from 'node:crypto';
import { FlowProducer, QueueEvents } from 'bullmq';
import { openZip } from 'zipwright';
import { connection, QUEUE } from './queue.mjs';
import { byRange, objectsUnder } from './store.mjs';

const [command, key = '', prefix = '', shareCount = '4'] = process.argv.slice(2);

/**
 * Runs of neighbours with about the same number of bytes, so that a share is one stretch of the archive.
 * @param {readonly { name: string, size: number }[]} files
 */
function sharesOf(files) {
  const total = files.reduce((sum, { size }) => sum + size, 1);
  /** @type {string[][]} */
  const shares = Array.from({ length: Number(shareCount) }, () => []);
  let before = 0;
  for (const { name, size } of files) {
    shares[Math.floor((before / total) * shares.length)]?.push(name);
    before += size;
  }
  return shares.filter((names) => names.length > 0);
}

/** @type {(name: string, data: object, children?: import('bullmq').FlowJob[]) => import('bullmq').FlowJob} */
const job = (name, data, children = []) => ({
  name,
  data,
  children,
  queueName: QUEUE,
  opts: {
    attempts: 4,
    backoff: { type: 'exponential', delay: 1000, jitter: 0.5 },
    // The parent still runs, once no child is writing any more, so that the last job can clean up.
    ignoreDependencyOnFailure: name !== 'finish',
  },
});

async function extracting() {
  const source = await byRange(key);
  const archive = await openZip(source);
  const shares = sharesOf(archive.entries.filter(({ type }) => type === 'file'));
  await archive.close();
  return job(
    'finish',
    { parts: [], outputs: shares.flat().map((name) => prefix + name) },
    shares.map((names) => job('extract', { key, version: source.version, names, prefix })),
  );
}

async function compressing() {
  const shares = sharesOf(await objectsUnder(prefix)).map((names) => ({
    prefix,
    names,
    part: `parts/${randomUUID()}.zip`,
  }));
  const parts = shares.map(({ part }) => part);
  return job('finish', { parts, outputs: [key] }, [
    job(
      'merge',
      { parts, key },
      shares.map((share) => job('compress', share)),
    ),
  ]);
}

if (command !== 'extract' && command !== 'compress') throw new Error('expected extract or compress');
const events = new QueueEvents(QUEUE, { connection });
const flows = new FlowProducer({ connection });
try {
  await events.waitUntilReady();
  const flow = await flows.add(await (command === 'extract' ? extracting() : compressing()));
  await flow.job.waitUntilFinished(events);
} finally {
  await Promise.all([events.close(), flows.close()]);
}
