// Archives that are not files: in an object store, and arriving as an upload.

import { once } from 'node:events';
import { createReadStream, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import type { Data } from '../data';
import { zipwright } from '../libraries';
import type { Library, Row } from '../row';
import type { Served } from '../store';
import { sameTrees, shell } from '../system';
import { boundedMemory, faster, noMoreThan } from '../targets';

const REQUESTS = 'requests';
const FETCHED = 'fetched, bytes';
const WANTED = 'photos/500.json';
// By default both peers fetch one entry at a time.
const PEER_CONCURRENCY = 16;

const WRITE_PHOTOS = `
import sys, zipfile
data = open(sys.argv[1], 'rb').read()
with zipfile.ZipFile(sys.argv[2], 'w') as archive:
    for i in range(1000):
        archive.writestr(f'photos/{i}.jpg', data[i * 100000:i * 100000 + 1000000])
        if i == 500: archive.writestr('${WANTED}', data[:16000], zipfile.ZIP_DEFLATED)
`;

const gigabyteArchive = (data: Data): string =>
  data.made('gigabyte.zip', (path) => shell('python3 -c "$@"', WRITE_PHOTOS, data.file(), path));

function onStore(name: string, load: () => (url: string, output: string) => Promise<unknown>): Library {
  return {
    name,
    async prepare({ input, output }) {
      const store = (await import('node:child_process')).fork(join(__dirname, '..', 'store.js'), [input]);
      const url = `http://127.0.0.1:${(await once(store, 'message'))[0]}/archive.zip`;
      const work = load();
      // Node loads its HTTP client on first use.
      await fetch(url, { method: 'HEAD' });
      return async () => {
        await work(url, output);
        return async () => {
          store.send('');
          const [{ requests, bytes }] = (await once(store, 'message')) as [Served];
          return { [REQUESTS]: requests - 1, [FETCHED]: bytes };
        };
      };
    },
  };
}

/** The requests that unzipper's own `Open.url` makes, through node:http. */
function unzipperOn(): (url: string) => Promise<import('unzipper').CentralDirectory> {
  const { Open } = require('unzipper') as typeof import('unzipper');
  const { get } = require('node:http') as typeof import('node:http');
  const { PassThrough } = require('node:stream') as typeof import('node:stream');
  return (url) =>
    Open.custom({
      size: async () => Number((await fetch(url, { method: 'HEAD' })).headers.get('content-length')),
      stream(offset, length): Readable {
        const body = new PassThrough();
        const request = get(
          url,
          { headers: { range: `bytes=${offset}-${length ? offset + length : ''}` } },
          (response) => response.pipe(body),
        );
        return body.on('close', () => request.on('error', () => {}).destroy());
      },
    });
}

function zipJsOn(): (url: string) => Promise<{ name: string; read?: () => Promise<Uint8Array> }[]> {
  const { HttpRangeReader, Uint8ArrayWriter, ZipReader } =
    require('@zip.js/zip.js') as typeof import('@zip.js/zip.js', { with: { 'resolution-mode': 'require' }});
  return async (url) =>
    (await new ZipReader(new HttpRangeReader(url)).getEntries()).map((entry) =>
      entry.directory
        ? { name: entry.filename }
        : { name: entry.filename, read: () => entry.getData(new Uint8ArrayWriter()) },
    );
}

const oneEntry: Row = {
  name: 'range-entry',
  title: 'One entry of a 1 GB archive in a store',
  input: gigabyteArchive,
  contestants: [
    onStore('zipwright', () => {
      const { httpSource, openZip } = zipwright();
      return async (url, output) =>
        writeFileSync(output, await (await openZip(await httpSource(url))).read(WANTED));
    }),
    onStore('unzipper', () => {
      const open = unzipperOn();
      return async (url, output) =>
        writeFileSync(
          output,
          (await (await open(url)).files.find(({ path }) => path === WANTED)?.buffer()) ?? '',
        );
    }),
    onStore('zip.js', () => {
      const open = zipJsOn();
      return async (url, output) =>
        writeFileSync(output, (await (await open(url)).find(({ name }) => name === WANTED)?.read?.()) ?? '');
    }),
  ],
  verify: ({ input, output }) => shell('unzip -p "$1" "$2" | cmp - "$3" >&2', input, WANTED, output),
  targets: [noMoreThan(REQUESTS), noMoreThan(FETCHED), faster(undefined, 'unzipper', 'zip.js')],
};

const wholeTree: Pick<Row, 'input' | 'verify'> = {
  input: (data) => data.zipped(data.tree()),
  verify: ({ output }, data) => sameTrees(output, data.tree()),
};

const treeByRange: Row = {
  name: 'range-tree',
  title: 'Unzip a tree from a store',
  rounds: 1,
  ...wholeTree,
  contestants: [
    onStore('zipwright', () => {
      const { httpSource, unzip } = zipwright();
      return async (url, output) => unzip(await httpSource(url), output);
    }),
    onStore('unzipper', () => {
      const open = unzipperOn();
      return async (url, path) => (await open(url)).extract({ path, concurrency: PEER_CONCURRENCY });
    }),
    onStore('zip.js', () => {
      const open = zipJsOn();
      return async (url, output) => {
        const waiting = (await open(url)).values();
        const extract = async (): Promise<void> => {
          for (const { name, read } of waiting) {
            mkdirSync(join(output, read ? dirname(name) : name), { recursive: true });
            if (read) writeFileSync(join(output, name), await read());
          }
        };
        await Promise.all(Array.from({ length: PEER_CONCURRENCY }, extract));
      };
    }),
  ],
  targets: [faster(3, 'unzipper', 'zip.js'), boundedMemory],
};

const upload: Row = {
  name: 'upload',
  title: 'Unzip a tree that arrives as a stream',
  ...wholeTree,
  contestants: [
    {
      name: 'zipwright',
      prepare({ input, output }) {
        const { unzip } = zipwright();
        return () => unzip(createReadStream(input), output);
      },
    },
    {
      name: 'unzipper',
      prepare({ input, output }) {
        const { Extract } = require('unzipper') as typeof import('unzipper');
        return () =>
          createReadStream(input)
            .pipe(Extract({ path: output }))
            .promise();
      },
    },
  ],
  targets: [faster(4, 'unzipper'), boundedMemory],
};

export const remoteRows: Row[] = [oneEntry, treeByRange, upload];
