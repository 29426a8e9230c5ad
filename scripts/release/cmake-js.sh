#!/usr/bin/env bash
# prebuildify runs this in place of node-gyp, whose arguments it ignores. It builds ZIPWRIGHT_TARGET with cmake-js.

set -euo pipefail
readonly work=build/prebuild/$ZIPWRIGHT_TARGET/addon

cmake-js build --log-level warn --generator Ninja --out "$work" \
  --CDCMAKE_TOOLCHAIN_FILE="$PWD/cmake/prebuild/toolchain.cmake" --CDZIPWRIGHT_TARGET="$ZIPWRIGHT_TARGET"
# prebuildify moves the addon away from here.
mkdir -p build/Release
cp "$work/Release/zipwright.node" build/Release
