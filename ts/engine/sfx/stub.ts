import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { ZipwrightError } from '../../error';
import { ROOT } from '../../package';

export type Platform = 'win32' | 'linux';

export function platformNamed(name: string): Platform {
  const platform = name.toLowerCase();
  if (platform === 'win32' || platform === 'linux') return platform;
  throw new ZipwrightError('UNSUPPORTED', `there is no self-extractor for "${name}": use win32 or linux`);
}

export function platformOf(program: Buffer): Platform | undefined {
  const start = program.toString('latin1', 0, 4);
  return start.startsWith('MZ') ? 'win32' : start === '\x7fELF' ? 'linux' : undefined;
}

/** A fresh build's, or the package's. Node's own `fs` reads it, since only that can see into an asar. */
export function readStub(platform: Platform): Buffer {
  const name = platform === 'win32' ? 'zipwright-sfx.exe' : 'zipwright-sfx';
  const arch = platform === 'linux' && process.platform === 'linux' ? process.arch : 'x64';
  const prebuilt = `prebuilds/${platform}-${arch}`;
  for (const folder of ['build/addon/Release', 'build/windows/out/Release', prebuilt]) {
    const file = path.join(ROOT, folder, name);
    if (existsSync(file)) return readFileSync(file);
  }
  const command = platform === 'win32' ? 'scripts/windows.sh' : '`npm run build:native` on Linux';
  throw new ZipwrightError(
    'UNSUPPORTED',
    `the self-extractor's stub for ${platform}-${arch} is missing: ship it with the package, or build it with ${command}`,
    { path: path.join(ROOT, prebuilt, name) },
  );
}
