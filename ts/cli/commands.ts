import { listArchive, testArchive, unzipArchive, zipPaths } from './archives';
import type { Flags } from './arguments';
import { compressFile, decompressFile } from './files';

export type Command = (operands: string[], flags: Flags, signal: AbortSignal) => Promise<void>;

export const COMMANDS = new Map<string, Command>([
  ['zip', zipPaths],
  ['unzip', unzipArchive],
  ['list', listArchive],
  ['test', testArchive],
  ['compress', compressFile],
  ['decompress', decompressFile],
]);
