const { gzipSync } = require('node:zlib');
const { rawZip } = require('./raw-zip');
const { tarOf } = require('./tar');

const entriesOf = (files) => Object.entries(files).map(([name, data]) => ({ name, data }));

/** For each kind of archive that holds many entries, a function from `{ name: contents }` to its bytes. */
const ARCHIVERS = {
  'stored ZIP': (files) => rawZip(entriesOf(files)),
  'deflated ZIP': (files) => rawZip(entriesOf(files).map((entry) => ({ ...entry, method: 8 }))),
  tar: (files) => tarOf(...entriesOf(files)),
  'tar.gz': (files) => gzipSync(tarOf(...entriesOf(files))),
};

/** A `{ size, read }` over bytes, whose `fetched` counts the bytes that it has given. */
function countingSource(bytes) {
  const source = {
    size: bytes.length,
    fetched: 0,
    read(offset, length) {
      source.fetched += length;
      return bytes.subarray(offset, offset + length);
    },
  };
  return source;
}

module.exports = { ARCHIVERS, countingSource };
