// Ties each folder of prebuilds/ to the native sources that it was built from.
// `--write FOLDER` records their hash there; `--check` fails unless every folder has today's.

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';

const RECORD = 'sources.sha256';
const REQUIRED = ['linux-x64', 'linux-arm64', 'win32-x64'];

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

// One build makes both, so a folder with only the first was not filled by it.
function lacksMusl(target: string): boolean {
  const has = (libc: string): boolean => existsSync(`prebuilds/${target}/zipwright.${libc}.node`);
  return target === 'linux-x64' && has('glibc') && !has('musl');
}

function staleTargets(): string[] {
  const current = sourceHash();
  const present = existsSync('prebuilds') ? readdirSync('prebuilds') : [];
  return [...new Set([...REQUIRED, ...present])].filter((target) => {
    const record = path.join('prebuilds', target, RECORD);
    return !existsSync(record) || readFileSync(record, 'utf8') !== current || lacksMusl(target);
  });
}

const { values } = parseArgs({ options: { write: { type: 'string' }, check: { type: 'boolean' } } });
if (values.write) writeFileSync(path.join(values.write, RECORD), sourceHash());
const stale = values.check ? staleTargets() : [];
if (stale.length > 0) {
  console.error(
    `These prebuilds are missing or older than the native sources: ${stale.join(', ')}. Run "npm run prebuild".`,
  );
  process.exitCode = 1;
}
