// POST /uploads extracts a ZIP archive into a new folder, and GET /downloads/NAME sends a folder as one.
// Usage: node examples/hono-server.mjs FOLDER [PORT]

import { Readable } from 'node:stream';
import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { announce, prepareDownload, receiveUpload } from './routes.mjs';

const [folder = '.', port = '8080'] = process.argv.slice(2);
const app = new Hono();

app.post('/uploads', async (context) => {
  const { status, json } = await receiveUpload(context.req.raw, folder);
  return context.json(json, status);
});

app.get('/downloads/:name', async (context) => {
  const { status, headers, body } = await prepareDownload(
    folder,
    context.req.param('name'),
    context.req.header(),
  );
  return new Response(body ? /** @type {ReadableStream} */ (Readable.toWeb(body)) : null, {
    status,
    headers,
  });
});

const server = serve({ fetch: app.fetch, port: Number(port), hostname: '127.0.0.1' }, () => announce(server));
