import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { ZipwrightError } from '../../error';
import { PREBUILDS, SOURCE_BUILD } from '../../package';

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

/** The stub of a source build, or else the prebuilt one. Node's `fs` reads it, since only that can see into an asar. */
export function readStub(platform: Platform): Buffer {
  const name = platform === 'win32' ? 'zipwright-sfx.exe' : 'zipwright-sfx';
  const arch = platform === 'linux' && process.platform === 'linux' ? process.arch : 'x64';
  const prebuilt = path.resolve(PREBUILDS, `${platform}-${arch}`);
  // When ZIPWRIGHT_ADDON names a prebuild, the prebuilt stubs are used too.
  const testsPrebuild = path.resolve(process.env.ZIPWRIGHT_ADDON ?? '', '../..') === path.resolve(PREBUILDS);
  for (const folder of testsPrebuild ? [prebuilt] : [SOURCE_BUILD, prebuilt]) {
    const file = path.resolve(folder, name);
    if (existsSync(file)) return readFileSync(file);
  }
  throw new ZipwrightError(
    'UNSUPPORTED',
    `the self-extractor's stub for ${platform}-${arch} is missing: ship it with the package, or build it with "npm run prebuild"`,
    { path: path.join(prebuilt, name) },
  );
}
