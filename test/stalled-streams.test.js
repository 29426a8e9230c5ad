// What a stream holds once its reader has stopped.

const assert = require('node:assert/strict');
const { once } = require('node:events');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { openZip, zipBuffer } = require('zipwright');
const { inChild, measuresMemory } = require('./support/children');

const MIB = 1 << 20;

test('a stalled gzip tarStream holds a few megabytes', measuresMemory, () => {
  const megabytesEach = async () => {
    const { tarStream } = require('zipwright');
    const path = `${require('node:fs').mkdtempSync(`${require('node:os').tmpdir()}/zipwright-test-`)}/text`;
    require('node:fs').writeFileSync(
      path,
      require('node:crypto')
        .randomBytes(8 << 20)
        .toString('hex'),
    );
    const streams = [];
    const stallSome = async (count) => {
      for (let index = 0; index < count; index++) {
        const stream = tarStream([{ name: 'text', path }], { format: 'gzip', level: 1 });
        streams.push(stream);
        await require('node:events').once(stream, 'readable');
      }
      await require('node:timers/promises').setTimeout(300);
      gc();
      return process.memoryUsage.rss();
    };
    const before = await stallSome(4);
    const after = await stallSome(16);
    for (const stream of streams) stream.destroy();
    require('node:fs').rmSync(require('node:path').dirname(path), { recursive: true });
    return (after - before) / 16 / 2 ** 20;
  };
  const each = inChild(megabytesEach);
  assert.ok(each < 8, `${each} MB`);
});

test('a stalled reader of a remote entry asks for little beyond what it has read', async () => {
  const data = Buffer.alloc(24 * MIB, 'abc');
  const archive = await zipBuffer([{ name: 'a', data }], { method: 'store' });
  let requested = 0;
  const read = async (offset, length) => {
    requested += length;
    return archive.subarray(offset, offset + length);
  };
  const reader = await openZip({ size: archive.length, read });
  const stream = reader.stream('a');
  await once(stream, 'readable');
  await sleep(50);
  assert.ok(requested <= 5 * MIB, `${requested} bytes`);
  assert.ok(Buffer.concat(await stream.toArray()).equals(data));
  await reader.close();
});
