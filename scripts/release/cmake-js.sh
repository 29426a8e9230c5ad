#!/usr/bin/env bash
# prebuildify runs this in place of node-gyp, whose arguments it ignores. It builds ZIPWRIGHT_TARGET with cmake-js.

set -euo pipefail
readonly work=$PWD
cd "$(dirname "$0")/../.."

cmake-js build --log-level warn --generator Ninja --out "$work/addon" \
  --CDCMAKE_TOOLCHAIN_FILE="$PWD/cmake/prebuild/toolchain.cmake" --CDZIPWRIGHT_TARGET="$ZIPWRIGHT_TARGET"
# prebuildify moves the addon away from here.
install -D "$work/addon/Release/zipwright.node" "$work/build/Release/zipwright.node"
