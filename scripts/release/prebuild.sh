#!/usr/bin/env bash
# Fills prebuilds/ from Debian on x64, and checks it. It builds only what has changed since the last time.
#
#   scripts/release/prebuild.sh [target...]     all eight by default; `linux-x64` means both of its C libraries

source "$(dirname "$0")/../setup.sh"
source scripts/release/libraries.sh

readonly TARGETS=(linux-{x64,arm64}-{glibc,musl} {win32,darwin}-{x64,arm64})

chosen=()
for name in "${@:-}"; do
  count=${#chosen[@]}
  for target in "${TARGETS[@]}"; do [[ $target != "$name"* ]] || chosen+=("$target"); done
  ((${#chosen[@]} > count)) || { echo "There is no target $name, only ${TARGETS[*]}" >&2 && exit 2; }
done

install_packages cmake ninja-build make g++ perl dpkg-dev xz-utils bzip2 musl "lld-$LLVM" "llvm-$LLVM"
install_node
install_modules
from_conda_forge "$PWD/build/conda-zig" zig=0.15.2
from_conda_forge "$PWD/build/conda-gcc" gxx_impl_linux-64=14 sysroot_linux-64=2.28
fetch_sources
npm run --silent build:seam
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
hash=$(npx tsx scripts/release/source-hash.ts)

# A folder's record vouches for all that it holds, so it is written once each of its targets is up to date.
record_sources() {
  local target
  for target in "${TARGETS[@]}"; do
    [[ $target != "$1"* ]] || grep -qsx "$hash" "build/prebuild/$target/sources.sha256" || return 0
  done
  echo "$hash" >"prebuilds/$1/sources.sha256"
}

build_target() {
  local target=$1 work=build/prebuild/$1 platform arch libc stub
  IFS=- read -r platform arch libc <<<"$target"
  local folder=prebuilds/$platform-$arch
  echo "Building $target"
  rm -f "$folder/sources.sha256" "$work/sources.sha256"
  build_libraries "$target"
  ZIPWRIGHT_TARGET=$target npx prebuildify --napi --node-gyp "$PWD/scripts/release/cmake-js.sh" \
    --cwd "$work" --out . --name zipwright \
    --platform "$platform" --arch "$arch" ${libc:+--tag-libc --libc "$libc"}
  local made=("$folder/zipwright${libc:+.$libc}.node")
  for stub in "$work"/addon/Release/zipwright-sfx{,.exe}; do
    [[ ! -f $stub ]] || { cp "$stub" "$folder" && made+=("$folder/${stub##*/}"); }
  done
  npx tsx scripts/release/check-prebuilds.ts "${made[@]}"
  echo "$hash" >"$work/sources.sha256"
  record_sources "$platform-$arch"
}

for target in "${chosen[@]}"; do build_target "$target"; done
