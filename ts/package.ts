import path from 'node:path';

/** The package's folder. Shared code is bundled into dist/ itself, so this holds there too. */
export const ROOT = path.join(__dirname, '..');

export function version(): string {
  return (require(path.join(ROOT, 'package.json')) as { version: string }).version;
}
