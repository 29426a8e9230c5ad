#!/usr/bin/env bash
# Tries the installed tarball with Debian's musl as the C library, in Node and in the musl build of Bun. Then runs
# the tests on the musl prebuild in that Node.
#
#   scripts/release/musl.sh [test file...]     all of them by default

source "$(dirname "$0")/tools.sh"
install_packages g++ musl-tools patchelf "${TEST_PACKAGES[@]}"
install_node
install_modules
fetch_tool bun-musl @oven/bun-linux-x64-musl@1.5.0

readonly work=$PWD/build/musl

# Node names glibc's loader as a library, so a library of that name can supply what musl lacks.
make_node() {
  mkdir -p "$work"
  musl-gcc -shared -fPIC -w test/support/node-on-musl.c -o "$work/ld-linux-x86-64.so.2"
  cp -Lu "$(g++ -print-file-name=libstdc++.so.6)" "$(g++ -print-file-name=libgcc_s.so.1)" "$work"
  patchelf --set-interpreter /lib/ld-musl-x86_64.so.1 --set-rpath '$ORIGIN' --output "$work/node" "$(node -p process.execPath)"
  chmod +x "$work/node"
}

make_node
app=$(mktemp -d)
trap 'rm -rf "$app"' EXIT
install_for_trial "$app"
try_installed "$app" "$work/node"
try_installed "$app" /lib/ld-musl-x86_64.so.1 --library-path "$work" \
  "$PWD/build/tools/bun-musl/node_modules/@oven/bun-linux-x64-musl/bin/bun" --no-install

PATH=$work:$PATH
export ZIPWRIGHT_ADDON=$PWD/prebuilds/linux-x64/zipwright.musl.node
(($# > 0)) || set -- test/*.test.js
node --test --test-reporter=spec --test-concurrency="$(nproc)" "$@"
