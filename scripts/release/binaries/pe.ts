import { allOf, type Binary, type Fault, llvm, refuseExports, refuseNewer, refuseOthers } from './inspect';

// All are part of Windows 10. node.exe must not be among them, since Electron has another name.
const SYSTEM_LIBRARIES =
  /^(api-ms-win-(crt|core)-[-\w]+|advapi32|bcrypt|comctl32|gdi32|kernel32|ntdll|ole32|shell32|user32)\.dll$/i;

export function faultsOfPe({ file, isArm, isAddon }: Binary): Fault[] {
  const dump = (flag: string): string => llvm('readobj', flag, file);
  const headers = dump('--file-headers');
  return [
    !headers.includes(isArm ? 'MACHINE_ARM64' : 'MACHINE_AMD64') && 'is for another processor',
    refuseNewer('Windows', allOf(headers, /MajorSubsystemVersion: (\d+)/g), '10'),
    refuseOthers('needs', allOf(dump('--coff-imports'), /Name: (\S+)/g), SYSTEM_LIBRARIES),
    !/DYNAMIC_BASE[\s\S]*NX_COMPAT/.test(headers) &&
      'lacks address randomisation or data execution prevention',
    // Signing is left to whoever ships an app or a self-extractor.
    !/CertificateTableSize: 0x0\b/.test(headers) && 'is signed already',
    isAddon && refuseExports(allOf(dump('--coff-exports'), /Name: (\S+)/g)),
  ];
}
