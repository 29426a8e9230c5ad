import { mkdirSync } from 'node:fs';
import { basename } from 'node:path';
import type { Data } from '../data';
import { zipwright } from '../libraries';
import type { Command, Row } from '../row';
import { sameTrees, shell, zipHolds } from '../system';
import { boundedMemory, faster, fasterAndAsSmall } from '../targets';

const nodeTar = (): typeof import('tar') => require('tar');

/** `script` finds the input in $1 and the output in $2. */
function pipeline(name: string, script: string): Command {
  return {
    name,
    command: ({ input, output }) => ({
      argv: ['bash', '-e', '-o', 'pipefail', '-c', script, 'bash', input, output],
    }),
  };
}

const PACK = 'tar -cf - -C "$1" . | pigz >"$2"';

export function packedTree(data: Data): string {
  const tree = data.tree();
  return data.made(`${basename(tree)}.tar.gz`, (path) => shell(PACK, tree, path));
}

const tar: Row = {
  name: 'tar',
  title: 'Make a .tar.gz of a tree',
  usesFiles: true,
  input: (data) => data.tree(),
  contestants: [
    {
      name: 'zipwright',
      prepare({ input, output }) {
        const { tar } = zipwright();
        return () => tar(input, output, { format: 'gzip' });
      },
    },
    {
      name: 'node-tar',
      prepare({ input, output }) {
        const { create } = nodeTar();
        return () => create({ cwd: input, file: output, gzip: true }, ['.']);
      },
    },
    pipeline('tar and pigz', PACK),
  ],
  verify: ({ input, output }) => zipHolds(output, input),
  targets: [fasterAndAsSmall(2.5, 'tar and pigz'), fasterAndAsSmall(5, 'node-tar'), boundedMemory],
};

const untar: Row = {
  name: 'untar',
  title: 'Extract a .tar.gz of a tree',
  usesFiles: true,
  input: packedTree,
  contestants: [
    {
      name: 'zipwright',
      prepare({ input, output }) {
        const { untar } = zipwright();
        return () => untar(input, output);
      },
    },
    {
      name: 'node-tar',
      prepare({ input, output }) {
        const { extract } = nodeTar();
        mkdirSync(output);
        return () => extract({ cwd: output, file: input });
      },
    },
    pipeline('tar and pigz', 'mkdir "$2"; pigz -dc <"$1" | tar -xf - -C "$2"'),
  ],
  verify: ({ output }, data) => sameTrees(output, data.tree()),
  targets: [faster(undefined, 'tar and pigz'), faster(undefined, 'node-tar'), boundedMemory],
};

export const tarRows: Row[] = [tar, untar];
