import { type ParseArgsConfig, parseArgs } from 'node:util';
import { codecColumn } from '../base/codecs';

export class UsageError extends Error {}

const text = { type: 'string' } as const;
const flag = { type: 'boolean' } as const;

const OPTIONS = {
  level: text,
  'zstd-level': text,
  dictionary: text,
  strategy: text,
  'window-bits': text,
  'mem-level': text,
  method: text,
  encrypt: flag,
  encryption: text,
  'follow-symlinks': flag,
  'preserve-permissions': flag,
  'same-owner': flag,
  'numeric-owner': flag,
  xattrs: flag,
  'hard-dereference': flag,
  'keep-symlinks': flag,
  'keep-directory-symlink': flag,
  mtime: text,
  update: flag,
  'split-size': text,
  'files-from': { type: 'string', multiple: true },
  'names-stdin': flag,
  null: flag,
  'code-page': text,
  directory: text,
  exclude: { type: 'string', multiple: true },
  strip: text,
  list: flag,
  test: flag,
  stdout: flag,
  concatenated: flag,
  'keep-going': flag,
  'max-entries': text,
  'max-size': text,
  'max-dictionary': text,
  json: flag,
  format: text,
  output: text,
  force: flag,
  'no-overwrite': flag,
  threads: text,
  quiet: flag,
  help: flag,
  version: flag,
} as const;

type Name = keyof typeof OPTIONS;
export type Flags = {
  [Key in Name]?: Key extends 'exclude' | 'files-from'
    ? string[]
    : (typeof OPTIONS)[Key]['type'] extends 'string'
      ? string
      : boolean;
};

interface Syntax {
  options: Name[];
  /** Letters, and other programs' names, for those options. */
  aliases?: Record<string, Name>;
  /** Switches that stand for an option with a value, or for what happens anyway. */
  switches?: Record<string, Flags>;
  /** Once it has this many operands, every word that follows `-x` is a pattern, as for Info-ZIP. */
  operands?: number;
}

const LETTERS: Record<string, Name> = {
  l: 'level',
  m: 'method',
  e: 'encrypt',
  u: 'update',
  s: 'split-size',
  T: 'files-from',
  '@': 'names-stdin',
  d: 'directory',
  C: 'directory',
  x: 'exclude',
  o: 'output',
  f: 'force',
  n: 'no-overwrite',
  q: 'quiet',
  h: 'help',
};
const LEVELS = Object.fromEntries([...'0123456789'].map((level) => [level, { level }]));
const TAR_SWITCHES = Object.fromEntries(codecColumn('tarSwitch').map(([format, key]) => [key, { format }]));
const EVERYWHERE: Name[] = ['threads', 'quiet', 'help', 'version'];
const WRITING: Name[] = [
  'preserve-permissions',
  'same-owner',
  'numeric-owner',
  'level',
  'follow-symlinks',
  'files-from',
  'names-stdin',
  'null',
  'mtime',
  'directory',
  'exclude',
  'keep-going',
  'force',
  'no-overwrite',
];
const READING: Name[] = ['code-page', 'max-entries', 'max-size', 'max-dictionary', 'exclude', 'concatenated'];
const CODING: Name[] = ['format', 'dictionary', 'window-bits', 'output', 'stdout', 'force', 'no-overwrite'];

const RESTORING: Name[] = [
  'preserve-permissions',
  'same-owner',
  'numeric-owner',
  'xattrs',
  'keep-symlinks',
  'keep-directory-symlink',
];

const EXTRACTING: Syntax = {
  options: [
    ...READING,
    ...RESTORING,
    'directory',
    'strip',
    'keep-going',
    'no-overwrite',
    'list',
    'test',
    'stdout',
  ],
  aliases: { l: 'list', t: 'test', p: 'stdout', 'strip-components': 'strip' },
  switches: { o: {} },
  operands: 1,
};

// An option that does not apply is refused: ignoring --encrypt, say, would mislead.
const SYNTAX: Record<string, Syntax> = {
  zip: {
    options: [...WRITING, 'method', 'encrypt', 'encryption', 'code-page', 'update', 'split-size'],
    // Info-ZIP's -d deletes entries, so here it means nothing.
    aliases: { d: 'output' },
    switches: { ...LEVELS, r: {}, y: {} },
    operands: 2,
  },
  tar: {
    options: [...WRITING, 'xattrs', 'hard-dereference', 'zstd-level', 'format'],
    aliases: { d: 'output' },
    switches: { ...LEVELS, ...TAR_SWITCHES, c: {} },
    operands: 2,
  },
  extract: EXTRACTING,
  unzip: EXTRACTING,
  // To tar, -p keeps permissions and -t lists.
  untar: { ...EXTRACTING, aliases: { l: 'list', t: 'list', O: 'stdout', 'strip-components': 'strip' } },
  list: { options: [...READING, 'json'], operands: 1 },
  test: { options: [...READING, 'keep-going'], operands: 1 },
  compress: {
    options: [...CODING, 'level', 'zstd-level', 'strategy', 'mem-level'],
    aliases: { c: 'stdout', D: 'dictionary' },
    switches: { ...LEVELS, k: {} },
  },
  decompress: {
    options: [...CODING, 'max-size', 'max-dictionary'],
    aliases: { c: 'stdout', D: 'dictionary' },
    switches: { k: {} },
  },
};

// parseArgs would take the -1 of `--level -1` for another option.
const withJoinedLevels = (args: string[]): string[] =>
  args.flatMap((arg, at) => {
    const isPair = (first: number): boolean =>
      /^--(zstd-)?level$/.test(args[first] ?? '') && /^-\d+$/.test(args[first + 1] ?? '');
    return isPair(at) ? `${arg}=${args[at + 1]}` : isPair(at - 1) ? [] : arg;
  });

