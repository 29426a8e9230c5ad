import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ROOT } from './system';

/** Resolves `zipwright` through its own exports, as a user's program does. builds.ts chooses the package. */
export const requireOurs = createRequire(join(process.env.ZIPWRIGHT_BENCH_PACKAGE ?? ROOT, 'package.json'));

/** With its addon loaded, as a peer has its own by the time the clock starts. */
export function zipwright(): typeof import('../dist') {
  const library = requireOurs('zipwright') as typeof import('../dist');
  library.crc32(Buffer.alloc(1));
  return library;
}

export function zipwrightDelta(): typeof import('../dist/delta') {
  zipwright();
  return requireOurs('zipwright/delta') as typeof import('../dist/delta');
}

export const zlib = (): typeof import('node:zlib') => require('node:zlib');
export const admZip = (): typeof import('adm-zip') => require('adm-zip');

/** A reference class reports failure by its result. */
export function succeed(object: { LastErrorText: string }, succeeded: boolean): void {
  if (!succeeded) throw new Error(object.LastErrorText);
}
