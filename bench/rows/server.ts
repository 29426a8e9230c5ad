// A download server on loopback. The measured process is the server; client.ts is its other end.

import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { Order } from '../client';
import { type Figures, type Library, MB, type Row } from '../row';
import { shell, zipHolds } from '../system';
import { atMost, fasterAndAsSmall } from '../targets';
import { fairnessRow } from './fairness';
import { type StreamName, ZIP_STREAMS } from './zip-streams';

const DOWNLOADS = 32;
const STALLED = 64;
const DELAY = 'event-loop delay, 99th percentile, ms';
const HELD = 'held by each, MB';
const FILE_CALL = 'slowest fs.promises.stat, ms';
const LEFT_OPEN = 'descriptors left after the drop';

interface Session {
  /** Resolves when the client has done as ordered. */
  order(count: number, folder?: string): Promise<unknown>;
  dropClient(): void;
  /** Responses that were sent to their end. */
  finished(): number;
}

async function serve(name: StreamName, folder: string): Promise<Session> {
  const { fork } = await import('node:child_process');
  const { createServer } = await import('node:http');
  const { pipeline } = await import('node:stream');
  const streamFolder = await ZIP_STREAMS[name]();
  let finished = 0;
  const server = createServer((_request, response) => {
    pipeline(streamFolder(folder), response, (error) => {
      if (!error) finished++;
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const client = fork(join(__dirname, '..', 'client.js'));
  client.on('exit', (status) => status === 0 || process.exit(1));
  await once(client, 'message');
  return {
    order(count, target) {
      client.send({ port, count, folder: target } satisfies Order);
      return once(client, 'message');
    },
    dropClient: () => client.disconnect(),
    finished: () => finished,
  };
}

function busyServer(name: StreamName): Library {
  return {
    name,
    async prepare({ input, output }) {
      const delay = (await import('node:perf_hooks')).monitorEventLoopDelay({ resolution: 1 });
      const session = await serve(name, input);
      delay.enable();
      // The monitor measures from its first tick on.
      await new Promise((resolve) => setTimeout(resolve, 5));
      return async () => {
        await session.order(DOWNLOADS, output);
        return (): Figures => ({ [DELAY]: delay.percentile(99) / 1e6 });
      };
    },
  };
}

/** Waits for half a second in which this process hardly works. */
async function quiet(): Promise<void> {
  for (let busy = true; busy; ) {
    const before = process.cpuUsage();
    await new Promise((resolve) => setTimeout(resolve, 500));
    const { user, system } = process.cpuUsage(before);
    busy = user + system > 5000;
  }
}

async function slowestStat(path: string): Promise<number> {
  const { stat } = await import('node:fs/promises');
  let slowest = 0;
  for (let call = 0; call < 100; call++) {
    const start = performance.now();
    await stat(path);
    slowest = Math.max(slowest, performance.now() - start);
  }
  return slowest;
}

function stalledServer(name: StreamName): Library {
  const descriptors = (): number => readdirSync('/dev/fd').length;
  return {
    name,
    async prepare({ input, output }) {
      const session = await serve(name, input);
      // The channel to the client goes with the drop.
      const [memoryBefore, openBefore] = [process.memoryUsage.rss(), descriptors() - 1];
      return async () => {
        await session.order(STALLED);
        await quiet();
        return async (): Promise<Figures> => {
          const held = (process.memoryUsage.rss() - memoryBefore) / STALLED / MB;
          const fileCall = await slowestStat(input);
          writeFileSync(output, `${STALLED - session.finished()}`);
          session.dropClient();
          await quiet();
          return { [HELD]: held, [FILE_CALL]: fileCall, [LEFT_OPEN]: descriptors() - openBefore };
        };
      };
    },
  };
}

function stalledRow(what: 'tree' | 'file', input: Row['input']): Row {
  return {
    name: `stalled-${what}`,
    title: `${STALLED} stalled downloads of the ${what}`,
    rounds: 1,
    isUntimed: true,
    input,
    contestants: (['zipwright', 'archiver', 'yazl (files)'] as const).map(stalledServer),
    verify: ({ output }) =>
      shell('grep -x "$1" "$2" || { echo some did not stall >&2; false; }', `${STALLED}`, output),
    targets: [atMost(8, HELD), atMost(10, FILE_CALL), atMost(0, LEFT_OPEN)],
  };
}

export const serverRows: Row[] = [
  {
    name: 'server',
    title: `Stream ${DOWNLOADS} archives at once`,
    input: (data) => data.smallTree(),
    contestants: (['zipwright', 'archiver', 'yazl (files)', 'yazl (buffers)'] as const).map(busyServer),
    verify({ input, output }) {
      for (let index = 0; index < DOWNLOADS; index++) zipHolds(join(output, `${index}.zip`), input);
    },
    targets: [fasterAndAsSmall(3, 'archiver', 'yazl'), atMost(10, DELAY)],
  },
  fairnessRow,
  stalledRow('tree', (data) => data.tree()),
  stalledRow('file', (data) => data.folderWith(data.file())),
];
