import { readFileSync } from 'node:fs';
import { defineJob } from '../../engine/operation';
import { ZipwrightError } from '../../error';
import { asFailure } from './failure';

export const writeFile = defineJob<{ path: string; bytes: Uint8Array }, void>('writeFile');

/** Adds the file to a failure that does not name one, as those of reading and decoding do not. */
export function namingFile<Value>(path: string, action: () => Value): Value {
  try {
    return action();
  } catch (error) {
    const failure = asFailure(error);
    if (!failure || failure.path) throw error;
    throw new ZipwrightError(failure.code, failure.message, { path });
  }
}

export function readFile(path: string): Buffer {
  return namingFile(path, () => readFileSync(path));
}
