// Fails unless each prebuilt binary is as portable as docs/install.md says. It reads them and runs none.
//
//   check-prebuilds.ts [file...]     all of them by default
//   check-prebuilds.ts --present     only that none is missing, which needs no other program

import { existsSync, statSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { faultsOfElf } from './binaries/elf';
import { faultsOfMachO } from './binaries/mach-o';
import { faultsOfPe } from './binaries/pe';

const BINARIES = ['x64', 'arm64']
  .flatMap((arch) => [
    `linux-${arch}/zipwright.glibc.node`,
    `linux-${arch}/zipwright.musl.node`,
    `linux-${arch}/zipwright-sfx`,
    `darwin-${arch}/zipwright.node`,
    `win32-${arch}/zipwright.node`,
  ])
  .concat('win32-x64/zipwright-sfx.exe')
  .map((name) => `prebuilds/${name}`);

// Every self-extractor carries one.
const LARGEST_STUB = 1 << 20;

function faultsOf(file: string): string[] {
  const binary = { file, isArm: file.includes('-arm64/'), isAddon: file.endsWith('.node') };
  const inspect = file.includes('/darwin-')
    ? faultsOfMachO
    : file.includes('/win32-')
      ? faultsOfPe
      : faultsOfElf;
  const isTooLarge = !binary.isAddon && statSync(file).size > LARGEST_STUB;
  return [...inspect(binary), isTooLarge && 'is over 1 MiB'].filter((fault) => fault !== false);
}

const { values, positionals } = parseArgs({
  options: { present: { type: 'boolean' } },
  allowPositionals: true,
});
for (const file of positionals.length > 0 ? positionals : BINARIES) {
  const faults = existsSync(file) ? (values.present ? [] : faultsOf(file)) : ['is missing'];
  for (const fault of faults) console.error(`${file} ${fault}`);
  if (faults.length > 0) process.exitCode = 1;
  else if (!values.present) console.log(`${file}: ${Math.round(statSync(file).size / 1000)} kB, passed`);
}
