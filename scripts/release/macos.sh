#!/usr/bin/env bash
# Compiles every source of the addon for macOS on arm64, with Zig's compiler and its copy of Apple's headers.
# Nothing is linked or run: Debian has no macOS builds of the C libraries, so only their headers are used.

source "$(dirname "$0")/../setup.sh"
install_packages "${LIBRARY_PACKAGES[@]}"
install_node
install_modules
from_conda_forge "$PWD/build/conda-zig" zig=0.15.2
npm run --silent build:seam

readonly work=$PWD/build/macos zig=$PWD/build/conda-zig/bin/zig
export ZIG_GLOBAL_CACHE_DIR=$work/cache ZIG_LOCAL_CACHE_DIR=$work/cache

# Apart from the rest of /usr/include, which would stand in for whatever macOS lacks.
mkdir -p "$work/include"
cp -rpu /usr/include/{zlib.h,zconf.h,libdeflate.h,bzlib.h,lzma.h,lzma,zstd.h,zstd_errors.h,openssl} \
  /usr/include/*-linux-gnu/openssl "$work/include"

flags=(-target aarch64-macos.13.0 -std=c++20 -O0 -g0 -fno-sanitize=undefined -Wall -Wextra -Werror
  -Wno-missing-field-initializers -Inative -isystem "$work/include" -isystem node_modules/node-api-headers/include
  -isystem node_modules/node-addon-api -DNAPI_VERSION=8 -DNAPI_CPP_EXCEPTIONS
  -DZIPWRIGHT_WITH_{LIBDEFLATE,BZIP2,LZMA,ZSTD}=1)

# Parsing these is most of the work, and nearly every source includes them.
"$zig" c++ "${flags[@]}" -x c++-header -c cmake/standard_headers.h -o "$work/standard.pch"

mapfile -t sources < <(find native -name '*.cc' | grep -Ev '/(win32|sfx|musl)/' | sort)
for source in "${sources[@]}"; do echo "$source" -o "$work/${source//\//-}.o"; done |
  xargs -n 3 -P "$(nproc)" "$zig" c++ "${flags[@]}" -include-pch "$work/standard.pch" -c
echo "Compiled ${#sources[@]} sources for macOS on arm64"
