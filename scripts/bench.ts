// `npm run bench`: installs the peers if need be, compiles bench/, and runs it under plain Node.

import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';

const root = join(__dirname, '..');
const bench = join(root, 'bench');

function run(cwd: string, program: string, ...args: string[]): void {
  const { status, error } = spawnSync(program, args, { cwd, stdio: 'inherit' });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

function modifiedMs(path: string): number {
  return statSync(join(bench, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

if (existsSync('/etc/debian_version')) {
  run(root, 'bash', '-c', `source scripts/setup.sh; install_packages "\${BENCH_PACKAGES[@]}"`);
}
// Where setup.sh puts 7zz on Debian 13.
process.env.PATH += `:${join(root, 'build', 'bin')}`;
if (!existsSync(join(root, 'dist', 'index.js'))) run(root, 'npm', 'run', 'build:all');
if (modifiedMs('node_modules/.package-lock.json') < modifiedMs('package-lock.json')) {
  run(bench, 'npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error');
}
run(root, 'npx', 'tsc', '-p', bench);
run(process.env.INIT_CWD ?? root, process.execPath, join(bench, 'dist', 'main.js'), ...process.argv.slice(2));
