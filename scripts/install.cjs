// Builds the addon with cmake-js from the system's libraries, or says what that needs. Nothing runs it but a user
// whose system has no prebuild, and it does nothing where the addon loads, unless given `--force`.
// It is JavaScript because users have nothing that runs TypeScript.

const { spawnSync } = require('node:child_process');
const { existsSync, readdirSync } = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');

/** @typedef {{ apt: string, apk: string, brew: string, vcpkg: string }} Packages */

/** @type {Record<keyof Packages, string>} */
const INSTALL_COMMANDS = {
  apt: 'apt-get install',
  apk: 'apk add',
  brew: 'brew install',
  vcpkg: 'vcpkg install --triplet x64-windows-static',
};

/** On a Mac, make and the compiler come with Xcode's command line tools. @type {Record<string, Packages>} */
const PROGRAMS = {
  cmake: { apt: 'cmake', apk: 'cmake', brew: 'cmake', vcpkg: '' },
  make: { apt: 'make', apk: 'make', brew: '', vcpkg: '' },
  'c++': { apt: 'g++', apk: 'g++ linux-headers', brew: '', vcpkg: '' },
};

/** @type {Record<string, Packages>} */
const LIBRARIES = {
  'libz.a': { apt: 'zlib1g-dev', apk: 'zlib-dev zlib-static', brew: 'zlib', vcpkg: 'zlib' },
  'libdeflate.a': {
    apt: 'libdeflate-dev',
    apk: 'libdeflate-dev libdeflate-static',
    brew: 'libdeflate',
    vcpkg: 'libdeflate',
  },
  'libbz2.a': { apt: 'libbz2-dev', apk: 'bzip2-dev bzip2-static', brew: 'bzip2', vcpkg: 'bzip2' },
  'liblzma.a': { apt: 'liblzma-dev', apk: 'xz-dev xz-static', brew: 'xz', vcpkg: 'liblzma' },
  'libzstd.a': { apt: 'libzstd-dev', apk: 'zstd-dev zstd-static', brew: 'zstd', vcpkg: 'zstd' },
  'libcrypto.a': { apt: 'libssl-dev', apk: 'openssl-dev openssl-libs-static', brew: 'openssl@3', vcpkg: '' },
};

/** @returns {boolean} */
function addonFits() {
  try {
    require(root).crc32('');
    return true;
  } catch {
    return false;
  }
}

/**
 * @param {string} folder
 * @returns {string[]}
 */
const childrenOf = (folder) =>
  existsSync(folder) ? readdirSync(folder).map((name) => path.join(folder, name)) : [];

// Homebrew keeps zlib and bzip2 out of the usual places.
const prefixes = ['/opt/homebrew/opt', '/usr/local/opt']
  .flatMap(childrenOf)
  .filter((folder) => /\/(zlib|bzip2|openssl@3)$/.test(folder));

/** @returns {Packages[]} */
function missingPrograms() {
  /** @param {string} name */
  const works = (name) =>
    spawnSync(`${(name === 'c++' && process.env.CXX) || name} --version`, { shell: true }).status === 0;
  return process.platform === 'win32'
    ? []
    : Object.entries(PROGRAMS).flatMap(([name, packages]) => (works(name) ? [] : packages));
}

/** @returns {Packages[]} */
function missingLibraries() {
  const multiarch = childrenOf('/usr/lib').filter((folder) => folder.includes('-linux-'));
  const folders = [
    '/lib',
    '/usr/lib64',
    ...multiarch,
    ...['/usr', '/usr/local', '/opt/homebrew', ...prefixes].map((prefix) => `${prefix}/lib`),
  ];
  return Object.entries(LIBRARIES).flatMap(([name, packages]) =>
    folders.some((folder) => existsSync(path.join(folder, name))) ? [] : packages,
  );
}

/**
 * @param {Packages[]} missing
 * @returns {string}
 */
function remedy(missing) {
  const linuxManager = existsSync('/etc/alpine-release') ? 'apk' : 'apt';
  const manager =
    process.platform === 'darwin' ? 'brew' : process.platform === 'win32' ? 'vcpkg' : linuxManager;
  if (missing.length === 0)
    return 'The messages above give the cause. It needs CMake 3.18, a C++20 compiler and libzstd 1.5.4 or 1.5.7.';
  const names = missing.map((packages) => packages[manager]).filter(Boolean);
  const commands = [
    manager === 'brew' && missing.some(({ brew }) => !brew) && 'xcode-select --install',
    names.length > 0 && `${INSTALL_COMMANDS[manager]} ${names.join(' ')}`,
    manager === 'vcpkg' && 'set CMAKE_PREFIX_PATH=%VCPKG_ROOT%\\installed\\x64-windows-static',
  ].filter(Boolean);
  return `Run this, or your system's equivalent, and then try again:\n\n  ${commands.join('\n  ')}`;
}

/** @returns {boolean} */
function build() {
  // Fetched only now, so that the many who have a prebuild do not carry it.
  const command = 'npx --yes cmake-js@8 rebuild --log-level warn --out build/addon';
  const searched = [process.env.CMAKE_PREFIX_PATH ?? [], prefixes].flat().join(path.delimiter);
  return (
    spawnSync(command, {
      cwd: root,
      shell: true,
      stdio: 'inherit',
      env: { ...process.env, CMAKE_PREFIX_PATH: searched },
    }).status === 0
  );
}

if (!process.argv.includes('--force') && addonFits()) {
  console.log('zipwright has an addon that works here. To build one all the same, add --force.');
} else {
  const programs = missingPrograms();
  if (programs.length > 0 || !build()) {
    const advice = remedy([...programs, ...missingLibraries()]);
    console.error(`zipwright could not build its addon. ${advice}\n`);
    process.exitCode = 1;
  }
}
