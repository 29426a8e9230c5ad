// Files and programs, for building inputs and checking outputs.

import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

export type Compressor = 'gzip' | 'bzip2' | 'xz' | 'zstd';

export const ROOT = join(__dirname, '..', '..');

/** Runs a bash script with `args` as $1, $2 and so on. Returns its output, and throws if any part fails. */
export function shell(script: string, ...args: string[]): string {
  const { execFileSync } = require('node:child_process') as typeof import('node:child_process');
  const argv = ['-e', '-o', 'pipefail', '-c', script, 'bash', ...args];
  return execFileSync('bash', argv, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
}

/** The regular files and the folders under a folder, by their relative names. A folder's ends in a slash. */
export function entriesUnder(folder: string, prefix = ''): string[] {
  return readdirSync(join(folder, prefix), { withFileTypes: true }).flatMap((entry) => {
    const name = prefix + entry.name;
    if (entry.isDirectory()) return [`${name}/`, ...entriesUnder(folder, `${name}/`)];
    return entry.isFile() ? [name] : [];
  });
}

export function filesUnder(folder: string): string[] {
  return entriesUnder(folder)
    .filter((name) => !name.endsWith('/'))
    .sort();
}

/** Of a file, or of all the files in a folder. 0 for what does not exist. */
export function sizeOf(path: string): number {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.size ?? 0;
  return filesUnder(path).reduce((sum, name) => sum + statSync(join(path, name)).size, 0);
}

export function sameFiles(left: string, right: string): void {
  shell('cmp "$1" "$2" >&2', left, right);
}

export function sameTrees(left: string, right: string): void {
  shell('diff -rq "$1" "$2" >&2', left, right);
}

/** Extracts with bsdtar, which is no contestant, and compares the trees. */
export function zipHolds(archive: string, tree: string, password?: string): void {
  const folder = `${archive}.extracted`;
  const options = password ? ['--passphrase', password] : [];
  shell('mkdir "$1"; bsdtar -x -C "$@"', folder, '-f', archive, ...options);
  sameTrees(folder, tree);
  shell('rm -r "$1"', folder);
}

export function decompressesTo(program: Compressor, compressed: string, original: string): void {
  shell('"$1" -dc <"$2" | cmp - "$3" >&2', program, compressed, original);
}
