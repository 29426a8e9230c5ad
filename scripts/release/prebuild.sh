#!/usr/bin/env bash
# Fills prebuilds/ for the targets given: by default linux-x64 (for glibc and musl), linux-arm64 and win32-x64,
# from Debian 12 on x64. The target `host` is for other systems, whose libraries must be installed already.

source "$(dirname "$0")/../setup.sh"

(($# > 0)) || set -- linux-x64 linux-arm64 win32-x64

# libstdc++ is linked in because RHEL 9's is too old. libgcc is not, because its static form needs glibc 2.35.
readonly PORTABLE=(-DCMAKE_SHARED_LINKER_FLAGS=-static-libstdc++)

cross_build() {
  cmake -S . -B "$work" -DCMAKE_BUILD_TYPE=Release -DCMAKE_LIBRARY_OUTPUT_DIRECTORY="$work/Release" \
    -DCMAKE_JS_INC="$PWD/node_modules/node-api-headers/include;$PWD/node_modules/node-addon-api" \
    -DCMAKE_CXX_FLAGS="-ffile-prefix-map=$PWD=." "$@" >/dev/null
  cmake --build "$work" --parallel "$(nproc)" >/dev/null
}

# file_away FILE NAME [STRIP...]: from the build's folder to prebuilds/, through that command if there is one.
file_away() {
  local to=prebuilds/$2
  cp "$work/$1" "$to"
  (($# == 2)) || "${@:3}" "$to"
}

build_for_host() {
  local name=$1
  [[ $name != linux-* ]] || export LDFLAGS=-static-libstdc++
  npx cmake-js build --out "$work"
  case $name in
    darwin-*) file_away Release/zipwright.node "$name" strip -Sx ;;
    win32-*)
      file_away Release/zipwright.node "$name"
      file_away Release/zipwright-sfx.exe "${name%/*}/zipwright-sfx.exe"
      ;;
    *)
      file_away Release/zipwright.node "$name" strip
      file_away Release/zipwright-sfx "${name%/*}/zipwright-sfx"
      ;;
  esac
}

[[ $1 == host ]] || { install_packages "${BUILD_PACKAGES[@]}" && install_node; }
install_modules
npm run --silent build:seam

for target in "$@"; do
  work=$PWD/build/prebuild/$target
  case $target in
    host) name=$(node -p "require('./test/support/addon').prebuildName") && folder=prebuilds/${name%/*} ;;
    linux-x64 | linux-arm64 | win32-x64) folder=prebuilds/$target ;;
    *) echo "There is no target $target" >&2 && exit 2 ;;
  esac
  # The hash vouches for the whole folder, so no older file may stay, and it is written last.
  rm -rf "$folder"
  mkdir -p "$folder"
  case $target in
    linux-x64)
      install_packages musl-dev
      cross_build "${PORTABLE[@]}" -DZIPWRIGHT_MUSL_TOO=ON
      file_away Release/zipwright.node "$target/zipwright.glibc.node" strip
      file_away musl/zipwright.node "$target/zipwright.musl.node" strip
      file_away musl/zipwright-sfx "$target/zipwright-sfx"
      ;;
    linux-arm64)
      install_packages g++-aarch64-linux-gnu
      scripts/release/arm64.sh sysroot
      cross_build "${PORTABLE[@]}" -DCMAKE_TOOLCHAIN_FILE="$PWD/cmake/arm64_toolchain.cmake"
      file_away Release/zipwright.node "$target/zipwright.glibc.node" aarch64-linux-gnu-strip
      file_away Release/zipwright-sfx "$target/zipwright-sfx"
      ;;
    win32-x64)
      install_packages g++-mingw-w64-x86-64-posix libz-mingw-w64-dev
      cross_build -DCMAKE_TOOLCHAIN_FILE="$PWD/cmake/mingw_toolchain.cmake" -DCMAKE_SHARED_LINKER_FLAGS=-s
      file_away Release/zipwright.node "$target/zipwright.node"
      file_away Release/zipwright-sfx.exe "$target/zipwright-sfx.exe"
      ;;
    host) build_for_host "$name" ;;
  esac
  [[ $target != linux-* ]] || scripts/release/check-symbols.sh "$folder"/zipwright*
  npx tsx scripts/release/source-hash.ts --write "$folder"
done
