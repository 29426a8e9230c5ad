const BLOCK = 512;
const octal = (value, size) => `${value.toString(8).padStart(size - 1, '0')}\0`;

/** One ustar header with its padded data. `size` may be the 12 bytes of the field itself. */
function tarEntry({ name, type = '0', data = '', link = '', mode = 0o644, mtime = 1e9, size }) {
  const body = Buffer.from(data);
  const header = Buffer.alloc(BLOCK);
  header.write(name, 0, 100);
  header.write(octal(mode, 8), 100);
  header.set(Buffer.isBuffer(size) ? size : Buffer.from(octal(size ?? body.length, 12)), 124);
  header.write(`${octal(mtime, 12)}        ${type}${link}`, 136);
  header.write('ustar\x0000', 257);
  header.write(
    octal(
      header.reduce((sum, byte) => sum + byte, 0),
      7,
    ),
    148,
  );
  return Buffer.concat([header, body, Buffer.alloc(-body.length & (BLOCK - 1))]);
}

/** The entry that holds these pax records. */
function pax(records, type = 'x') {
  const lines = Object.entries(records).map(([key, value]) => {
    const rest = Buffer.byteLength(` ${key}=${value}\n`);
    return `${rest + String(rest + String(rest).length).length} ${key}=${value}\n`;
  });
  return { name: 'PaxHeader', type, data: lines.join('') };
}

/** A tar archive, written by hand so that it can hold what no archiver would write. */
const tarOf = (...entries) => Buffer.concat([...entries.map(tarEntry), Buffer.alloc(2 * BLOCK)]);

module.exports = { pax, tarOf };
