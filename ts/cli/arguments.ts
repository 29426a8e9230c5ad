import { parseArgs } from 'node:util';

export class UsageError extends Error {}

const OPTIONS = {
  level: { type: 'string', short: 'l' },
  method: { type: 'string', short: 'm' },
  encrypt: { type: 'boolean', short: 'e' },
  encryption: { type: 'string' },
  'follow-symlinks': { type: 'boolean' },
  mtime: { type: 'string' },
  'code-page': { type: 'string' },
  directory: { type: 'string', short: 'd' },
  'max-entries': { type: 'string' },
  'max-size': { type: 'string' },
  json: { type: 'boolean' },
  format: { type: 'string' },
  output: { type: 'string', short: 'o' },
  force: { type: 'boolean', short: 'f' },
  'no-overwrite': { type: 'boolean', short: 'n' },
  threads: { type: 'string' },
  quiet: { type: 'boolean', short: 'q' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean' },
} as const;

export type Flags = {
  [Name in keyof typeof OPTIONS]?: (typeof OPTIONS)[Name]['type'] extends 'string' ? string : boolean;
};

const READING: (keyof Flags)[] = ['code-page', 'max-entries', 'max-size'];
const CODING: (keyof Flags)[] = ['format', 'output', 'force', 'no-overwrite'];
const EVERYWHERE: (keyof Flags)[] = ['threads', 'quiet', 'help', 'version'];

// An option that does not apply is refused: ignoring --encrypt, say, would mislead.
const APPLICABLE = new Map<string, (keyof Flags)[]>([
  [
    'zip',
    ['level', 'method', 'encrypt', 'encryption', 'follow-symlinks', 'mtime', 'code-page', 'no-overwrite'],
  ],
  ['unzip', [...READING, 'directory', 'no-overwrite']],
  ['list', [...READING, 'json']],
  ['test', READING],
  ['compress', [...CODING, 'level']],
  ['decompress', [...CODING, 'max-size']],
]);

export function parseCommandLine(args: string[]): {
  name: string | undefined;
  operands: string[];
  flags: Flags;
} {
  let parsed: { values: Flags; positionals: string[] };
  try {
    parsed = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new UsageError((error as Error).message.split(/\. |\n/)[0]);
  }
  const [name, ...operands] = parsed.positionals;
  const applicable = APPLICABLE.get(name ?? '');
  for (const flag of Object.keys(parsed.values) as (keyof Flags)[]) {
    if (applicable && ![...applicable, ...EVERYWHERE].includes(flag))
      throw new UsageError(`--${flag} does not apply to ${name}`);
  }
  return { name, operands, flags: parsed.values };
}

export function numberFlag(
  flags: Flags,
  name: 'level' | 'code-page' | 'max-entries' | 'max-size' | 'threads',
): number | undefined {
  const text = flags[name];
  if (text !== undefined && !/^\d+$/.test(text))
    throw new UsageError(`--${name} needs a whole number, not "${text}"`);
  return text === undefined ? undefined : Number(text);
}
