import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import {
  allOf,
  type Binary,
  type Fault,
  llvm,
  NODE_API,
  refuseExports,
  refuseNewer,
  refuseOthers,
  refuseSoftwareCrypto,
} from './inspect';

const OLDEST_MACOS = '11.0';

/** macOS kills a process that loads a page whose hash is not the one in the signature's code directory. */
function signatureHolds(bytes: Buffer, signatureAt: number): boolean {
  const directory = bytes.subarray(signatureAt + bytes.readUInt32BE(signatureAt + 16));
  const hashes = directory.subarray(directory.readUInt32BE(16));
  const signed = bytes.subarray(0, directory.readUInt32BE(32));
  const pageSize = 2 ** directory.readUInt8(39);
  if (directory.readUInt32BE(0) !== 0xfade0c02 || signed.length !== signatureAt) return false;
  for (let page = 0; page * pageSize < signed.length; page++) {
    const hash = createHash('sha256').update(signed.subarray(page * pageSize, (page + 1) * pageSize));
    if (!hash.digest().equals(hashes.subarray(page * 32, (page + 1) * 32))) return false;
  }
  return true;
}

export function faultsOfMachO(binary: Binary): Fault[] {
  const { file, isArm } = binary;
  const dump = (...flags: string[]): string => llvm('objdump', '--macho', ...flags, file);
  const headers = dump('--private-headers');
  const [signatureAt] = allOf(headers, /LC_CODE_SIGNATURE\s+cmdsize \d+\s+dataoff (\d+)/g);
  return [
    !headers.includes(isArm ? ' ARM64 ' : ' X86_64 ') && 'is for another processor',
    headers.includes('LC_RPATH') && 'has an RPATH',
    refuseNewer('macOS', allOf(headers, /minos ([\d.]+)/g), OLDEST_MACOS),
    refuseOthers(
      'needs',
      allOf(headers, /LC_LOAD\w*_DYLIB\s+cmdsize \d+\s+name (\S+)/g),
      /^\/usr\/lib\/libSystem\.B\.dylib$/,
    ),
    refuseOthers(
      'leaves unresolved',
      allOf(dump('--bind', '--lazy-bind'), /flat-namespace\s+_(\S+)/g),
      NODE_API,
    ),
    /0x[0-9A-F]+/.test(dump('--weak-bind')) && 'has weak symbols, which the host may replace',
    refuseExports(allOf(dump('--exports-trie'), /^0x\w+\s+_(\S+)/gm)),
    !(signatureAt && signatureHolds(readFileSync(file), Number(signatureAt))) && 'has no valid signature',
    refuseSoftwareCrypto(binary),
  ];
}
