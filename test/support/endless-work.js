// Each kind of task and stream, on input that would keep it busy for far longer than any test runs.

const fs = require('node:fs');
const path = require('node:path');
const { Readable } = require('node:stream');
const zlib = require('node:zlib');
const zipwright = require('zipwright');
const { extraField, fields, rawZip } = require('./raw-zip');
const { stream } = require('./streams');
const { tarOf } = require('./tar');
const { run } = require('./tools');
const { newZip, opened } = require('./zips');

const MIB = 1 << 20;

/** Makes the inputs in `root`, and the folder `out` for what the work writes. */
function prepareEndlessWork(root) {
  const at = (name) => path.join(root, name);
  fs.mkdirSync(at('out'));
  fs.writeFileSync(at('huge'), '');
  fs.truncateSync(at('huge'), 2 ** 40);
  run('mkfifo', [at('pipe')]);
  const piece = zlib.deflateRawSync(Buffer.alloc(16 * MIB), { finishFlush: zlib.constants.Z_FULL_FLUSH });
  const stored = Buffer.concat(Array(256).fill(piece));
  const extra = extraField(1, fields([8, 2 ** 40]));
  fs.writeFileSync(at('huge.zip'), rawZip([{ name: 'a', method: 8, stored, size: 0xffffffff, extra }]));
  fs.writeFileSync(at('small.zip'), rawZip([{ name: 'a' }]));
}

function* forever(first) {
  if (first) yield first;
  for (const chunk = Buffer.alloc(64 * 1024); ; ) yield chunk;
}

/** Gives a little, and then neither more nor an end. */
async function* stalling(first) {
  yield first;
  await new Promise(() => {});
}

function hugeZip(at, properties) {
  const zip = newZip(at('out/a.zip'), {}, properties);
  zip.AddFile(at('huge'), false);
  return zip;
}

const { Compression, Gzip, ZipCrc } = zipwright;
const start = (task) => task.Run(() => {});

const ENDLESS_WORK = {
  WriteZipAsync: (at) => start(hugeZip(at).WriteZipAsync()),
  'WriteZipAsync with events': (at) =>
    start(hugeZip(at, { PercentDoneScale: 100_000, OnPercentDone: () => false }).WriteZipAsync()),
  QuickAppendAsync: (at) => start(hugeZip(at).QuickAppendAsync(at('small.zip'))),
  UnzipAsync: (at) => start(opened(at('huge.zip')).UnzipAsync(at('out'))),
  UnzipToStreamAsync: (at) => start(opened(at('huge.zip')).GetEntryByIndex(0).UnzipToStreamAsync(stream())),
  CompressFileAsync: (at) => start(new Gzip().CompressFileAsync(at('huge'), at('out/a.gz'))),
  CompressStreamAsync: (at) =>
    start(new Compression().CompressStreamAsync(stream({ SourceFile: at('huge') }))),
  'FileCrcAsync on a stalled pipe': (at) => start(new ZipCrc().FileCrcAsync(at('pipe'))),
  zip: (at) => zipwright.zip([{ name: 'a', path: at('huge') }], at('out/a.zip')),
  'zip of a stalled stream': (at) => zipwright.zip([{ name: 'a', data: stalling('text') }], at('out/a.zip')),
  zipStream: (at) => zipwright.zipStream([{ name: 'a', path: at('huge') }]).resume(),
  unzip: (at) => zipwright.unzip(at('huge.zip'), at('out')),
  'untar of a stalled stream': (at) =>
    zipwright.untar(stalling(Buffer.concat([tarOf({ name: 'a', size: 1e9 }), Buffer.alloc(MIB)])), at('out')),
  'an entry stream': async (at) => (await zipwright.openZip(at('huge.zip'))).stream('a').resume(),
  compressStream: () => Readable.from(forever()).pipe(zipwright.compressStream()).resume(),
};

module.exports = { ENDLESS_WORK, prepareEndlessWork };
