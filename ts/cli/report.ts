import { shortened } from '../base/shortened';
import type { Summary } from '../index';
import type { Flags } from './arguments';
import { formatSize, printable } from './terminal';

const EXIT_CODES: Record<string, number> = {
  NOT_AN_ARCHIVE: 3,
  CORRUPT: 3,
  UNSUPPORTED: 3,
  PASSWORD_REQUIRED: 4,
  WRONG_PASSWORD: 4,
  UNSAFE_PATH: 5,
  LIMIT_EXCEEDED: 5,
  ABORTED: 130,
};
const EXIT_FAILURE = 1;

export const exitCodeOf = (code = ''): number => EXIT_CODES[code] ?? EXIT_FAILURE;

export function warn({ name, reason }: { name: string; reason: string }): void {
  console.error(printable(`zipwright: warning: ${name && `${shortened(name)}: `}${reason}`));
}

/** Without a verb, only what went wrong is printed. */
export function report(verb: string | undefined, summary: Summary, flags: Flags): void {
  const { entries, bytesIn, bytesOut, skipped, warnings } = summary;
  for (const { name, reason } of skipped)
    console.error(printable(`zipwright: skipped ${shortened(name)}: ${reason}`));
  for (const warning of warnings) warn(warning);
  const failed = skipped.find(({ code }) =>
    flags['keep-going'] ? code : code === 'ENOENT' && verb === 'Extracted',
  );
  if (failed) process.exitCode = exitCodeOf(failed.code);
  if (!verb || flags.quiet) return;
  console.log(
    `${verb} ${entries} ${entries === 1 ? 'entry' : 'entries'}: ${formatSize(bytesIn)} in, ${formatSize(bytesOut)} out`,
  );
}
