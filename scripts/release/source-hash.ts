// Ties each folder of prebuilds/ to the native sources that it was built from.
// `--write FOLDER` records their hash there; `--check` fails unless every folder has today's. Otherwise it is printed.

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';

const RECORD = 'sources.sha256';

function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((item) => {
    const name = `${folder}/${item.name}`;
    return item.isDirectory() ? filesIn(name) : name;
  });
}

function sourceHash(): string {
  const hash = createHash('sha256');
  for (const file of ['CMakeLists.txt', ...filesIn('cmake'), ...filesIn('native')].sort()) {
    const bytes = readFileSync(file);
    hash.update(`${file} ${bytes.length}\n`).update(bytes);
  }
  return `${hash.digest('hex')}\n`;
}

function staleFolders(): string[] {
  const current = sourceHash();
  return readdirSync('prebuilds').filter((folder) => {
    const record = path.join('prebuilds', folder, RECORD);
    return !existsSync(record) || readFileSync(record, 'utf8') !== current;
  });
}

const { values } = parseArgs({ options: { write: { type: 'string' }, check: { type: 'boolean' } } });
if (values.write) {
  writeFileSync(path.join(values.write, RECORD), sourceHash());
} else if (values.check) {
  const stale = staleFolders().join(', ');
  if (stale) {
    console.error(`These prebuilds are older than the native sources: ${stale}. Run "npm run prebuild".`);
    process.exitCode = 1;
  }
} else {
  process.stdout.write(sourceHash());
}
