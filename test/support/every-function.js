// Every function of the promise API, and every method of what they return, in one table. The tests of the
// manual's promises (test/promised-*.test.js) run over it, and one of them fails while anything is missing here.

const fs = require('node:fs');
const path = require('node:path');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { pipeline } = require('node:stream/promises');
const zlib = require('node:zlib');
const zipwright = require('zipwright');
const { noise } = require('./data');
const { rawZip } = require('./raw-zip');

/** Every input holds this, as the file `NAME`. It is too long to be handled on the calling thread. */
const PAYLOAD = noise(150_000);
const NAME = 'payload';

const onlyEntry = [{ name: NAME, data: PAYLOAD }];

/** How each kind of input is made. */
const INPUTS = {
  plain: () => PAYLOAD,
  gzip: () => zlib.gzipSync(PAYLOAD),
  zip: () => zipwright.zipBuffer(onlyEntry),
  'tar.gz': () => buffer(zipwright.tarStream(onlyEntry, { format: 'gzip' })),
  '7z': async (folder) => {
    await zipwright.sevenZip(onlyEntry, path.join(folder, '7z'));
    return fs.readFileSync(path.join(folder, '7z'));
  },
};
const ARCHIVES = ['zip', 'tar.gz', '7z'];

const ANY_SOURCE = ['path', 'bytes', 'stream'];
const SEEKABLE = ['path', 'bytes'];

const entriesFrom = (source) => [
  typeof source === 'string' ? { name: NAME, path: source } : { name: NAME, data: source },
];

async function through(transform, source) {
  const [output] = await Promise.all([buffer(transform), pipeline(source, transform)]);
  return output;
}

/** The options for opening go to `open`, and the others to the method. */
function withReader(open, use) {
  return async (source, to, { limits, ...options }) => {
    const reader = await open(source, { limits, signal: options.signal });
    try {
      return await use(reader, to, options);
    } finally {
      await reader.close();
    }
  };
}

function withEachEntry(read) {
  return async (source, _, options) => {
    const contents = [];
    for await (const entry of zipwright.readArchive(source, options)) contents.push(await read(entry));
    return Buffer.concat(contents);
  };
}

const storing = (write, more) => ({
  inputs: ['plain'],
  sources: ANY_SOURCE,
  chooses: true,
  call: (source, to, options) => write(entriesFrom(source), to, options),
  ...more,
});
const extracting = (inputs, call, sources = ANY_SOURCE) => ({
  inputs,
  sources,
  call,
  makes: 'folder',
  chooses: true,
});
const coding = (input, source, call, more) => ({ inputs: [input], sources: [source], call, ...more });

function readerRows(opener, inputs) {
  const row = (use, more) => ({
    inputs,
    sources: SEEKABLE,
    call: withReader(zipwright[opener], use),
    ...more,
  });
  return {
    [`${opener}.read`]: row((reader, _, options) => reader.read(NAME, options)),
    [`${opener}.stream`]: row((reader, _, options) => buffer(reader.stream(NAME, options))),
    [`${opener}.extract`]: row((reader, to, options) => reader.extract(to, options), {
      makes: 'folder',
      chooses: true,
    }),
    [`${opener}.test`]: row((reader, _, options) => reader.test(options), { makes: 'nothing' }),
  };
}

/**
 * `call(source, destination, options)` does the function's whole work.
 * - `inputs`: the keys of INPUTS that it reads. With any but `plain`, it decodes.
 * - `sources`: the forms in which it takes them.
 * - `makes`: a `file` or a `folder` at the destination, or `nothing`. By default it returns bytes.
 * - `encodes`: what those bytes are, if not the payload: `archive` or `gzip`.
 * - `chooses`: it takes `filter` and `map`.
 * - `blocks`: it is synchronous.
 * - `onlyCounts`: it reads no contents.
 * - `streams`: gives the Readable that it returns, for one that makes a download.
 */
