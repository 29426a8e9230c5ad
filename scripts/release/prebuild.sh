#!/usr/bin/env bash
# Fills prebuilds/ for the targets given: by default linux-x64, linux-arm64 and win32-x64, from Debian 12
# on x64. The target `host` is for other systems, whose libraries must be installed already.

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

# prebuildify strips, tags and files the addon. The building is done by now, so its node-gyp is `true`.
file_away() {
  local platform=${1%-*} arch=${1#*-} strip=$2 options=()
  [[ $platform != linux ]] || options+=(--tag-libc)
  [[ -z $strip ]] || options+=(--strip --strip-bin "$strip")
  rm -rf "$work/stage" "prebuilds/$1"
  mkdir -p "$work/stage/build/Release"
  cp "$work/Release/zipwright.node" "$work/stage/build/Release/"
  npx prebuildify --napi --name zipwright --platform "$platform" --arch "$arch" --node-gyp true \
    --cwd "$work/stage" --out "$PWD" ${options[@]+"${options[@]}"}
  find "$work/Release" -maxdepth 1 \( -name zipwright-sfx -o -name zipwright-sfx.exe \) -exec cp {} "prebuilds/$1/" \;
  npx tsx scripts/release/source-hash.ts --write "prebuilds/$1"
}

for target in "$@"; do
  work=$PWD/build/prebuild/$target
  [[ $target == host ]] || { install_packages "${BUILD_PACKAGES[@]}" && install_node; }
  install_modules
  case $target in
    linux-x64)
      cross_build "${PORTABLE[@]}"
      file_away "$target" strip
      ;;
    linux-arm64)
      install_packages g++-aarch64-linux-gnu
      scripts/release/arm64.sh sysroot
      cross_build "${PORTABLE[@]}" -DCMAKE_TOOLCHAIN_FILE="$PWD/cmake/arm64_toolchain.cmake"
      file_away "$target" aarch64-linux-gnu-strip
      ;;
    win32-x64)
      install_packages g++-mingw-w64-x86-64-posix libz-mingw-w64-dev
      cross_build -DCMAKE_TOOLCHAIN_FILE="$PWD/cmake/mingw_toolchain.cmake" -DCMAKE_SHARED_LINKER_FLAGS=-s
      file_away "$target" ''
      ;;
    host)
      npx cmake-js build --out "$work"
      file_away "$(node -p 'process.platform + "-" + process.arch')" strip
      ;;
    *) echo "There is no target $target" >&2 && exit 2 ;;
  esac
  [[ $target != linux-* ]] || scripts/release/check-symbols.sh "prebuilds/$target"/zipwright*
done
