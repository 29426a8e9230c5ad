import type { Flags } from './arguments';
import { codeFile } from './files';
import { extractArchive, listArchive, testArchive } from './reading';
import { writeArchive } from './writing';

export type Command = (operands: string[], flags: Flags, signal: AbortSignal) => Promise<void>;

export const COMMANDS = new Map<string, Command>([
  ['zip', (...args) => writeArchive('zip', ...args)],
  ['tar', (...args) => writeArchive('tar', ...args)],
  ['unzip', (...args) => extractArchive('zip', ...args)],
  ['untar', (...args) => extractArchive('tar', ...args)],
  ['list', (...args) => listArchive('zip', ...args)],
  ['test', (...args) => testArchive('zip', ...args)],
  ['compress', (...args) => codeFile(false, ...args)],
  ['decompress', (...args) => codeFile(true, ...args)],
]);
