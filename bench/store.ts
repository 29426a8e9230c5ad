// An object store on loopback, in a process of its own. It serves one file by range, each request 20 ms late.

import { createReadStream, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream';

export interface Served {
  requests: number;
  bytes: number;
}

const LATENCY_MS = 20;
const [file = ''] = process.argv.slice(2);
const { size } = statSync(file);
const served: Served = { requests: 0, bytes: 0 };

function rangeOf(header: string): { start: number; end: number } {
  const [, first = '0', last = ''] = /^bytes=(\d*)-(\d*)$/.exec(header) ?? [];
  if (first === '') return { start: Math.max(size - Number(last), 0), end: size - 1 };
  return { start: Number(first), end: Math.min(last === '' ? size : Number(last), size - 1) };
}

const server = createServer(({ method, headers: { range } }, response) => {
  served.requests++;
  const { start, end } = rangeOf(range ?? '');
  setTimeout(() => {
    if (range) response.setHeader('Content-Range', `bytes ${start}-${end}/${size}`);
    response.writeHead(range ? 206 : 200, {
      'Accept-Ranges': 'bytes',
      'Content-Length': end - start + 1,
      ETag: '"1"',
    });
    if (method === 'HEAD') return void response.end();
    const body = createReadStream(file, { start, end, highWaterMark: 256 * 1024 });
    pipeline(body, response, () => {});
    body.on('data', (chunk) => {
      served.bytes += chunk.length;
    });
  }, LATENCY_MS);
});

server.listen(0, '127.0.0.1', () => process.send?.((server.address() as AddressInfo).port));
process.on('message', () => process.send?.(served));
process.on('disconnect', () => process.exit(0));
