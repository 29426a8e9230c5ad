// Writes ZIP bytes by hand, so that tests can make what no careful writer would.

const zlib = require('node:zlib');

/** `[width, value]` pairs as little-endian fields; a Buffer goes in as it is. */
function fields(...parts) {
  return Buffer.concat(
    parts.map((part) => {
      if (Buffer.isBuffer(part)) return part;
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt(part[1]));
      return bytes.subarray(0, part[0]);
    }),
  );
}

const crc32 = (bytes) => zlib.gzipSync(bytes).readUInt32LE(zlib.gzipSync(bytes).length - 8);
const extraField = (id, data) => fields([2, id], [2, data.length], data);
const EMPTY = Buffer.alloc(0);
const SOME_DAY = 0x50210000;

/**
 * Each entry is `{ name, data }` or `{ name, link }`, and may override `method`, `flags`, `crc`, `size`,
 * `stored`, `mode`, `attributes`, `extra`, `dosTime`, `localName` and `offset`. `descriptor` is 'signed' or 'bare'.
 */
function rawZip(entries, { count = entries.length, comment = '' } = {}) {
  const locals = [];
  const centrals = [];
  let position = 0;
  for (const entry of entries) {
    const data = Buffer.from(entry.link ?? entry.data ?? '');
    const name = Buffer.from(entry.name);
    const { method = 0, extra = EMPTY, descriptor, dosTime = SOME_DAY, size = data.length } = entry;
    const stored = entry.stored ?? (method === 8 ? zlib.deflateRawSync(data) : data);
    const mode = entry.mode ?? (entry.link === undefined ? 0 : 0o120777);
    const common = fields([2, 20], [2, (entry.flags ?? 0) | (descriptor ? 8 : 0)], [2, method], [4, dosTime]);
    const sums = fields([4, entry.crc ?? (data.length > 0 ? crc32(data) : 0)], [4, stored.length], [4, size]);
    const localName = Buffer.from(entry.localName ?? name);
    const trailer = descriptor ? [...(descriptor === 'signed' ? [[4, 0x08074b50]] : []), sums] : [];
    const lengths = (text) => fields([2, text.length], [2, extra.length]);
    const header = fields([4, 0x04034b50], common, descriptor ? Buffer.alloc(12) : sums, lengths(localName));
    const local = fields(header, localName, extra, stored, ...trailer);
    const attributes = mode * 0x10000 + (entry.attributes ?? 0);
    const start = fields([4, 0x02014b50], [2, mode ? 0x031e : 20], common, sums, lengths(name), [6, 0]);
    centrals.push(fields(start, [4, attributes], [4, entry.offset ?? position], name, extra));
    locals.push(local);
    position += local.length;
  }
  const directory = Buffer.concat(centrals);
  const text = Buffer.from(comment);
  const end = fields([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, directory.length], [4, position]);
  return Buffer.concat([...locals, directory, end, fields([2, text.length], text)]);
}

module.exports = { crc32, extraField, fields, rawZip };
