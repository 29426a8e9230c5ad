// POST /uploads extracts a ZIP archive into a new folder, and GET /downloads/NAME sends a folder as one.
// Usage: node examples/fastify-server.mjs FOLDER [PORT]

import Fastify from 'fastify';
import { announce, prepareDownload, receiveUpload } from './routes.mjs';

const [folder = '.', port = '8080'] = process.argv.slice(2);
const app = Fastify();

// Leaves the body unread, for the route to take as it arrives.
app.addContentTypeParser('application/zip', (_request, _body, done) => done(null));

app.post('/uploads', async (request, reply) => {
  const { status, json } = await receiveUpload(request.raw, folder);
  return reply.code(status).send(json);
});

app.get('/downloads/:name', async (request, reply) => {
  const { name } = /** @type {{ name: string }} */ (request.params);
  const { status, headers, body } = await prepareDownload(folder, name, request.headers);
  return reply.code(status).headers(headers).send(body);
});

await app.listen({ port: Number(port), host: '127.0.0.1' });
announce(app.server);
