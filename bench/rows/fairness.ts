// How long small work takes in a process that is busy with long calls of every kind.

import { readFileSync, writeFileSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { zipwright } from '../libraries';
import type { Figures, Job, Row } from '../row';
import { shell } from '../system';
import { atMost } from '../targets';

const SAMPLES = 5;
const LIMIT_MS = 200;
const CALL = 'slowest small call, ms';
const STREAM = 'slowest small stream, ms';
const ABORT = 'slowest abort, ms';

type LongCall = (signal: AbortSignal) => Promise<unknown>;

async function drain(stream: Readable): Promise<void> {
  for await (const _chunk of stream);
}

function longCalls({ input, output }: Job): LongCall[] {
  const { compressFile, tar, tarStream, zip, zipStream } = zipwright();
  // Enough copies that no call is over soon.
  const entries = Array.from({ length: 40 }, (_, index) => ({ path: input, name: `${index}` }));
  return [
    (signal) => drain(tarStream(entries, { format: 'xz', signal })),
    (signal) => drain(tarStream(entries, { format: 'gzip', signal })),
    (signal) => drain(tarStream(entries, { format: 'zstd', level: 9, signal })),
    (signal) => drain(zipStream(entries, { method: 'store', signal })),
    (signal) => drain(zipStream(entries, { signal })),
    (signal) => compressFile(input, `${output}.xz`, { level: 9, signal }),
    (signal) => compressFile(input, `${output}.zst`, { level: 9, signal }),
    (signal) => compressFile(input, `${output}.bz2`, { signal }),
    (signal) => compressFile(input, `${output}.gz`, { level: 9, signal }),
    (signal) => zip(entries, `${output}.zip`, { password: 'secret', signal }),
    (signal) => zip(entries, `${output}.zipx`, { method: 'lzma', signal }),
    (signal) => tar(entries, `${output}.tar.xz`, { signal }),
  ];
}

/** Makes the call over and over. The function that it returns aborts it, and resolves when it has ended. */
function keepCalling(call: LongCall): () => Promise<void> {
  const stopper = new AbortController();
  const loop = async (): Promise<void> => {
    for (;;) await call(stopper.signal);
  };
  const ended = loop().catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ABORTED') throw error;
  });
  return () => {
    stopper.abort();
    return ended;
  };
}

async function smallWork({ input, output }: Job): Promise<Record<string, (() => Promise<unknown>)[]>> {
  const { compress, compressFile, compressStream, tarStream, unzip, zip, zipStream } = zipwright();
  const text = Buffer.from(readFileSync(input).subarray(0, 100_000));
  const entries = Array.from({ length: 150 }, (_, index) => ({ name: `${index}`, data: 'x' }));
  writeFileSync(`${output}.small`, 'hello');
  await zip(entries, `${output}.small.zip`);
  return {
    [CALL]: [
      () => compress(text),
      () => compressFile(`${output}.small`, `${output}.small.gz`),
      () => unzip(`${output}.small.zip`, `${output}.files`, { overwrite: true }),
    ],
    [STREAM]: [
      () => drain(zipStream(entries.slice(0, 2))),
      () => drain(tarStream(entries.slice(0, 2), { format: 'gzip' })),
      () => drain(compressStream().end('data: hello')),
    ],
  };
}

export const fairnessRow: Row = {
  name: 'fairness',
  title: 'Small work beside 12 long calls',
  rounds: 3,
  isUntimed: true,
  input: (data) => data.file(),
  contestants: [
    {
      name: 'zipwright',
      async prepare(job) {
        const small = await smallWork(job);
        const slowest: Figures = {};
        const time = async (label: string, work: () => Promise<unknown>): Promise<void> => {
          const start = performance.now();
          await work();
          slowest[label] = Math.max(slowest[label] ?? 0, performance.now() - start);
        };
        return async () => {
          const running = longCalls(job).map((call) => ({ call, abort: keepCalling(call) }));
          for (let sample = 0; sample < SAMPLES; sample++) {
            await sleep(300);
            for (const [label, works] of Object.entries(small))
              for (const work of works) await time(label, work);
          }
          // Each is begun again, so that every abort has the others beside it.
          for (const each of running) {
            await time(ABORT, each.abort);
            each.abort = keepCalling(each.call);
            await sleep(100);
          }
          await Promise.all(running.map(({ abort }) => abort()));
          return () => slowest;
        };
      },
    },
  ],
  verify: ({ output }) =>
    shell('[[ $(gzip -dc "$1.small.gz") == hello && $(ls "$1.files" | wc -l) == 150 ]]', output),
  targets: [CALL, STREAM, ABORT].map((label) => atMost(LIMIT_MS, label)),
};
