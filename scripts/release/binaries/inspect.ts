// What the checks of the three executable formats share.

import { execFileSync } from 'node:child_process';

export interface Binary {
  file: string;
  isArm: boolean;
  isAddon: boolean;
}

/** What is wrong, or false. */
export type Fault = string | false;

export const NODE_API = /^(napi|node_api)_/;
const ENTRY_POINTS = 'napi_register_module_v1 node_api_module_get_api_version_v1';

export function llvm(tool: string, ...args: string[]): string {
  return execFileSync(`llvm-${tool}-19`, args, { encoding: 'latin1', maxBuffer: 1 << 30 });
}

/** The first group of each match. */
export function allOf(text: string, pattern: RegExp): string[] {
  return [...new Set([...text.matchAll(pattern)].map((match) => match[1] ?? ''))];
}

export function refuseOthers(what: string, names: string[], allowed: RegExp): Fault {
  const others = names.filter((name) => !allowed.test(name));
  return others.length > 0 && `${what} ${others.join(' ')}`;
}

export function refuseNewer(system: string, versions: string[], oldest: string): Fault {
  if (versions.length === 0) return `names no version of ${system}`;
  const newer = versions.filter((version) => version.localeCompare(oldest, 'en', { numeric: true }) > 0);
  return newer.length > 0 && `needs ${system} ${newer.join(' and ')}, but must run on ${oldest}`;
}

/** Any other export could bind to the host's own zlib or OpenSSL. */
export function refuseExports(names: string[]): Fault {
  const found = [...names].sort().join(' ');
  return found !== ENTRY_POINTS && `exports "${found}", expected "${ENTRY_POINTS}"`;
}

/** A cross-compiler can drop these without a word. On Windows the system does the cryptography. */
export function refuseSoftwareCrypto({ file, isArm }: Binary): Fault {
  const code = llvm('objdump', '--disassemble', '--no-show-raw-insn', '--no-leading-addr', file);
  const wanted = isArm ? ['aese', 'sha1c', 'pmull'] : ['aesenc', 'sha1rnds4', 'pclmul'];
  const missing = wanted.filter((instruction) => !code.includes(`\t${instruction}`));
  return missing.length > 0 && `never uses the instructions ${missing.join(' ')}`;
}
