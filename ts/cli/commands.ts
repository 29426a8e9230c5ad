import type { Flags } from './arguments';
import { codeFile } from './files';
import { extractArchive, listArchive, testArchive } from './reading';
import { writeArchive } from './writing';

export type Command = (operands: string[], flags: Flags, signal: AbortSignal) => Promise<void>;

export const COMMANDS = new Map<string, Command>([
  ['zip', (...args) => writeArchive('zip', ...args)],
  ['tar', (...args) => writeArchive('tar', ...args)],
  ['extract', (...args) => extractArchive('extract', ...args)],
  ['unzip', (...args) => extractArchive('unzip', ...args)],
  ['untar', (...args) => extractArchive('untar', ...args)],
  ['list', (...args) => listArchive('list', ...args)],
  ['test', (...args) => testArchive('test', ...args)],
  ['compress', (...args) => codeFile(false, ...args)],
  ['decompress', (...args) => codeFile(true, ...args)],
]);
