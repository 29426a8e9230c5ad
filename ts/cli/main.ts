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
const EXIT_GRACE_MS = 500;

/**
 * Aborts at a signal. If the work has not stopped soon after, as when nobody reads its output, or at a second signal,
 * the process exits, which also removes temporary files.
 */
function interruption(): AbortSignal {
  const stopper = new AbortController();
  const exit = (): never => process.exit(exitCodeOf('ABORTED'));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      if (stopper.signal.aborted) exit();
      setTimeout(exit, EXIT_GRACE_MS).unref();
      stopper.abort();
    });
  }
  return stopper.signal;
}

async function main(): Promise<void> {
  const { name, operands, flags } = parseCommandLine(process.argv.slice(2));
  if (flags.version) return console.log(version());
  if (flags.help || name === 'help') return console.log(HELP);
  const command = COMMANDS.get(name ?? '');
  if (!command)
    throw new UsageError(name === undefined ? 'a command is needed' : `there is no command "${name}"`);
  await command(operands, flags, interruption());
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