function tokensOf(args: string[], { aliases, switches }: Partial<Syntax>, strict: boolean) {
  const options: NonNullable<ParseArgsConfig['options']> = { ...OPTIONS };
  const add = (key: string, { type }: { type: 'string' | 'boolean' }): void => {
    options[key] = key.length === 1 ? { type, short: key } : { type };
  };
  for (const [key, name] of Object.entries({ ...LETTERS, ...aliases })) add(key, OPTIONS[name]);
  for (const key of Object.keys(switches ?? {})) add(key, flag);
  try {
    return parseArgs({ args: withJoinedLevels(args), options, strict, allowPositionals: true, tokens: true })
      .tokens;
  } catch (error) {
    throw new UsageError((error as Error).message.split(/\. |\n/)[0]);
  }
}

// Read as ours, `tar -xf a.tar b` would replace a.tar.
function refuseTarModes(args: string[], [first = '']: string[]): void {
  if (
    args.some((arg) => /^-(?=..)[vzjJpf]*[xt][vzjJpf]*$/.test(arg)) ||
    /^[cxt][vzjJp]*f[vzjJp]*$/.test(first)
  )
    throw new UsageError('tar only writes: use tar OUT PATH..., untar ARCHIVE or list ARCHIVE');
}

// To tar, -xzf says what untar does anyway. Read as ours, it would leave out every entry named "zf".
const withoutTarModes = (args: string[]): string[] =>
  args.flatMap((arg) => (/^-[vzjJ]*x[vzjJ]*f$/.test(arg) ? (arg.includes('v') ? '-v' : []) : arg));

export function parseCommandLine(args: string[]): {
  name: string | undefined;
  operands: string[];
  flags: Flags;
} {
  const [name, ...words] = tokensOf(args, {}, false).flatMap((token) =>
    token.kind === 'positional' ? token.value : [],
  );
  const syntax = name !== undefined && Object.hasOwn(SYNTAX, name) ? SYNTAX[name] : undefined;
  if (name === 'tar') refuseTarModes(args, words);

  const positionals: string[] = [];
  const flags: Flags = {};
  let takesPatterns = false;
  for (const token of tokensOf(name === 'untar' ? withoutTarModes(args) : args, syntax ?? {}, true)) {
    if (token.kind === 'positional') (takesPatterns ? flags.exclude : positionals)?.push(token.value);
    else
      takesPatterns =
        token.kind === 'option' && token.name === 'x' && positionals.length > (syntax?.operands ?? 0);
    if (token.kind !== 'option') continue;

    const implied = syntax?.switches?.[token.name];
    if (implied?.level && flags.level) throw new UsageError('the level is one digit, given once');
    const option = syntax?.aliases?.[token.name] ?? LETTERS[token.name] ?? (token.name as Name);
    if (!implied && syntax && ![...syntax.options, ...EVERYWHERE].includes(option))
      throw new UsageError(`${token.rawName} does not apply to ${name}`);
    const value =
      option === 'exclude' || option === 'files-from'
        ? [...(flags[option] ?? []), token.value]
        : (token.value ?? true);
    Object.assign(flags, implied ?? { [option]: value });
  }
  return { name, operands: positionals.slice(1), flags };
}

type NumberFlag =
  | 'level'
  | 'zstd-level'
  | 'strategy'
  | 'window-bits'
  | 'mem-level'
  | 'code-page'
  | 'max-entries'
  | 'strip'
  | 'threads';

export function numberFlag(flags: Flags, name: NumberFlag): number | undefined {
  const given = flags[name];
  const pattern = name === 'level' || name === 'zstd-level' ? /^-?\d+$/ : /^\d+$/;
  if (given !== undefined && !pattern.test(given))
    throw new UsageError(`--${name} needs a whole number, not "${given}"`);
  return given === undefined ? undefined : Number(given);
}

/** As in GNU's programs, 1K and 1KiB are 1,024 bytes and 1KB is 1,000. */
export function sizeFlag(
  flags: Flags,
  name: 'max-size' | 'max-dictionary' | 'split-size',
): number | undefined {
  const given = flags[name];
  if (given === undefined) return undefined;
  const [, amount, prefix = '', unit] =
    /^(\d+(?=B?$)|\d+(?:\.\d+)?(?=[KMGT]))([KMGT]?)((?<=[KMGT])IB?|B?)$/.exec(given.toUpperCase()) ?? [];
  if (amount === undefined)
    throw new UsageError(`--${name} needs a size such as 5000, 64M or 1G, not "${given}"`);
  return Math.floor(
    Number(amount) * (unit === 'B' ? 1000 : 1024) ** (prefix ? 'KMGT'.indexOf(prefix) + 1 : 0),
  );
}

/** `--numeric-owner` implies `--same-owner`, as it does in effect when root runs tar. */
export function preserved(flags: Flags): ('owner' | 'xattrs' | 'specialBits')[] {
  const wanted = {
    owner: flags['same-owner'] || flags['numeric-owner'],
    xattrs: flags.xattrs,
    specialBits: flags['preserve-permissions'],
  };
  return (['owner', 'xattrs', 'specialBits'] as const).filter((key) => wanted[key]);
}

export const maxSize = (flags: Flags): number | undefined => sizeFlag(flags, 'max-size');

/** As for Info-ZIP, a bare number under 1,024 counts in MiB, and 0 means one file. */
export function splitSize(flags: Flags): number | undefined {
  const size = sizeFlag(flags, 'split-size');
  if (!size) return undefined;
  return size < 1024 && /^\d+$/.test(flags['split-size'] ?? '') ? size * 1024 ** 2 : size;
}
