// The other end of the server rows, in a process of its own. It says when it is ready, takes one order,
// and says when that is done. It ends, dropping its connections, when the server disconnects.

import { once } from 'node:events';
import { createWriteStream, mkdirSync } from 'node:fs';
import { get, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';

export interface Order {
  port: number;
  count: number;
  /** Where the downloads go. Without it they are begun and never read. */
  folder: string | undefined;
}

async function download({ port, folder }: Order, index: number): Promise<void> {
  const [response] = (await once(get({ host: '127.0.0.1', port, agent: false }), 'response')) as [
    IncomingMessage,
  ];
  if (folder)
    await pipeline(response, createWriteStream(join(folder, `${index}.zip`), { highWaterMark: 1 << 20 }));
}

process.on('message', async (order: Order) => {
  if (order.folder) mkdirSync(order.folder);
  await Promise.all(Array.from({ length: order.count }, (_, index) => download(order, index)));
  process.send?.('done');
});
process.on('disconnect', () => process.exit(0));
process.send?.('ready');
