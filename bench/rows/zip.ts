import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { LAST_OF_MANY } from '../data';
import { admZip, zipwright } from '../libraries';
import type { Command, Library, Row } from '../row';
import { entriesUnder, sameTrees, shell, zipHolds } from '../system';
import { boundedMemory, faster, fasterAndAsSmall } from '../targets';
import { minizipExtracting, minizipWriting } from './minizip';
import { ourUnzip, ourZip } from './ours';
import { streamedToFile } from './zip-streams';

const PASSWORD = 'correct horse';

function fflate(way: 'sync' | 'workers'): Library {
  return {
    name: `fflate (${way})`,
    prepare({ input, output }) {
      const { zip, zipSync } = require('fflate') as typeof import('fflate');
      return async () => {
        const files = Object.fromEntries(
          entriesUnder(input).map((name) => [
            name,
            name.endsWith('/') ? new Uint8Array() : readFileSync(join(input, name)),
          ]),
        );
        writeFileSync(output, way === 'sync' ? zipSync(files) : await promisify(zip)(files));
      };
    },
  };
}

function yauzl(from: 'file' | 'buffer'): Library {
  return {
    name: `yauzl (${from})`,
    async prepare({ input, output }) {
      const { fromBufferPromise, openPromise } = require('yauzl') as typeof import('yauzl');
      const { buffer } = await import('node:stream/consumers');
      return async () => {
        const archive = await (from === 'file' ? openPromise(input) : fromBufferPromise(readFileSync(input)));
        for await (const entry of archive.eachEntry()) {
          if (entry.fileName !== LAST_OF_MANY) continue;
          writeFileSync(output, await buffer(await archive.openReadStreamPromise(entry)));
        }
      };
    },
  };
}

function sevenZip(...switches: string[]): Command {
  return {
    name: '7-Zip',
    command: ({ input, output }) => ({
      argv: ['7zz', 'a', '-tzip', '-bso0', ...switches, output, '.'],
      cwd: input,
    }),
  };
}

const zip: Row = {
  name: 'zip',
  title: 'Zip a tree',
  usesFiles: true,
  input: (data) => data.tree(),
  contestants: [
    ourZip(),
    streamedToFile('archiver'),
    streamedToFile('yazl (files)'),
    streamedToFile('yazl (buffers)'),
    {
      name: 'adm-zip',
      prepare({ input, output }) {
        const archive = new (admZip())();
        return () => {
          archive.addLocalFolder(input);
          archive.writeZip(output);
        };
      },
    },
    fflate('sync'),
    fflate('workers'),
    { name: 'Info-ZIP', command: ({ input, output }) => ({ argv: ['zip', '-qr', output, '.'], cwd: input }) },
    sevenZip(),
    ...minizipWriting(),
  ],
  verify: ({ input, output }) => zipHolds(output, input),
  targets: [
    fasterAndAsSmall(4, 'archiver', 'yazl', 'adm-zip', 'fflate'),
    faster(5.5, 'adm-zip'),
    fasterAndAsSmall(3, 'Info-ZIP'),
    boundedMemory,
  ],
};

const zipAes: Row = {
  name: 'zip-aes',
  title: 'Zip a tree, AES-256',
  usesFiles: true,
  input: (data) => data.tree(),
  contestants: [
    ourZip({ password: PASSWORD }),
    sevenZip('-mem=AES256', `-p${PASSWORD}`),
    ...minizipWriting('-s', '-p', PASSWORD),
  ],
  verify({ input, output }) {
    zipHolds(output, input, PASSWORD);
    shell('7zz l -slt "$1" | grep -c "^Method = AES-256"', output);
  },
  targets: [fasterAndAsSmall(2, '7-Zip'), boundedMemory],
};

const unzip: Row = {
  name: 'unzip',
  title: 'Unzip a tree',
  usesFiles: true,
  input: (data) => data.zipped(data.tree()),
  contestants: [
    ourUnzip,
    {
      name: '@electron-internal/extract-zip',
      async prepare({ input, output }) {
        const { extract } = await import('@electron-internal/extract-zip');
        return () => extract(input, { dir: output });
      },
    },
    {
      name: 'adm-zip',
      prepare({ input, output }) {
        const AdmZip = admZip();
        return () => new AdmZip(input).extractAllTo(output, true);
      },
    },
    {
      name: 'extract-zip',
      prepare({ input, output }) {
        const extract = require('extract-zip') as typeof import('extract-zip');
        return () => extract(input, { dir: output });
      },
    },
    { name: 'Info-ZIP', command: ({ input, output }) => ({ argv: ['unzip', '-q', input, '-d', output] }) },
    {
      name: '7-Zip',
      command: ({ input, output }) => ({ argv: ['7zz', 'x', '-bso0', `-o${output}`, input] }),
    },
    ...minizipExtracting(),
    {
      name: 'cp -r of the tree',
      isBaseline: true,
      input: (data) => data.tree(),
      command: ({ input, output }) => ({ argv: ['cp', '-r', input, output] }),
    },
  ],
  verify: ({ output }, data) => sameTrees(output, data.tree()),
  targets: [
    faster(4, 'adm-zip'),
    faster(1.3, '@electron-internal/extract-zip'),
    faster(1, 'cp -r of the tree'),
    boundedMemory,
  ],
};

const open: Row = {
  name: 'open',
  title: 'Open 200,000 entries, read the last',
  input: (data) => data.manyEntries(),
  contestants: [
    {
      name: 'zipwright',
      prepare({ input, output }) {
        const { openZip } = zipwright();
        return async () => {
          const archive = await openZip(input);
          writeFileSync(output, await archive.read(LAST_OF_MANY));
          await archive.close();
        };
      },
    },
    yauzl('file'),
    yauzl('buffer'),
  ],
  verify: ({ input, output }) => shell('unzip -p "$1" "$2" | cmp - "$3" >&2', input, LAST_OF_MANY, output),
  targets: [faster(5, 'yauzl')],
};

export const zipRows: Row[] = [zip, zipAes, unzip, open];
