// The inputs. Each is built on first use, from what is installed on this machine.

import {
  appendFileSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { MB } from './row';
import { type Compressor, filesUnder, ROOT, shell } from './system';

const SOURCES = {
  packages: join(ROOT, 'node_modules'),
  peers: join(ROOT, 'bench', 'node_modules'),
  headers: join(dirname(process.execPath), '..', 'include', 'node'),
};
// Leaves out a few compilers, which would otherwise be most of the tree.
const LARGEST_IN_TREE = 8 * MB;
const STRIPE = 4 * MB;

export const MANY = 200_000;
export const LAST_OF_MANY = `folder-${MANY / 1000 - 1}/entry-${MANY - 1}.txt`;

const WRITE_MANY = `
import sys, zipfile
text = open(sys.argv[1], 'rb').read()
with zipfile.ZipFile(sys.argv[2], 'w', zipfile.ZIP_DEFLATED) as archive:
    for i in range(${MANY}):
        archive.writestr(f'folder-{i // 1000}/entry-{i}.txt', text[i * 100:i * 100 + 100])
`;

function copyFiles(from: string, names: string[], to: string): void {
  for (const name of names) {
    mkdirSync(dirname(join(to, name)), { recursive: true });
    copyFileSync(join(from, name), join(to, name));
  }
}

/** Each distinct text file once, in the order of their hashes, which parts near copies from each other. */
function distinctText(tree: string): Buffer {
  const { createHash } = require('node:crypto') as typeof import('node:crypto');
  const texts = new Map<string, Buffer>();
  for (const name of filesUnder(tree)) {
    const bytes = readFileSync(join(tree, name));
    if (!bytes.includes(0)) texts.set(createHash('sha256').update(bytes).digest('hex'), bytes);
  }
  return Buffer.concat(
    [...texts].sort(([left], [right]) => (left < right ? -1 : 1)).map(([, bytes]) => bytes),
  );
}

export class Data {
  constructor(readonly folder: string) {}

  /** The path of an input, which `build` creates if it is not there yet. */
  made(name: string, build: (path: string) => void): string {
    const path = join(this.folder, name);
    if (!existsSync(path)) build(path);
    return path;
  }

  tree(): string {
    return this.made('tree', (path) => {
      for (const [name, source] of Object.entries(SOURCES)) {
        if (!existsSync(source)) continue;
        const names = filesUnder(source).filter(
          (file) => statSync(join(source, file)).size <= LARGEST_IN_TREE,
        );
        copyFiles(source, names, join(path, name));
      }
    });
  }

  /** Every 25th file of the tree. */
  smallTree(): string {
    return this.made('small-tree', (path) => {
      const names = filesUnder(this.tree()).filter((_, index) => index % 25 === 0);
      copyFiles(this.tree(), names, path);
    });
  }

  tenTrees(): string {
    return this.made('ten-trees', (path) =>
      shell('mkdir "$2"; for i in {0..9}; do cp -al "$1" "$2/$i"; done', this.tree(), path),
    );
  }

  /** Stripes of text and of Node's executable. Text that runs out starts again, megabytes beyond any window. */
  file(): string {
    return this.made('file', (path) => {
      const half = 60 * MB;
      const halves = [distinctText(this.tree()), readFileSync(process.execPath)].map((bytes) =>
        Buffer.alloc(half, bytes),
      );
      for (let start = 0; start < half; start += STRIPE) {
        for (const bytes of halves) appendFileSync(path, bytes.subarray(start, start + STRIPE));
      }
    });
  }

  /** The start of the file, or as many copies of it as fill `size` bytes. */
  fileOf(size: number): string {
    return this.made(`file-${size}`, (path) => {
      const bytes = readFileSync(this.file());
      for (let left = size; left > 0; left -= bytes.length) {
        appendFileSync(path, bytes.subarray(0, Math.min(left, bytes.length)));
      }
    });
  }

  /** A folder that holds only `file`. */
  folderWith(file: string): string {
    return this.made(`${basename(file)}-folder`, (path) => shell('mkdir "$2"; ln "$1" "$2"', file, path));
  }

  /** The files of the tree that have 0.5 to 64 KB. */
  smallFiles(): string {
    return this.made('small-files', (path) => {
      const names = filesUnder(this.tree()).filter((name) => {
        const { size } = statSync(join(this.tree(), name));
        return size >= 512 && size <= 65_536;
      });
      copyFiles(this.tree(), names, path);
    });
  }

  /** By Info-ZIP. */
  zipped(tree: string): string {
    return this.made(`${basename(tree)}.zip`, (path) => shell('cd "$1"; zip -qr "$2" .', tree, path));
  }

  /** By the ordinary program, so as one member or stream. */
  compressed(program: Compressor, file: string, ...switches: string[]): string {
    return this.made(`${basename(file)}.${program}${switches.join('')}`, (path) =>
      shell('"$1" $4 <"$2" >"$3"', program, file, path, switches.join(' ')),
    );
  }

  /** By Python: entries of 100 bytes of the file each. */
  manyEntries(): string {
    return this.made('many.zip', (path) => shell('python3 -c "$@"', WRITE_MANY, this.file(), path));
  }

  manyFiles(): string {
    return this.made('many', (path) => shell('unzip -q "$1" -d "$2"', this.manyEntries(), path));
  }

  /** A million 64-bit times in milliseconds, with steps of 1 to 4 whole seconds drawn from a fixed seed. */
  timestamps(): string {
    return this.made('timestamps', (path) => {
      const { createHash } = require('node:crypto') as typeof import('node:crypto');
      const draws = createHash('shake256', { outputLength: 1_000_000 }).update('timestamps').digest();
      let time = 1_700_000_000_000n;
      const times = BigInt64Array.from(draws, (draw) => {
        time += BigInt(1000 * (1 + (draw % 4)));
        return time;
      });
      writeFileSync(path, times);
    });
  }
}
