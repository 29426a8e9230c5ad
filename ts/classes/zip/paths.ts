import path from 'node:path';
import { invalid } from '../runtime/failure';

/** Made absolute now, so that a later change of working directory does not move it. */
export function absolute(given: string, what: string): string {
  if (given === '') throw invalid(`${what} is empty`);
  return path.resolve(given);
}
