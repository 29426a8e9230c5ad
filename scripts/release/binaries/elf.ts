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

const OLDEST_GLIBC = '2.28';
// It has the same functions on every processor.
const MUSL = '/usr/lib/x86_64-linux-musl/libc.so';

const exportsOf = (file: string): string[] =>
  allOf(llvm('nm', '--dynamic', '--defined-only', '--extern-only', file), / \w (\S+)$/gm);

// The linker lets a library leave any name undefined, and the loader may not complain until it is called.
function faultsOfImports(file: string, libraries: string[]): Fault[] {
  const imports = allOf(llvm('nm', '--dynamic', '--undefined-only', file), / U (\S+)$/gm);
  if (file.endsWith('.musl.node')) {
    const inMusl = new Set(exportsOf(MUSL));
    return [
      refuseOthers('needs', libraries, /^libc\.so$/),
      refuseOthers(
        'leaves unresolved',
        imports.filter((name) => !inMusl.has(name)),
        NODE_API,
      ),
    ];
  }
  return [
    refuseOthers('needs', libraries, /^(libc|libm|libdl|librt|libpthread|ld-linux[-\w]*)\.so\.\d$/),
    refuseOthers(
      'leaves unresolved',
      imports.filter((name) => !name.includes('@GLIBC_')),
      NODE_API,
    ),
    refuseNewer('glibc', allOf(llvm('readelf', '--version-info', file), /GLIBC_([\d.]+)/g), OLDEST_GLIBC),
  ];
}

export function faultsOfElf(binary: Binary): Fault[] {
  const { file, isArm, isAddon } = binary;
  const headers = llvm('readelf', '--file-header', '--program-headers', '--dynamic', file);
  const libraries = allOf(headers, /\(NEEDED\).*\[(.*)\]/g);
  const common = [
    !headers.includes(isArm ? 'AArch64' : 'X86-64') && 'is for another processor',
    /\((RPATH|RUNPATH)\)/.test(headers) && 'has an RPATH',
    // glibc 2.41 refuses to load such a library.
    !/GNU_STACK.* RW /.test(headers) && 'asks for an executable stack',
  ];
  if (!isAddon) return [...common, (libraries.length > 0 || headers.includes('INTERP')) && 'is not static'];
  return [
    ...common,
    ...faultsOfImports(file, libraries),
    refuseExports(exportsOf(file)),
    refuseSoftwareCrypto(binary),
  ];
}
