// minizip-ng comes from conda-forge, so it takes part only where micromamba is installed.

import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Command, Job } from '../row';
import { ROOT, shell } from '../system';

const hasMicromamba = (process.env.PATH ?? '')
  .split(delimiter)
  .some((folder) => existsSync(join(folder, 'micromamba')));

function minizip(invoke: (job: Job) => { args: string[]; cwd: string }): Command[] {
  const command: Command['command'] = (job) => {
    const program = shell('source "$1/scripts/setup.sh"; use_minizip >&2; echo "$MINIZIP"', ROOT).trim();
    const { args, cwd } = invoke(job);
    return { argv: [program, ...args], cwd, stdout: '/dev/null' };
  };
  return hasMicromamba ? [{ name: 'minizip-ng', command }] : [];
}

export const minizipWriting = (...switches: string[]): Command[] =>
  minizip(({ input, output }) => ({
    args: ['-6', '-i', ...switches, output, ...readdirSync(input)],
    cwd: input,
  }));

export const minizipExtracting = (): Command[] =>
  minizip(({ input, output }) => ({ args: ['-x', '-o', '-d', output, input], cwd: ROOT }));