const TABLE = {
  zip: storing(zipwright.zip, { makes: 'file', encodes: 'archive' }),
  tar: storing(zipwright.tar, { makes: 'file', encodes: 'archive' }),
  sevenZip: storing(zipwright.sevenZip, { makes: 'file', encodes: 'archive' }),
  zipBuffer: storing((entries, _, options) => zipwright.zipBuffer(entries, options), { encodes: 'archive' }),
  ...Object.fromEntries(
    ['zipStream', 'tarStream'].map((name) => [
      name,
      storing((entries, _, options) => buffer(zipwright[name](entries, options)), {
        encodes: 'archive',
        streams: (source) => zipwright[name](entriesFrom(source)),
      }),
    ]),
  ),
  zipSize: storing((entries, _, options) => zipwright.zipSize(entries, { ...options, level: 0 }), {
    sources: ['path'],
    makes: 'nothing',
    onlyCounts: true,
  }),
  tarSize: storing((entries, _, options) => zipwright.tarSize(entries, options), {
    sources: ['path'],
    makes: 'nothing',
    onlyCounts: true,
  }),
  updateArchive: storing((add, to, options) => zipwright.updateArchive(to, { add }, options), {
    makes: 'file',
    encodes: 'archive',
    old: () => rawZip([{ name: 'other', data: 'old' }]),
  }),

  unzip: extracting(['zip'], zipwright.unzip),
  untar: extracting(['tar.gz'], zipwright.untar),
  extract: extracting(ARCHIVES, zipwright.extract),
  ...readerRows('openZip', ['zip']),
  ...readerRows('openArchive', ARCHIVES),
  'readArchive.read': { inputs: ARCHIVES, sources: ANY_SOURCE, call: withEachEntry((entry) => entry.read()) },
  'readArchive.stream': {
    inputs: ARCHIVES,
    sources: ANY_SOURCE,
    call: withEachEntry((entry) => buffer(entry.stream())),
  },

  compress: coding('plain', 'bytes', (bytes, _, options) => zipwright.compress(bytes, options), {
    encodes: 'gzip',
  }),
  compressSync: coding('plain', 'bytes', (bytes, _, options) => zipwright.compressSync(bytes, options), {
    encodes: 'gzip',
    blocks: true,
  }),
  compressStream: coding(
    'plain',
    'stream',
    (stream, _, options) => through(zipwright.compressStream(options), stream),
    { encodes: 'gzip' },
  ),
  compressFile: coding('plain', 'path', zipwright.compressFile, { makes: 'file', encodes: 'gzip' }),
  decompress: coding('gzip', 'bytes', (bytes, _, options) => zipwright.decompress(bytes, options)),
  decompressSync: coding('gzip', 'bytes', (bytes, _, options) => zipwright.decompressSync(bytes, options), {
    blocks: true,
  }),
  decompressStream: coding('gzip', 'stream', (stream, _, options) =>
    through(zipwright.decompressStream(options), stream),
  ),
  decompressFile: coding('gzip', 'path', zipwright.decompressFile, { makes: 'file' }),
};

/** What has no row of its own, and why. */
const NOT_IN_TABLE = {
  crc32: 'it only computes a number',
  httpSource: 'it only makes a source; test/http-*.test.js have its promises',
  'openZip.get': 'it only looks up a name',
  'openZip.close': "every row of a reader's method calls it",
  'openArchive.get': 'it only looks up a name',
  'openArchive.close': "every row of a reader's method calls it",
};

/** A row for each function, kind of input and form of source. */
const CASES = Object.entries(TABLE).flatMap(([name, row]) =>
  row.inputs.flatMap((input) =>
    row.sources.map((source) => ({
      ...row,
      name,
      input,
      source,
      decodes: input !== 'plain',
      title: `${name}, ${input} from ${source}`,
    })),
  ),
);

/** Writes each input into `folder`, under the name of its kind. */
async function writeInputs(folder) {
  for (const [kind, make] of Object.entries(INPUTS))
    fs.writeFileSync(path.join(folder, kind), await make(folder));
  return folder;
}

const OLD = Buffer.from('what was there before');

/** One call of one case. It has a folder of its own, in which the destination already holds something old. */
class Trial {
  constructor(row, inputs, parent) {
    this.row = row;
    this.file = path.join(inputs, row.input);
    this.folder = fs.mkdtempSync(path.join(parent, 'trial-'));
    this.output = path.join(this.folder, NAME);
    this.old = row.old?.(inputs) ?? OLD;
    fs.writeFileSync(this.output, this.old);
  }

  /** The input, in the form that the case takes. */
  source(file = this.file) {
    if (this.row.source === 'path') return file;
    const bytes = fs.readFileSync(file);
    return this.row.source === 'bytes'
      ? new Uint8Array(bytes)
      : Readable.from([bytes.subarray(0, 70_000), bytes.subarray(70_000)]);
  }

  async run(options = {}, source = this.source()) {
    return this.row.call(source, this.row.makes === 'folder' ? this.folder : this.output, options);
  }
}

/** The payload, as far as it can be read back from what a call returned or left at `output`. */
async function payloadFrom({ makes, encodes }, output, returned) {
  if (makes === 'nothing') return PAYLOAD;
  const bytes = makes ? fs.readFileSync(output) : returned;
  if (encodes !== 'archive') return encodes ? zlib.gunzipSync(bytes) : bytes;
  for await (const entry of zipwright.readArchive(bytes)) if (entry.name === NAME) return await entry.read();
}

module.exports = { CASES, NAME, NOT_IN_TABLE, PAYLOAD, payloadFrom, TABLE, Trial, writeInputs };
