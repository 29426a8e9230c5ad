# Sourced by the other scripts. Installs what is missing on Debian 12 or 13, and nothing twice.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Both Debian releases have this version, and another would format and warn differently.
LLVM=19

LIBRARY_PACKAGES=(zlib1g-dev libdeflate-dev libbz2-dev liblzma-dev libzstd-dev libssl-dev)
BUILD_PACKAGES=(g++ make cmake "${LIBRARY_PACKAGES[@]}")
TEST_PACKAGES=(zip unzip 7zip libarchive-tools bzip2 ncompress xz-utils lzip zstd python3 default-jdk-headless)
BENCH_PACKAGES=(time zip unzip 7zip libarchive-tools pigz isal libdeflate-tools bzip2 lbzip2 xz-utils zstd python3)
LINT_PACKAGES=(git "clang-format-$LLVM" "clang-tidy-$LLVM")
SANITIZER_PACKAGES=("clang-$LLVM" "libclang-rt-$LLVM-dev")

install_packages() {
  local missing=() package as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  if ((${#missing[@]} > 0)); then
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing ${missing[*]}"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
  fi
  [[ " $* " != *' 7zip '* ]] || name_seven_zip
}

# 7-Zip is 7zz on Debian 12, which is the name that the tests use, and 7z on Debian 13.
name_seven_zip() {
  ! command -v 7zz >/dev/null || return 0
  mkdir -p build/bin
  printf '#!/bin/sh\nexec 7z "$@"\n' >build/bin/7zz
  chmod +x build/bin/7zz
  PATH="$PWD/build/bin:$PATH"
}

# from_conda_forge FOLDER ARGUMENT...: installs conda-forge's build of a program there, once.
from_conda_forge() {
  [[ ! -f $1/installed ]] || return 0
  command -v micromamba >/dev/null || { echo "Install micromamba, which is needed to fetch $2" >&2 && return 1; }
  rm -rf "$1"
  micromamba create --quiet --yes --override-channels --channel conda-forge --prefix "$@"
  touch "$1/installed"
}

# Puts the Node project's own binary of this major version first on PATH, from a third party's npm package.
# Only that binary has Node's tuned zlib, and conda-forge's links the slower plain one.
use_official_node() {
  local folder="$PWD/build/node-$1" cpu
  cpu=$(node -p process.arch)
  [[ -d $folder/node_modules ]] || npm install --silent --ignore-scripts --prefix "$folder" "node-linux-$cpu@$1"
  PATH="$folder/node_modules/node-linux-$cpu/bin:$PATH"
}

# Puts Node of this major version first on PATH: conda-forge's, where micromamba is installed.
use_node() {
  if ! command -v micromamba >/dev/null; then
    use_official_node "$1"
    return
  fi
  local folder="$PWD/build/conda-node-$1"
  from_conda_forge "$folder" "nodejs=$1"
  # Node alone, since its bin/ also has a zstd that would hide Debian's.
  mkdir -p "$folder/alone"
  ln -sf ../bin/node "$folder/alone/node"
  PATH="$folder/alone:$PATH"
}

# Sets MINIZIP to minizip-ng's command. Debian has only the classic minizip.
use_minizip() {
  from_conda_forge "$PWD/build/conda-minizip" minizip=4.2.2
  export MINIZIP=$PWD/build/conda-minizip/bin/minizip
}

# Debian 12 has only Node 18.
install_node() {
  command -v npm >/dev/null || install_packages nodejs npm
  (($(node -p 'parseInt(process.versions.node)') >= 20)) || use_node 22
}

install_modules() {
  [[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --ignore-scripts --no-audit --no-fund
}

free_port() {
  node -e "const server = net.createServer().listen(0, '127.0.0.1', () => { console.log(String(server.address().port)); server.close(); })"
}

build_from_source() {
  install_packages "${BUILD_PACKAGES[@]}"
  install_node
  install_modules
  CMAKE_BUILD_PARALLEL_LEVEL=$(nproc) npm run --silent build:all
}
