// Finds and loads the native addon, or says what to do about it.

import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { ZipwrightError } from '../error';
import { BUNDLED_ADVICE, PREBUILDS, SOURCE_BUILD } from '../package';

const MAC_SETUP = 'xcode-select --install; brew install cmake zlib libdeflate bzip2 xz zstd openssl@3';

/** The C library of this process, which on a system with both need not be the usual one. */
function libc(): string {
  if (process.env.LIBC) return process.env.LIBC;
  try {
    return /\/ld-musl-|-linux-musl\/libc\.so/.test(readFileSync('/proc/self/maps', 'latin1'))
      ? 'musl'
      : 'glibc';
  } catch {
    return existsSync('/etc/alpine-release') ? 'musl' : 'glibc';
  }
}

function addonFile(): string {
  if (process.env.ZIPWRIGHT_ADDON) return path.resolve(process.env.ZIPWRIGHT_ADDON);
  const built = path.resolve(SOURCE_BUILD, 'zipwright.node');
  if (existsSync(built)) return built;
  const name = process.platform === 'linux' ? `zipwright.${libc()}.node` : 'zipwright.node';
  return path.resolve(PREBUILDS, `${process.platform}-${process.arch}`, name);
}

function advice(): string {
  if (process.env.ZIPWRIGHT_ADDON) return 'Correct or unset ZIPWRIGHT_ADDON.';
  const buildScript = path.resolve(PREBUILDS, '../scripts/install.cjs');
  if (!existsSync(buildScript) && !existsSync(PREBUILDS)) return BUNDLED_ADVICE;
  const setup = process.platform === 'darwin' ? `"${MAC_SETUP}", then ` : '';
  return (
    `Run ${setup}this, which builds the addon or names the system packages that are missing: node "${buildScript}". ` +
    'The package runs nothing at install, so "npm rebuild zipwright" does not help.'
  );
}

/** Refuses one whose seam has another fingerprint. */
export function loadAddon(fingerprint: string): unknown {
  const file = addonFile();
  try {
    // A bundler would rewrite the module's own `require`.
    const addon = createRequire(file)(file) as { seamFingerprint?: string };
    if (addon.seamFingerprint !== fingerprint) throw new Error('it was built from other sources');
    return addon;
  } catch (cause) {
    const system = `${process.platform}-${process.arch}${process.platform === 'linux' ? ` (libc=${libc()})` : ''}`;
    const reason = existsSync(file) ? String((cause as Error).message).split('\n')[0] : `there is no ${file}`;
    throw new ZipwrightError(
      'UNSUPPORTED',
      `zipwright cannot load its native addon on ${system}: ${reason}. ${advice()}`,
      { cause },
    );
  }
}
