// permessage-deflate (RFC 7692), with our streams at one end of a connection and the ws package at the other.

const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const { once } = require('node:events');
const { createServer } = require('node:http');
const { test } = require('node:test');
const { constants } = require('node:zlib');
const { WebSocket } = require('ws');
const { compressStream, decompressStream } = require('zipwright');
const { noise, prose } = require('./support/data');

const EMPTY_BLOCK_END = Buffer.from([0, 0, 0xff, 0xff]);
const COMPRESSED_BINARY_FRAME = 0xc2;

/** What `stream` emits for `input`, once it is flushed. */
async function flushed(stream, input, ...kind) {
  const chunks = [];
  const collect = (chunk) => chunks.push(chunk);
  stream.on('data', collect).write(input);
  await new Promise((resolve, reject) =>
    stream.flush(...kind, (error) => (error ? reject(error) : resolve())),
  );
  stream.off('data', collect);
  return Buffer.concat(chunks);
}

/** The unmasked payloads of a client's frames (RFC 6455, 5.2), each of which is a compressed message under 64 KiB. */
async function* payloadsFrom(socket) {
  let held = Buffer.alloc(0);
  for await (const chunk of socket) {
    held = Buffer.concat([held, chunk]);
    while (held.length >= 6) {
      assert.equal(held[0], COMPRESSED_BINARY_FRAME);
      const isShort = (held[1] & 0x7f) < 126;
      const start = isShort ? 6 : 8;
      const end = start + (isShort ? held[1] & 0x7f : held.readUInt16BE(2));
      if (held.length < end) break;
      yield held.subarray(start, end).map((byte, at) => byte ^ held[start - 4 + (at % 4)]);
      held = held.subarray(end);
    }
  }
}

function frameOf(payload) {
  const { length } = payload;
  const size = length < 126 ? [length] : [126, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.from([COMPRESSED_BINARY_FRAME, ...size]), payload]);
}

/** Decompresses each message, notes it in `received`, and sends it back. */
async function echo(request, socket, { windowBits, dictionary, forgets }, received) {
  const key = `${request.headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`;
  const terms = [`server_max_window_bits=${windowBits}`, `client_max_window_bits=${windowBits}`];
  if (forgets) terms.push('server_no_context_takeover');
  const headers = [
    'HTTP/1.1 101 Switching Protocols',
    'Upgrade: websocket',
    'Connection: Upgrade',
    `Sec-WebSocket-Accept: ${createHash('sha1').update(key).digest('base64')}`,
    `Sec-WebSocket-Extensions: permessage-deflate; ${terms.join('; ')}`,
  ];
  socket.write(`${headers.join('\r\n')}\r\n\r\n`);
  const options = { format: 'deflate', windowBits, dictionary };
  const [inflate, deflate] = [decompressStream(options), compressStream(options)];
  for await (const payload of payloadsFrom(socket)) {
    const message = await flushed(inflate, Buffer.concat([payload, EMPTY_BLOCK_END]));
    const packed = await flushed(deflate, message, forgets ? constants.Z_FULL_FLUSH : constants.Z_SYNC_FLUSH);
    assert.deepEqual(packed.subarray(-4), EMPTY_BLOCK_END);
    received.push({ message, sentSize: packed.length });
    socket.write(frameOf(packed.subarray(0, -4)));
  }
}

const GREETING = noise(200);
const MESSAGES = [
  GREETING,
  GREETING,
  Buffer.alloc(0),
  Buffer.alloc(0),
  prose(100_000),
  noise(3000),
  GREETING,
];

for (const terms of [
  { windowBits: 15 },
  { windowBits: 8 },
  { windowBits: 10, forgets: true },
  { windowBits: 11, dictionary: GREETING },
]) {
  const { windowBits, dictionary, forgets } = terms;
  test(`ws talks to us with ${Object.keys(terms).join(' and ')}, at ${windowBits} bits`, async (t) => {
    const received = [];
    const server = createServer().listen(0, '127.0.0.1');
    t.after(() => server.close());
    await once(server, 'listening');
    // In short chunks, zlib can reach back no further than its window.
    const zlibOptions = {
      zlibDeflateOptions: { dictionary },
      zlibInflateOptions: { dictionary, chunkSize: 64 },
    };
    const client = new WebSocket(`ws://127.0.0.1:${server.address().port}`, {
      perMessageDeflate: { threshold: 0, ...zlibOptions },
    });
    t.after(() => client.terminate());
    server.on('upgrade', (request, socket) =>
      echo(request, socket, terms, received).catch((error) => client.emit('error', error)),
    );
    await once(client, 'open');
    for (const message of MESSAGES) {
      client.send(message);
      assert.deepEqual((await once(client, 'message'))[0], message);
    }
    assert.deepEqual(
      received.map(({ message }) => message),
      MESSAGES,
    );
    const [first, second] = received.map(({ sentSize }) => sentSize < 50);
    assert.deepEqual([first, second], [dictionary !== undefined, !forgets]);
  });
}
