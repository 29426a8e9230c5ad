#!/usr/bin/env node

import { ZipwrightError } from '../index';
import { version } from '../package';
import { parseCommandLine, UsageError } from './arguments';
import { COMMANDS } from './commands';
import { HELP } from './help';
import { exitCodeOf } from './report';
import { printable } from './terminal';

const EXIT_USAGE = 2;
const EXIT_BROKEN_PIPE = 141;

async function main(): Promise<void> {
  const { name, operands, flags } = parseCommandLine(process.argv.slice(2));
  if (flags.version) return console.log(version());
  if (flags.help || name === 'help') return console.log(HELP);
  const command = COMMANDS.get(name ?? '');
  if (!command)
    throw new UsageError(name === undefined ? 'a command is needed' : `there is no command "${name}"`);
  // The first signal lets the work clean up after itself. A second one ends the process at once.
  const stopper = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stopper.abort());
  await command(operands, flags, stopper.signal);
}

function fail(error: NodeJS.ErrnoException): void {
  // Whoever reads our output has had enough, as `head` does.
  if (error.code === 'EPIPE') process.exit(EXIT_BROKEN_PIPE);
  const isUsage = error instanceof UsageError || error instanceof TypeError || error instanceof RangeError;
  const detail = isUsage
    ? " (see 'zipwright --help')"
    : error instanceof ZipwrightError
      ? ` [${error.code}]`
      : '';
  console.error(`zipwright: ${printable(error.message)}${detail}`);
  process.exit(isUsage ? EXIT_USAGE : exitCodeOf(error.code));
}

process.stdout.on('error', fail);
main().catch(fail);
